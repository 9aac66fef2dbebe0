/** Decodes the images that the picture will use. One that cannot be read is left out, with a warning. */
import { type DecodedImage, decodeImage, measureImage, UnreadableImage } from "../formats/images/index.js";
import { quote, RequestError } from "../scene/errors.js";
import type { Image, Material, Part, Texture, TextureSlot } from "../scene/model.js";
import type { Scene } from "../scene/schema.js";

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
  return { images: await readEach([...sizes.keys()], (image) => decodeImage(image, side), warnings), warnings };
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
