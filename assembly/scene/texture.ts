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

/** An image, with its sampler and its uv transform. */
@unmanaged
export class Texture {
  /** u' = x·u + y·v + z of the first, and v' likewise of the second. */
  toU: v128;
  toV: v128;
  image: Image;
  wrapU: Wrap;
  wrapV: Wrap;
  minFilter: MinFilter;
  uvSet: i32;
  isPixelated: bool;

  /** Whether both give the same texels. */
  @inline equals(other: Texture): bool {
    return memory.compare(changetype<usize>(this), changetype<usize>(other), offsetof<Texture>()) === 0;
  }
}
