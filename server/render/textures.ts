/** Decodes the images that the picture will use. One that cannot be read is left out, with a warning. */
import { type DecodedImage, decodeImage, measureImage, type Size, UnreadableImage } from "../formats/images/index.js";
import { elementCount } from "../formats/problems.js";
import { quote, RequestError } from "../scene/errors.js";
import type { Image, Material, Part, Texture, TextureSlot } from "../scene/model.js";
import type { Scene } from "../scene/schema.js";
import { Coverage, type Use } from "./texture-detail.js";

export interface Textures {
  images: Map<Image, DecodedImage>;
  warnings: string[];
}

/** Larger images are halved until they fit. */
const MAX_SIDE = 4096;
/** In all, as decoded. With mipmaps, a texel takes 15 bytes. */
const MAX_TEXELS = 96 * 1024 * 1024;
/** In all, as stored: decoding takes time even where the result is shrunk. */
const MAX_STORED_TEXELS = 2 * 1024 * 1024 * 1024;
const LEAST_SIDE = 16;
/** Measuring a triangle takes about as long as preparing this many texels. */
const TEXELS_A_TRIANGLE = 32;

/** These hold plain numbers, which a decoder averages as mipmaps do. Colours must be averaged in linear light. */
const DATA_SLOTS: TextureSlot[] = [
  "normal",
  "occlusion",
  "metallicRoughness",
  "clearcoat",
  "clearcoatRoughness",
  "clearcoatNormal",
  "transmission",
];

const SLOTS: Record<Material["type"], TextureSlot[]> = {
  unlit: ["color", "opacity"],
  phong: ["color", "opacity", "emissive"],
  pbr: [
    "color",
    "opacity",
    "emissive",
    "normal",
    "occlusion",
    "metallicRoughness",
    "specular",
    "specularColor",
    "specularGlossiness",
    "clearcoat",
    "clearcoatRoughness",
    "clearcoatNormal",
    "sheenColor",
    "sheenRoughness",
    "transmission",
  ],
};

/** The textures that a material's reflection model reads. */
export function texturesOf(material: Material): [TextureSlot, Texture][] {
  return SLOTS[material.type].flatMap((slot) => {
    const texture = material.textures[slot];
    return texture ? [[slot, texture] as [TextureSlot, Texture]] : [];
  });
}

export function showsMaterials({ shading }: Scene): boolean {
  return shading !== "wireframe" && shading !== "normals" && shading !== "depth";
}

export async function loadTextures(scene: Scene, parts: Part[]): Promise<Textures> {
  const materials = showsMaterials(scene) ? new Set(parts.map((part) => part.material)) : [];
  const wanted = new Set([...materials].flatMap((material) => texturesOf(material).map(([, { image }]) => image)));
  const warnings: string[] = [];
  const sizes = await readEach([...wanted], measureImage, warnings);
  const side = sideToFit([...sizes.values()]);
  const shown = sidesShown(scene, parts, sizes);
  const decode = (image: Image) => decodeImage(image, Math.min(side, shown.get(image) ?? side));
  return { images: await readEach([...sizes.keys()], decode, warnings), warnings };
}

/** For the images that may be decoded smaller, the longest side that the picture can show. */
function sidesShown(scene: Scene, parts: Part[], sizes: Map<Image, Size>): Map<Image, number> {
  const sides = new Map<Image, number>();
  if (sizes.size === 0) return sides;
  const uses = new Map([...sizes].map(([image, size]) => [image, { size, list: [] as Use[] }]));
  for (const part of parts) {
    for (const [slot, texture] of texturesOf(part.material)) {
      if (DATA_SLOTS.includes(slot)) uses.get(texture.image)?.list.push({ part, texture });
      else uses.delete(texture.image);
    }
  }
  const texels = [...uses.values()].reduce((sum, { size }) => sum + size.width * size.height, 0);
  const triangles = parts.reduce((sum, { mesh }) => sum + elementCount(mesh), 0);
  const coverage = texels > TEXELS_A_TRIANGLE * triangles ? Coverage.of(scene, parts) : undefined;
  if (!coverage) return sides;
  for (const [image, { size, list }] of uses) {
    sides.set(image, Math.max(size.width, size.height) >> coverage.spareHalvings(list, size));
  }
  return sides;
}

async function readEach<T>(
  images: Image[],
  read: (image: Image) => Promise<T>,
  warnings: string[],
): Promise<Map<Image, T>> {
  const results = new Map<Image, T>();
  for (const [index, outcome] of (await Promise.allSettled(images.map(read))).entries()) {
    if (outcome.status === "fulfilled") results.set(images[index], outcome.value);
    else if (!(outcome.reason instanceof UnreadableImage)) throw outcome.reason;
    else warnings.push(`The texture ${quote(images[index].name)} is left out: ${outcome.reason.message}`);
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
  while (side > LEAST_SIDE && texelsAt(side) > MAX_TEXELS) side /= 2;
  return side;
}
