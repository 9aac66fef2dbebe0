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
import { allocate, create } from "../math/arena";
import { Floats, Values, values } from "../math/arrays";
import { iadd, ishr, isplat } from "../math/simd";
import { Bitmap, missingAlpha, sumOfFour, toTexel } from "./bitmap";

export const TEXEL_BYTES = 8;
export const TEXEL_MAX: f32 = 65535;

@unmanaged
export class Image {
  lastLevel: i32;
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

export function createImage(width: i32, height: i32): Image {
  const image = create<Image>();
  image.lastLevel = 31 - clz(max(width, height));
  image.sizes = values<f32>(2 * (image.lastLevel + 2));
  image.texels = values<usize>(image.lastLevel + 2);
  for (let level = 0; level <= image.lastLevel + 1; level++) {
    image.sizes[2 * level] = f32(mipSize(width, level));
    image.sizes[2 * level + 1] = f32(mipSize(height, level));
    image.texels[level] =
      level > image.lastLevel
        ? image.texels[level - 1]
        : allocate(image.width(level) * image.height(level), TEXEL_BYTES);
  }
  return image;
}

/** Fills every level. Level 0 is the bitmap's mip level `baseLevel`. May leave scratch memory allocated. */
export function fillImage(image: Image, bitmap: Bitmap, baseLevel: i32): void {
  if (baseLevel === 0) decodeBitmap(bitmap, image.texels[0]);
  else downsampleToLevel(bitmap, baseLevel, image.texels[0]);
  for (let level = 0; level < image.lastLevel; level++) {
    downsample(image.texels[level], image.width(level), image.height(level), image.texels[level + 1]);
  }
}

/** @inline */
export function mipSize(side: i32, level: i32): i32 {
  return max(side >> level, 1);
}

function decodeBitmap(bitmap: Bitmap, to: usize): void {
  const channels = usize(bitmap.channels);
  const encoding = bitmap.encoding;
  const alpha = missingAlpha(bitmap);
  const end = bitmap.bytes + usize(bitmap.width * bitmap.height) * channels;
  for (let from = bitmap.bytes; from < end; from += channels, to += TEXEL_BYTES) {
    store<u64>(to, toTexel(load<i32>(from) | alpha, encoding));
  }
}

/** Gives the same texels as decoding the bitmap and then downsampling it, without storing the full-size level. */
function downsampleToLevel(bitmap: Bitmap, baseLevel: i32, to: usize): void {
  const scratch = baseLevel === 1 ? to : allocate(mipSize(bitmap.width, 1) * mipSize(bitmap.height, 1), TEXEL_BYTES);
  downsampleBitmap(bitmap, scratch);
  for (let done = 1; done < baseLevel; done++) {
    downsample(scratch, mipSize(bitmap.width, done), mipSize(bitmap.height, done), done + 1 < baseLevel ? scratch : to);
  }
}

/** The first of the two source texels for texel `at`. An odd side skips its middle one, to avoid a shift. @inline */
function firstOfPair(at: i32, side: i32): i32 {
  return 2 * at + (2 * at >= mipSize(side, 1) ? side & 1 : 0);
}

/** @inline */
function storeMean(to: usize, sum: v128): void {
  const mean = ishr(iadd(sum, isplat(2)), 2);
  v128.store_lane<u64>(to, i16x8.narrow_i32x4_u(mean, mean), 0);
}

function downsampleBitmap(bitmap: Bitmap, to: usize): void {
  const width = bitmap.width;
  const channels = bitmap.channels;
  const encoding = bitmap.encoding;
  const alpha = missingAlpha(bitmap);
  const right = usize(i32(width > 1) * channels);
  const down = usize(i32(bitmap.height > 1) * width * channels);
  for (let y = 0; y < mipSize(bitmap.height, 1); y++) {
    const row = bitmap.bytes + usize(firstOfPair(y, bitmap.height) * width * channels);
    for (let x = 0, end = mipSize(width, 1); x < end; x++, to += TEXEL_BYTES) {
      const at = row + usize(firstOfPair(x, width) * channels);
      const a = load<i32>(at) | alpha;
      const b = load<i32>(at + right) | alpha;
      const c = load<i32>(at + down) | alpha;
      const d = load<i32>(at + down + right) | alpha;
      storeMean(to, sumOfFour(a, b, c, d, encoding));
    }
  }
}

/** A 2 × 2 box filter. `to` may be `from`. */
function downsample(from: usize, width: i32, height: i32, to: usize): void {
  const right = i32(width > 1);
  for (let y = 0; y < mipSize(height, 1); y++) {
    const upper = from + usize(firstOfPair(y, height) * width * TEXEL_BYTES);
    const lower = upper + usize(i32(height > 1) * width * TEXEL_BYTES);
    for (let x = 0, end = mipSize(width, 1); x < end; x++, to += TEXEL_BYTES) {
      const left = firstOfPair(x, width);
      const above = iadd(loadTexel(upper, left), loadTexel(upper, left + right));
      storeMean(to, iadd(above, iadd(loadTexel(lower, left), loadTexel(lower, left + right))));
    }
  }
}
