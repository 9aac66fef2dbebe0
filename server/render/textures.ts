/** Decodes the images that the picture will use. One that cannot be read is left out, with a warning. */
import {
  type DecodedImage,
  decodeFiltered,
  decodeImage,
  heldLevels,
  measureImage,
  type Size,
  UnreadableImage,
} from "../images/index.js";
import { elementCount } from "../mesh/counts.js";
import { quote, RequestError } from "../scene/errors.js";
import { SLOTS } from "../scene/material/index.js";
import type { Image, Material, Part, Texture, TextureSlot } from "../scene/model.js";
import type { Scene } from "../scene/schema.js";
import { advisory } from "../scene/warnings.js";
import { levelsToSkip, readsOf, ScreenFootprint, type TextureUse } from "./texture-detail.js";
import { showsMaterials, visibleParts } from "./visibility.js";

export interface LoadedImage extends DecodedImage {
  /** How many of its finest mipmap levels the core computes as they are read. It changes no pixel. */
  skippedLevels: number;
}

export interface Textures {
  images: Map<Image, LoadedImage>;
  warnings: string[];
}

/** What to decode. For one model, plans with the same `key` give textures that draw the same pictures. */
export interface TexturePlan {
  key: string;
  images: Map<Image, ImagePlan>;
  /** For the images whose headers could not be read. */
  warnings: string[];
  required: Set<Image>;
  /** About how many times each texture will be sampled. */
  reads: number;
}

interface ImagePlan {
  size: Size;
  uses: TextureUse[];
  maxSide: number;
  /** Which of the file's own mipmap levels to decode, since the picture shows none finer. */
  heldLevel: number;
}

/** Larger images are halved until they fit. */
const MAX_SIDE = 4096;
/** In all, as decoded. With mipmaps, a texel takes up to 15 bytes. */
const MAX_TEXELS = 96 * 1024 * 1024;
/** In all, as stored: decoding takes time even where the result is shrunk. */
const MAX_STORED_TEXELS = 2 * 1024 * 1024 * 1024;
const MIN_SIDE = 16;
/** Measuring a triangle takes about as long as preparing this many texels. */
const TEXELS_PER_TRIANGLE = 64;
/** The share of the picture that may lose detail: most models have a few triangles whose texture is magnified. */
const IGNORED_SHARE = 1 / 1000;

const slotsOf = (type: Material["type"]): TextureSlot[] =>
  (Object.keys(SLOTS) as TextureSlot[]).filter((slot) => (SLOTS[slot].types ?? ["pbr"]).includes(type));

const SLOTS_BY_TYPE = { unlit: slotsOf("unlit"), phong: slotsOf("phong"), pbr: slotsOf("pbr") };

/** The textures that a material's reflection model reads. */
export function texturesOf(material: Material): [TextureSlot, Texture][] {
  return SLOTS_BY_TYPE[material.type].flatMap((slot) => {
    const texture = material.textures[slot];
    return texture ? [[slot, texture] as [TextureSlot, Texture]] : [];
  });
}

/** All but MTL's maps of surface detail, for which a request is not refused, even under `strict`. */
function requiredImages(material: Material): Image[] {
  const isDetail = (slot: TextureSlot): boolean =>
    slot === "bump" || slot === "metallic" || slot === "roughness" || (slot === "normal" && material.type === "phong");
  return texturesOf(material).flatMap(([slot, { image }]) => (isDetail(slot) ? [] : [image]));
}

export async function loadTextures(scene: Scene, parts: Part[]): Promise<Textures> {
  return decodeTextures(await planTextures(scene, parts));
}

export async function planTextures(scene: Scene, parts: Part[]): Promise<TexturePlan> {
  const uses = usesOf(showsMaterials(scene) ? parts : []);
  const failures = new Map<Image, unknown>();
  const sizes = await readEach([...uses.keys()], measureImage, failures);
  const materials = new Set(uses.size > 0 ? parts.map((part) => part.material) : []);
  const required = new Set([...materials].flatMap(requiredImages));
  const warnings = warningsFor(failures, required);
  const maxSide = sideToFit([...sizes.values()]);
  const images = new Map<Image, ImagePlan>();
  for (const [image, size] of sizes) images.set(image, { size, uses: uses.get(image) ?? [], maxSide, heldLevel: 0 });
  chooseHeldLevels(scene, parts, images);
  return {
    key: [...images.values()].flatMap(({ heldLevel }, index) => (heldLevel ? `${index}:${heldLevel}` : [])).join(),
    images,
    warnings,
    required,
    reads: readsOf(scene),
  };
}

export async function decodeTextures({ images: plans, required, reads, warnings }: TexturePlan): Promise<Textures> {
  const failures = new Map<Image, unknown>();
  const load = async (image: Image): Promise<LoadedImage> => {
    const decoded = await decodeAsPlanned(image, plans.get(image) as ImagePlan);
    return { ...decoded, skippedLevels: levelsToSkip(decoded, reads) };
  };
  const images = await readEach([...plans.keys()], load, failures);
  return { images, warnings: [...warnings, ...warningsFor(failures, required)] };
}

/** Throws an error, unless the picture can do without its image. */
function warningsFor(failures: Map<Image, unknown>, required: Set<Image>): string[] {
  return [...failures].map(([image, error]) => {
    if (error instanceof RequestError && !required.has(image)) return advisory(error.message);
    if (!(error instanceof UnreadableImage)) throw error;
    const warning = `The texture ${quote(image.name)} is left out: ${error.message}.`;
    return required.has(image) ? warning : advisory(warning);
  });
}

function usesOf(parts: Part[]): Map<Image, TextureUse[]> {
  const uses = new Map<Image, TextureUse[]>();
  const byMaterial = new Map<Material, [TextureSlot, Texture][]>();
  for (const part of parts) {
    const textures = byMaterial.get(part.material) ?? texturesOf(part.material);
    byMaterial.set(part.material, textures);
    for (const [slot, texture] of textures) {
      if (!uses.has(texture.image)) uses.set(texture.image, []);
      uses.get(texture.image)?.push({ part, slot, texture });
    }
  }
  return uses;
}

/** Only a file that holds mipmaps is cheaper to decode small. JPEG's time goes to its entropy code, at any scale. */
function chooseHeldLevels(scene: Scene, parts: Part[], images: Map<Image, ImagePlan>): void {
  // Colours may not have been averaged in linear light, and masks read the finest level however small they are.
  const needsFullSize = (use: TextureUse): boolean => isColor(use) || readsAlpha(use);
  const mipmapped = [...images].filter(([image, { uses }]) => heldLevels(image) > 1 && !uses.some(needsFullSize));
  const texels = mipmapped.reduce((sum, [, { size }]) => sum + size.width * size.height, 0);
  if (texels === 0) return;
  const framed = visibleParts(scene, parts);
  if (texels < TEXELS_PER_TRIANGLE * framed.reduce((sum, { mesh }) => sum + elementCount(mesh), 0)) return;
  const footprint = ScreenFootprint.of(scene, framed);
  for (const [image, plan] of mipmapped) {
    const unused = footprint?.unusedLevels(plan.uses, plan.size, IGNORED_SHARE) ?? 0;
    plan.heldLevel = Math.min(unused, heldLevels(image) - 1);
  }
}

async function decodeAsPlanned(image: Image, { size, uses, maxSide, heldLevel }: ImagePlan): Promise<DecodedImage> {
  const side = Math.max(size.width, size.height);
  if (heldLevel > 0) return decodeImage(image, Math.min(maxSide, side >> heldLevel), false, size);
  const goesStraightToCore = side <= maxSide && !uses.some(convertsPixels);
  const filtered = goesStraightToCore ? await decodeFiltered(image, uses.some(readsAlpha)) : undefined;
  return filtered ?? decodeImage(image, maxSide, uses.some(isColor), size);
}

function isColor({ slot }: TextureUse): boolean {
  return SLOTS[slot].encoding === "srgb";
}

function readsAlpha({ part, slot }: TextureUse): boolean {
  return slot === "opacity" || (slot === "color" && part.material.alphaMode !== "opaque");
}

/** Whether the server reads the pixels, and not only the core. */
function convertsPixels({ slot, texture }: TextureUse): boolean {
  return slot === "bump" || slot === "opacity" || Boolean(texture.channel || texture.levels);
}

async function readEach<T>(
  images: Image[],
  read: (image: Image) => Promise<T>,
  failures: Map<Image, unknown>,
): Promise<Map<Image, T>> {
  const results = new Map<Image, T>();
  for (const [index, outcome] of (await Promise.allSettled(images.map(read))).entries()) {
    if (outcome.status === "fulfilled") results.set(images[index], outcome.value);
    else failures.set(images[index], outcome.reason);
  }
  return results;
}

function sideToFit(sizes: { width: number; height: number }[]): number {
  const texelsAt = (side: number): number =>
    sizes.reduce(
      (sum, { width, height }) => sum + width * height * Math.min(1, side / Math.max(width, height)) ** 2,
      0,
    );
  if (texelsAt(Infinity) > MAX_STORED_TEXELS) {
    const excess = `The textures have ${texelsAt(Infinity)} pixels in all, and the limit is ${MAX_STORED_TEXELS}.`;
    throw new RequestError("limit_exceeded", `${excess} Send fewer or smaller ones.`);
  }
  let side = MAX_SIDE;
  while (side > MIN_SIDE && texelsAt(side) > MAX_TEXELS) side /= 2;
  return side;
}
