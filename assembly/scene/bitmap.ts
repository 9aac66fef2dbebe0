// An image as a decoder gives it, a byte a channel, and how its pixels become linear light at 16 bits.
import { create } from "../math/arena";
import { Values } from "../math/arrays";
import { intX } from "../math/lanes";
import { iadd, ishr, isplat, or, pairDot, ZERO } from "../math/simd";

/** How an image's bytes are to be read. */
export enum Encoding {
  Srgb,
  Linear,
  GreyAsAlpha,
  /** Linear, with x² + y² for alpha. Its mean over many texels gives their variance (Olano and Baker, "LEAN Mapping"). */
  Normals,
}

/** From a normal map's alpha to x² + y². It is stored as half the sum of the squares of 2 · byte − 255. */
export const TILT_SQUARED_SCALE: f32 = (2 * 65535.0) / (255 * 255);

@unmanaged
export class Bitmap {
  bytes: usize;
  width: i32;
  height: i32;
  /** 3 for RGB, 4 for RGBA. */
  channels: i32;
  /** The bytes from one row to the next. */
  stride: i32;
  encoding: Encoding;

  @inline row(y: i32): usize {
    return this.bytes + usize(y * this.stride);
  }
}

const SRGB_TO_LINEAR = changetype<Values<u16>>(memory.data(2 * 256, 2));

/** The pixels are not allocated yet. */
export function createBitmap(width: i32, height: i32, channels: i32, encoding: Encoding): Bitmap {
  const bitmap = create<Bitmap>();
  bitmap.width = width;
  bitmap.height = height;
  bitmap.channels = channels;
  bitmap.stride = width * channels;
  bitmap.encoding = encoding;
  if (SRGB_TO_LINEAR[255] === 0) fillSrgbTable();
  return bitmap;
}

function fillSrgbTable(): void {
  for (let byte = 0; byte < 256; byte++) {
    const x = f64(byte) / 255;
    SRGB_TO_LINEAR[byte] = u16((x > 0.04045 ? ((x + 0.055) / 1.055) ** 2.4 : x / 12.92) * 65535 + 0.5);
  }
}

/** RGB pixels are read as words, the last into the arena's slack. These bits make such a word opaque. @inline */
export function missingAlpha(bitmap: Bitmap): i32 {
  return bitmap.channels === 3 ? 0xff << 24 : 0;
}

/** @inline */
function linearChannel(pixel: i32, channel: i32): i32 {
  return i32(SRGB_TO_LINEAR[(pixel >> (8 * channel)) & 255]);
}

/** The alpha of each of four pixels of a normal map. @inline */
function tiltsSquared(pixels: v128): v128 {
  const bytes = i16x8.extend_low_i8x16_u(v128.shuffle<i16>(pixels, pixels, 0, 2, 4, 6, 0, 2, 4, 6));
  const tilts = i16x8.sub(i16x8.add(bytes, bytes), i16x8.splat(255));
  return ishr(pairDot(tilts, tilts), 1);
}

/** Converts a pixel of four bytes to a texel of four linear u16s. @inline */
export function toTexel(pixel: i32, encoding: Encoding): u64 {
  if (encoding === Encoding.Srgb) {
    const redAndGreen = u32(linearChannel(pixel, 0) | (linearChannel(pixel, 1) << 16));
    return u64(redAndGreen) | (u64(linearChannel(pixel, 2)) << 32) | (u64(257 * (pixel >>> 24)) << 48);
  }
  const bytes = isplat(encoding === Encoding.GreyAsAlpha ? (pixel & 0xffffff) | ((pixel >> 8) << 24) : pixel);
  // Repeating a byte multiplies it by 257, which maps 255 to 65535.
  const texel = i8x16.shuffle(bytes, bytes, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
  if (encoding !== Encoding.Normals) return i64x2.extract_lane(texel, 0);
  return i64x2.extract_lane(i16x8.replace_lane(texel, 3, i16(intX(tiltsSquared(bytes)))), 0);
}

/** The mean in linear light of one channel of 2 × 2 sRGB pixels. @inline */
function meanOfSrgb(upper: usize, lower: usize, right: usize, channel: usize): u64 {
  const above = u32(SRGB_TO_LINEAR[load<u8>(upper + channel)]) + SRGB_TO_LINEAR[load<u8>(upper + right + channel)];
  const below = u32(SRGB_TO_LINEAR[load<u8>(lower + channel)]) + SRGB_TO_LINEAR[load<u8>(lower + right + channel)];
  return u64((above + below + 2) >> 2);
}

/** The texel that is a quarter of a sum with a channel in each lane. @inline */
export function quarter(sum: v128): u64 {
  const mean = ishr(iadd(sum, isplat(2)), 2);
  return i64x2.extract_lane(i16x8.narrow_i32x4_u(mean, mean), 0);
}

/** The mean of the pixels at `upper` and `lower` and of those `right` bytes on. `alpha` is `missingAlpha`. @inline */
export function meanOfFour(upper: usize, lower: usize, right: usize, alpha: i32, encoding: Encoding): u64 {
  if (encoding === Encoding.Srgb) {
    const alphas =
      alpha !== 0
        ? 4 * 255
        : u32(load<u8>(upper, 3)) + load<u8>(upper + right, 3) + load<u8>(lower, 3) + load<u8>(lower + right, 3);
    const redAndGreen = meanOfSrgb(upper, lower, right, 0) | (meanOfSrgb(upper, lower, right, 1) << 16);
    return redAndGreen | (meanOfSrgb(upper, lower, right, 2) << 32) | (u64((257 * alphas + 2) >> 2) << 48);
  }
  const pixels = or(loadWords(upper, upper + right, lower, lower + right), isplat(alpha));
  const byChannel = i8x16.shuffle(pixels, pixels, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
  const sums = i32x4.dot_i16x8_s(i16x8.extadd_pairwise_i8x16_u(byChannel), i16x8.splat(257));
  if (encoding === Encoding.Normals) {
    const tilts = tiltsSquared(pixels);
    const pairs = iadd(tilts, v128.shuffle<i32>(tilts, tilts, 2, 3, 0, 1));
    const all = iadd(pairs, v128.shuffle<i32>(pairs, pairs, 1, 0, 3, 2));
    return quarter(v128.shuffle<i32>(sums, all, 0, 1, 2, 7));
  }
  return quarter(encoding === Encoding.Linear ? sums : v128.shuffle<i32>(sums, sums, 0, 1, 2, 1));
}

/** The word at each of four addresses. @inline */
export function loadWords(a: usize, b: usize, c: usize, d: usize): v128 {
  return v128.load32_lane(d, v128.load32_lane(c, v128.load32_lane(b, v128.load32_zero(a), 1), 2), 3);
}

/** The shuffle for `twoMeans`: it puts each channel of a pixel beside that of the next, for four pixels. @inline */
export function pairingOf(bitmap: Bitmap): v128 {
  return bitmap.channels === 3
    ? i8x16(0, 3, 1, 4, 2, 5, -1, -1, 6, 9, 7, 10, 8, 11, -1, -1)
    : i8x16(0, 4, 1, 5, 2, 6, 3, 7, 8, 12, 9, 13, 10, 14, 11, 15);
}

/** `meanOfFour` for two texels side by side, of `Linear` or `Normals`. @inline */
export function twoMeans(upper: usize, lower: usize, pairing: v128, encoding: Encoding): v128 {
  // What the shuffle leaves out is a missing alpha.
  const opaque = i8x16.lt_s(pairing, ZERO);
  const above = or(i8x16.swizzle(v128.load(upper), pairing), opaque);
  const below = or(i8x16.swizzle(v128.load(lower), pairing), opaque);
  const sums = i16x8.add(i16x8.extadd_pairwise_i8x16_u(above), i16x8.extadd_pairwise_i8x16_u(below));
  // 257 / 4 is 64 + 1 / 4.
  const means = i16x8.add(i16x8.shl(sums, 6), i16x8.shr_u(i16x8.add(sums, i16x8.splat(2)), 2));
  if (encoding !== Encoding.Normals) return means;
  const tilts = iadd(tiltsOfPairs(above), tiltsOfPairs(below));
  // Each texel's x² and y² are in two lanes. Every x² + y² is even, so halving their sum loses nothing.
  const squares = ishr(iadd(iadd(tilts, i64x2.shl(tilts, 32)), isplat(4)), 3);
  return v128.shuffle<i16>(means, squares, 0, 1, 2, 10, 4, 5, 6, 14);
}

/** The sums of x² and of y² in each of two pairs of pixels. @inline */
function tiltsOfPairs(pairs: v128): v128 {
  const bytes = i16x8.extend_low_i8x16_u(v128.shuffle<i32>(pairs, pairs, 0, 2, 0, 2));
  const tilts = i16x8.sub(i16x8.add(bytes, bytes), i16x8.splat(255));
  return pairDot(tilts, tilts);
}
