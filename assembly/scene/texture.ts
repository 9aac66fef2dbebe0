import { Image } from "./image";

export enum Wrap {
  Repeat,
  Clamp,
  Mirror,
}

export enum MinFilter {
  Trilinear,
  Linear,
  Nearest,
}

/** What a material can have a texture for. */
export enum Slot {
  Color,
  Opacity,
  Emissive,
  Normal,
  Occlusion,
  MetallicRoughness,
  Metallic,
  Roughness,
  Specular,
  SpecularColor,
  SpecularGlossiness,
  Clearcoat,
  ClearcoatRoughness,
  ClearcoatNormal,
  SheenColor,
  SheenRoughness,
  Transmission,
}
export const SLOT_COUNT = 17;

/** An image, and how it lies on a surface. */
@unmanaged
export class Texture {
  /** u' = x·u + y·v + z of the first, and v' likewise of the second. */
  toU: v128;
  toV: v128;
  /** For two levels' (u, v): a mask of the axes that repeat. */
  repeats: v128;
  image: Image;
  wrapU: Wrap;
  wrapV: Wrap;
  minFilter: MinFilter;
  uvSet: i32;
  isPixelated: bool;
}
