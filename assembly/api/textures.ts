// How an image gets in: open it, copy its RGBA bytes to `imageBytes`, close it, and then give it to materials.
import { allocate, create, release } from "../math/arena";
import { Bytes, zeros } from "../math/arrays";
import { createImage, Encoding, fillImage, Image } from "../scene/image";
import { materials } from "../scene/material";
import { SLOT_COUNT, Slot, Texture, Wrap } from "../scene/texture";

let image = changetype<Image>(0);
let bytes: usize = 0;

/** Gives the handle for `setTexture`. */
export function openImage(width: i32, height: i32): usize {
  image = createImage(width, height);
  bytes = allocate(width * height, 4);
  return changetype<usize>(image);
}

export function imageBytes(): usize {
  return bytes;
}

export function closeImage(encoding: Encoding): void {
  fillImage(image, changetype<Bytes>(bytes), encoding);
  release(bytes);
}

/** The last six take (u, v) to (a·u + c·v + e, b·u + d·v + f). */
export function setTexture(
  material: i32,
  slot: Slot,
  handle: usize,
  uvSet: i32,
  wrapU: Wrap,
  wrapV: Wrap,
  isPixelated: bool,
  a: f32,
  b: f32,
  c: f32,
  d: f32,
  e: f32,
  f: f32,
): void {
  const texture = create<Texture>();
  const repeatsU = -i32(wrapU === Wrap.Repeat);
  const repeatsV = -i32(wrapV === Wrap.Repeat);
  texture.image = changetype<Image>(handle);
  texture.uvSet = uvSet;
  texture.wrapU = wrapU;
  texture.wrapV = wrapV;
  texture.repeats = i32x4(repeatsU, repeatsV, repeatsU, repeatsV);
  texture.isPixelated = isPixelated;
  texture.toU = f32x4(a, c, e, 0);
  texture.toV = f32x4(b, d, f, 0);

  const owner = materials[material];
  if (!owner.hasTextures) owner.textures = zeros<Texture>(SLOT_COUNT);
  owner.textures[slot] = texture;
  owner.usesSecondUvs = owner.usesSecondUvs || uvSet === 1;
}
