// An image and its mipmaps, in linear light at 16 bits a channel, so that filtering needs no decoding.
//
// Each level is its own array of rows. The tables repeat the last level, so that trilinear filtering can always read
// level + 1, and a vector load of a level's size stays inside. For an image of 4 × 2:
//
//   level     0        1        2 (last)  3 (repeat)
//   sizes   | 4 | 2  | 2 | 1  | 1 | 1   | 1 | 1 |
//   texels  | a      | b      | c       | c     |
//             ↓        ↓        ↓
//             ■■■■     ■■       ■           ■ = | R | G | B | A |  as u16
//             ■■■■
//
// A small picture reads few of a large image's finest texels. So the levels before `firstLevel` are not stored, and
// `computeTexel` finds the same values from the bitmap. Which levels are stored never changes a picture.
import { allocate, create, mark, release } from "../math/arena";
import { Floats, Values, values } from "../math/arrays";
import { iadd } from "../math/simd";
import { Bitmap, Encoding, meanOfFour, missingAlpha, pairingOf, quarter, toTexel, twoMeans } from "./bitmap";

export const TEXEL_BYTES = 8;
export const TEXEL_MAX: f32 = 65535;

@unmanaged
export class Image {
  firstLevel: i32;
  lastLevel: i32;
  /** Its pixels are kept only if `firstLevel` is above 0. */
  bitmap: Bitmap;
  /** The width and height of each level. */
  sizes: Floats;
  /** The address of each level. */
  texels: Values<usize>;

  @inline width(level: i32): i32 {
    return i32(this.sizes[2 * level]);
  }
  @inline height(level: i32): i32 {
    return i32(this.sizes[2 * level + 1]);
  }
}

/** @inline */
export function loadTexel(row: usize, x: i32): v128 {
  return v128.load16x4_u(row + usize(x * TEXEL_BYTES));
}

export function createImage(bitmap: Bitmap, firstLevel: i32): Image {
  const image = create<Image>();
  image.bitmap = bitmap;
  image.lastLevel = 31 - clz(max(bitmap.width, bitmap.height));
  image.firstLevel = min(firstLevel, image.lastLevel);
  image.sizes = values<f32>(2 * (image.lastLevel + 2));
  image.texels = values<usize>(image.lastLevel + 2);
  for (let level = 0; level <= image.lastLevel + 1; level++) {
    image.sizes[2 * level] = f32(mipSize(bitmap.width, level));
    image.sizes[2 * level + 1] = f32(mipSize(bitmap.height, level));
    const count = level < image.firstLevel ? 0 : image.width(level) * image.height(level);
    image.texels[level] = level > image.lastLevel ? image.texels[level - 1] : allocate(count, TEXEL_BYTES);
  }
  return image;
}

/** Fills the stored levels from the bitmap. */
export function fillImage(image: Image): void {
  const first = image.firstLevel;
  for (let y = 0; y < image.height(first); y++) computeRow(image, first, y, rowOf(image, first, y));
  for (let level = first; level < image.lastLevel; level++) {
    const height = image.height(level);
    for (let y = 0; y < image.height(level + 1); y++) {
      const upper = firstOfPair(y, height);
      const lower = upper + i32(height > 1);
      halveRows(rowOf(image, level, upper), rowOf(image, level, lower), image.width(level), rowOf(image, level + 1, y));
    }
  }
}

/** One texel of any level, from the bitmap. */
export function computeTexel(bitmap: Bitmap, level: i32, x: i32, y: i32): u64 {
  if (level === 0) {
    return toTexel(load<i32>(bitmap.row(y) + usize(x * bitmap.channels)) | missingAlpha(bitmap), bitmap.encoding);
  }
  const width = mipSize(bitmap.width, level - 1);
  const height = mipSize(bitmap.height, level - 1);
  const left = firstOfPair(x, width);
  const right = left + i32(width > 1);
  const upper = firstOfPair(y, height);
  const lower = upper + i32(height > 1);
  if (level === 1) {
    const at = usize(left * bitmap.channels);
    const step = usize((right - left) * bitmap.channels);
    return meanOfFour(bitmap.row(upper) + at, bitmap.row(lower) + at, step, missingAlpha(bitmap), bitmap.encoding);
  }
  const above = iadd(widened(bitmap, level - 1, left, upper), widened(bitmap, level - 1, right, upper));
  const below = iadd(widened(bitmap, level - 1, left, lower), widened(bitmap, level - 1, right, lower));
  return quarter(iadd(above, below));
}

/** @inline */
function widened(bitmap: Bitmap, level: i32, x: i32, y: i32): v128 {
  return i32x4.extend_low_i16x8_u(i64x2.splat(computeTexel(bitmap, level, x, y)));
}

/** @inline */
function mipSize(side: i32, level: i32): i32 {
  return max(side >> level, 1);
}

/** @inline */
export function rowOf(image: Image, level: i32, y: i32): usize {
  return image.texels[level] + usize(y * image.width(level) * TEXEL_BYTES);
}

/** The first of the two source texels for texel `at`. An odd side skips its middle one, to avoid a shift. @inline */
function firstOfPair(at: i32, side: i32): i32 {
  return 2 * at + (2 * at >= mipSize(side, 1) ? side & 1 : 0);
}

/** One row of any level, from the bitmap. The finer rows that it needs never leave the processor's cache. */
function computeRow(image: Image, level: i32, y: i32, to: usize): void {
  const bitmap = image.bitmap;
  const encoding = bitmap.encoding;
  if (level === 0) {
    // With a constant encoding, each loop is compiled without branches.
    if (encoding === Encoding.Srgb) decodeRow(bitmap, y, to, Encoding.Srgb);
    else if (encoding === Encoding.Linear) decodeRow(bitmap, y, to, Encoding.Linear);
    else decodeRow(bitmap, y, to, encoding);
    return;
  }
  const height = image.height(level - 1);
  const upper = firstOfPair(y, height);
  const lower = upper + i32(height > 1);
  if (level === 1) {
    if (encoding === Encoding.Srgb) halveBitmapRows(bitmap, upper, lower, to, Encoding.Srgb);
    else if (encoding === Encoding.Linear) halveBitmapRows(bitmap, upper, lower, to, Encoding.Linear);
    else if (encoding === Encoding.Normals) halveBitmapRows(bitmap, upper, lower, to, Encoding.Normals);
    else halveBitmapRows(bitmap, upper, lower, to, Encoding.GreyAsAlpha);
    return;
  }
  const marked = mark();
  const width = image.width(level - 1);
  const upperRow = allocate(width, TEXEL_BYTES);
  const lowerRow = allocate(width, TEXEL_BYTES);
  computeRow(image, level - 1, upper, upperRow);
  computeRow(image, level - 1, lower, lowerRow);
  halveRows(upperRow, lowerRow, width, to);
  release(marked);
}

/** @inline */
function decodeRow(bitmap: Bitmap, y: i32, to: usize, encoding: Encoding): void {
  const channels = usize(bitmap.channels);
  const alpha = missingAlpha(bitmap);
  const end = bitmap.row(y) + usize(bitmap.width) * channels;
  for (let from = bitmap.row(y); from < end; from += channels, to += TEXEL_BYTES) {
    store<u64>(to, toTexel(load<i32>(from) | alpha, encoding));
  }
}

/** @inline */
function halveBitmapRows(bitmap: Bitmap, upper: i32, lower: i32, to: usize, encoding: Encoding): void {
  const width = bitmap.width;
  const channels = usize(bitmap.channels);
  const alpha = missingAlpha(bitmap);
  const right = usize(width > 1) * channels;
  const down = usize((lower - upper) * bitmap.stride);
  const half = mipSize(width, 1);
  // Two runs, either side of the pixel that an odd width skips.
  for (let x = 0, end = (half + 1) >> 1; x < half; x = end, end = half) {
    let at = bitmap.row(upper) + usize(firstOfPair(x, width)) * channels;
    const stop = to + usize((end - x) * TEXEL_BYTES);
    if (encoding === Encoding.Linear || encoding === Encoding.Normals) {
      for (const pairing = pairingOf(bitmap); to + TEXEL_BYTES < stop; at += 4 * channels, to += 2 * TEXEL_BYTES) {
        v128.store(to, twoMeans(at, at + down, pairing, encoding));
      }
    }
    for (; to < stop; at += 2 * channels, to += TEXEL_BYTES) {
      store<u64>(to, meanOfFour(at, at + down, right, alpha, encoding));
    }
  }
}

/** A 2 × 2 box filter over two rows of `width` texels. */
function halveRows(upper: usize, lower: usize, width: i32, to: usize): void {
  const right = usize(i32(width > 1) * TEXEL_BYTES);
  const half = mipSize(width, 1);
  for (let x = 0, end = (half + 1) >> 1; x < half; x = end, end = half) {
    let at = usize(firstOfPair(x, width) * TEXEL_BYTES);
    for (const stop = to + usize((end - x) * TEXEL_BYTES); to < stop; at += 2 * TEXEL_BYTES, to += TEXEL_BYTES) {
      const above = iadd(loadTexel(upper + at, 0), loadTexel(upper + at + right, 0));
      store<u64>(to, quarter(iadd(above, iadd(loadTexel(lower + at, 0), loadTexel(lower + at + right, 0)))));
    }
  }
}
