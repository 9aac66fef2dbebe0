/** Decodes the images that the picture will use. One that cannot be read is left out, with a warning. */
import {
  type DecodedImage,
  decodeImage,
  holdsLevel,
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
import { ScreenFootprint, type TextureUse } from "./texture-detail.js";
import { showsMaterials, visibleParts } from "./visibility.js";

export interface LoadedImage extends DecodedImage {
  /** How many of its finest mipmap levels the core need not make. */
  skippedLevels: number;
}

export interface Textures {
  images: Map<Image, LoadedImage>;
  warnings: string[];
}

/** Larger images are halved until they fit. */
const MAX_SIDE = 4096;
/** In all, as decoded. With mipmaps, a texel takes 15 bytes. */
const MAX_TEXELS = 96 * 1024 * 1024;
/** In all, as stored: decoding takes time even where the result is shrunk. */
const MAX_STORED_TEXELS = 2 * 1024 * 1024 * 1024;
const MIN_SIDE = 16;
/** Measuring a triangle takes about as long as preparing this many texels. */
const TEXELS_PER_TRIANGLE = 64;
/** The share of the picture that may lose detail: most models have a few triangles whose texture is magnified. */
const IGNORED_SHARE = {
  data: 1 / 1000,
  /** Were so many pixels black for white, the PSNR would still be 45 dB. */
  color: 1 / 32_000,
};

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
  const materials = showsMaterials(scene) ? [...new Set(parts.map((part) => part.material))] : [];
  const wanted = new Set(materials.flatMap((material) => texturesOf(material).map(([, { image }]) => image)));
  const warnings: string[] = [];
  const required = new Set(materials.flatMap(requiredImages));
  const leaveOut = (image: Image, error: unknown): void => {
    if (error instanceof UnreadableImage) {
      const warning = `The texture ${quote(image.name)} is left out: ${error.message}.`;
      warnings.push(required.has(image) ? warning : advisory(warning));
    } else if (error instanceof RequestError && !required.has(image)) warnings.push(advisory(error.message));
    else throw error;
  };
  const sizes = await readEach([...wanted], measureImage, leaveOut);
  const side = sideToFit([...sizes.values()]);
  const framed = sizes.size > 0 ? visibleParts(scene, parts) : [];
  const uses = usesOf(framed, sizes);
  const footprint =
    framed.length > 0 && isWorthMeasuring(framed, sizes) ? ScreenFootprint.of(scene, framed) : undefined;
  const load = (image: Image) => loadImage(image, sizes.get(image) as Size, uses.get(image) ?? [], side, footprint);
  const images = await readEach([...sizes.keys()], load, leaveOut);
  // If a texture makes a part invisible, the camera frames the rest more closely, and every level may be needed.
  if (footprint && visibleParts(scene, framed, images).length < framed.length) {
    for (const image of images.values()) image.skippedLevels = 0;
  }
  return { images, warnings };
}

function usesOf(parts: Part[], sizes: Map<Image, Size>): Map<Image, TextureUse[]> {
  const uses = new Map([...sizes.keys()].map((image) => [image, [] as TextureUse[]]));
  if (uses.size === 0) return uses;
  for (const part of parts) {
    for (const [slot, texture] of texturesOf(part.material)) uses.get(texture.image)?.push({ part, slot, texture });
  }
  return uses;
}

function isWorthMeasuring(parts: Part[], sizes: Map<Image, Size>): boolean {
  const texels = [...sizes.values()].reduce((sum, { width, height }) => sum + width * height, 0);
  return texels > TEXELS_PER_TRIANGLE * parts.reduce((sum, { mesh }) => sum + elementCount(mesh), 0);
}

/** Leaves out the levels that the picture cannot show: by taking a stored level, or else in the core. */
async function loadImage(
  image: Image,
  size: Size,
  uses: TextureUse[],
  maxSide: number,
  footprint: ScreenFootprint | undefined,
): Promise<LoadedImage> {
  // A file's own mipmaps will do for plain numbers. Those of colours may not have been averaged in linear light.
  const isData = uses.every(({ slot }) => SLOTS[slot].encoding === "linear");
  const unused = footprint?.unusedLevels(uses, size, IGNORED_SHARE[isData ? "data" : "color"]) ?? 0;
  const shownSide = Math.max(size.width, size.height) >> unused;
  // sharp's shrinking is no faster than the core's, and blurs more than a mipmap does.
  const shrinksEarly = isData && holdsLevel(image, unused);
  const isColor = uses.some(({ slot }) => SLOTS[slot].encoding === "srgb");
  const decoded = await decodeImage(image, shrinksEarly ? Math.min(maxSide, shownSide) : maxSide, isColor);
  if (uses.some((use) => cutsHoles(use, decoded))) return { ...decoded, skippedLevels: 0 };
  const skippedLevels = Math.clz32(shownSide) - Math.clz32(Math.max(decoded.width, decoded.height));
  return { ...decoded, skippedLevels: Math.max(skippedLevels, 0) };
}

/** Masks and shadows read alpha from the finest level, however small the surface is. */
function cutsHoles({ part, slot }: TextureUse, { isOpaque }: DecodedImage): boolean {
  return part.material.alphaMode !== "opaque" && (slot === "opacity" || (slot === "color" && !isOpaque));
}

async function readEach<T>(
  images: Image[],
  read: (image: Image) => Promise<T>,
  leaveOut: (image: Image, error: unknown) => void,
): Promise<Map<Image, T>> {
  const results = new Map<Image, T>();
  for (const [index, outcome] of (await Promise.allSettled(images.map(read))).entries()) {
    if (outcome.status === "fulfilled") results.set(images[index], outcome.value);
    else leaveOut(images[index], outcome.reason);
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
