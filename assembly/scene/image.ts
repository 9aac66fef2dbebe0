// An image and its mipmaps, in linear light at 16 bits a channel, so that filtering needs no decoding.
import { allocate, create } from "../math/arena";
import { Bytes, Floats, Values, values } from "../math/arrays";
import { iadd, ishr, isplat } from "../math/simd";

export const TEXEL_BYTES = 8;
export const TEXEL_MAX: f32 = 65535;

/** How an image's bytes are to be read. */
export enum Encoding {
  Srgb,
  Linear,
  GreyAsAlpha,
}

@unmanaged
export class Image {
  lastLevel: i32;
  /** Width and height of each level, with the last repeated, so that one vector holds two levels' sizes. */
  sizes: Floats;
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
    image.sizes[2 * level] = f32(max(width >> level, 1));
    image.sizes[2 * level + 1] = f32(max(height >> level, 1));
    image.texels[level] =
      level > image.lastLevel
        ? image.texels[level - 1]
        : allocate(image.width(level) * image.height(level), TEXEL_BYTES);
  }
  return image;
}

const widened = changetype<Values<u16>>(memory.data(2 * 256, 2));

/** Fills every level from RGBA bytes. */
export function fillImage(image: Image, rgba: Bytes, encoding: Encoding): void {
  for (let byte = 0; byte < 256; byte++) {
    const x = f64(byte) / 255;
    const light = encoding !== Encoding.Srgb ? x : x > 0.04045 ? ((x + 0.055) / 1.055) ** 2.4 : x / 12.92;
    widened[byte] = u16(light * 65535 + 0.5);
  }
  const texels = changetype<Values<u64>>(image.texels[0]);
  const alphaShift = encoding === Encoding.GreyAsAlpha ? 8 : 24;
  for (let i = 0, end = image.width(0) * image.height(0); i < end; i++) {
    const pixel = changetype<Values<i32>>(rgba)[i];
    const color =
      u64(widened[pixel & 255]) | (u64(widened[(pixel >> 8) & 255]) << 16) | (u64(widened[(pixel >> 16) & 255]) << 32);
    texels[i] = color | (u64(257 * ((pixel >> alphaShift) & 255)) << 48);
  }
  for (let level = 1; level <= image.lastLevel; level++) halve(image, level);
}

function halve(image: Image, level: i32): void {
  const fromWidth = image.width(level - 1);
  const fromHeight = image.height(level - 1);
  const width = image.width(level);
  const height = image.height(level);
  let to = image.texels[level];
  for (let y = 0; y < height; y++) {
    // Where a side is odd, the texel left out is the middle one, so that the level is not shifted to one end.
    const top = 2 * y + (2 * y >= height ? fromHeight & 1 : 0);
    const upper = image.texels[level - 1] + usize(top * fromWidth * TEXEL_BYTES);
    const lower = image.texels[level - 1] + usize(min(top + 1, fromHeight - 1) * fromWidth * TEXEL_BYTES);
    for (let x = 0; x < width; x++, to += TEXEL_BYTES) {
      const left = 2 * x + (2 * x >= width ? fromWidth & 1 : 0);
      const right = min(left + 1, fromWidth - 1);
      const sum = iadd(
        iadd(loadTexel(upper, left), loadTexel(upper, right)),
        iadd(loadTexel(lower, left), loadTexel(lower, right)),
      );
      const mean = ishr(iadd(sum, isplat(2)), 2);
      v128.store_lane<u64>(to, i16x8.narrow_i32x4_u(mean, mean), 0);
    }
  }
}
