// How an image gets in: open it, copy its bytes to `imageBytes`, close it, and then give it to materials.
import { create, release } from "../math/arena";
import { zeros } from "../math/arrays";
import { Bitmap, createBitmap, Encoding } from "../scene/bitmap";
import { createImage, fillImage, Image, mipSize } from "../scene/image";
import { materials } from "../scene/material";
import { MinFilter, SLOT_COUNT, Slot, Texture, Wrap } from "../scene/texture";

let image = changetype<Image>(0);
let bitmap = changetype<Bitmap>(0);
let skippedLevels = 0;

/** Gives the handle for `setTexture`. The finest `halvings` levels are not made. */
export function openImage(width: i32, height: i32, channels: i32, encoding: Encoding, halvings: i32): usize {
  image = createImage(mipSize(width, halvings), mipSize(height, halvings));
  bitmap = createBitmap(width, height, channels, encoding);
  skippedLevels = halvings;
  return changetype<usize>(image);
}

export function imageBytes(): usize {
  return bitmap.bytes;
}

export function closeImage(): void {
  fillImage(image, bitmap, skippedLevels);
  release(bitmap.bytes);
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
  minFilter: MinFilter,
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
  texture.minFilter = minFilter;
  texture.toU = f32x4(a, c, e, 0);
  texture.toV = f32x4(b, d, f, 0);

  const owner = materials[material];
  if (!owner.hasTextures) owner.textures = zeros<Texture>(SLOT_COUNT);
  owner.textures[slot] = texture;
  owner.usesSecondUvs = owner.usesSecondUvs || uvSet === 1;
}
