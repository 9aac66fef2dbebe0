import { allocate, create, mark, release } from "../math/arena";
import { zeros } from "../math/arrays";
import { Bitmap, createBitmap, Encoding } from "../scene/bitmap";
import { filtering } from "../scene/filtering";
import { createImage, fillImage, Image } from "../scene/image";
import { materials } from "../scene/material";
import { Slot } from "../scene/pbr";
import { allocateForUnfiltering, filteredRowBytes, unfilterRows } from "../scene/png-filters";
import { MinFilter, Texture, Wrap } from "../scene/texture";

/** An image whose pixels the server is copying in. */
@unmanaged
class Upload {
  image: Image;
  /** Where the bitmap's memory starts, and where it ends. */
  start: usize;
  end: usize;
  /** Where the server writes. */
  bytes: usize;
}

function createUpload(bitmap: Bitmap, skippedLevels: i32): Upload {
  const upload = create<Upload>();
  upload.image = createImage(bitmap, skippedLevels);
  return upload;
}

/** Gives an upload's handle. The finest `skippedLevels` mip levels are computed as they are read, and not stored. */
export function openImage(width: i32, height: i32, channels: i32, encoding: Encoding, skippedLevels: i32): usize {
  const bitmap = createBitmap(width, height, channels, encoding);
  const upload = createUpload(bitmap, skippedLevels);
  upload.start = upload.bytes = bitmap.bytes = allocate(width * height, channels);
  upload.end = mark();
  return changetype<usize>(upload);
}

/** The same for PNG's filtered rows, which come `bandRows` at a time: a multiple of eight. */
export function openFilteredImage(
  width: i32,
  height: i32,
  channels: i32,
  encoding: Encoding,
  skippedLevels: i32,
  bandRows: i32,
): usize {
  const bitmap = createBitmap(width, height, channels, encoding);
  const upload = createUpload(bitmap, skippedLevels);
  upload.start = allocateForUnfiltering(bitmap);
  upload.end = upload.bytes = allocate(bandRows, filteredRowBytes(bitmap));
  return changetype<usize>(upload);
}

/** Where the upload's pixels go, or each band of its filtered rows. */
export function imageBytes(handle: usize): usize {
  return changetype<Upload>(handle).bytes;
}

/** Takes the band that was copied in as the rows from `top` to `bottom`. */
export function unfilterBand(handle: usize, top: i32, bottom: i32): void {
  const upload = changetype<Upload>(handle);
  unfilterRows(upload.bytes, upload.image.bitmap, top, bottom);
}

/** Builds the mip levels, frees the pixels if they are all stored, and gives the image's handle for `setTexture`. */
export function closeImage(handle: usize): usize {
  const upload = changetype<Upload>(handle);
  fillImage(upload.image);
  release(upload.image.firstLevel === 0 ? upload.start : upload.end);
  return changetype<usize>(upload.image);
}

export function setFiltering(maxAnisotropy: f32, antialiasesSpecular: bool, mergesFragments: bool): void {
  filtering.maxAnisotropy = maxAnisotropy;
  filtering.antialiasesSpecular = antialiasesSpecular;
  filtering.mergesFragments = mergesFragments;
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
  texture.image = changetype<Image>(handle);
  texture.uvSet = uvSet;
  texture.wrapU = wrapU;
  texture.wrapV = wrapV;
  texture.isPixelated = isPixelated;
  texture.minFilter = minFilter;
  texture.toU = f32x4(a, c, e, 0);
  texture.toV = f32x4(b, d, f, 0);

  const owner = materials[material];
  if (!owner.hasTextures) owner.textures = zeros<Texture>(Slot.Count);
  owner.textures[slot] = texture;
  owner.usesSecondUvs = owner.usesSecondUvs || uvSet === 1;
}
