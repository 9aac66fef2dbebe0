// Bilinear filtering in one mip level for each of four fragments.
//
// Addresses and weights are found for all four at once. Texels are then blended a fragment at a time, with a channel in
// each lane. Nearly always, the 2 × 2 texels are two pairs in memory. At an edge, or in a level that is not stored, they
// are first gathered into such pairs.
import { lanesOf } from "../math/arrays";
import { intW, intX, intY, intZ, splatX, xsOf, ysOf } from "../math/lanes";
import {
  ALL_LANES,
  and,
  bitmask,
  floor,
  ge,
  iadd,
  ieq,
  igt,
  imul,
  ishl,
  isplat,
  lt,
  madd,
  mix,
  ONE,
  select,
  splat,
  sub,
  toFloat,
  toInt,
  ZERO,
} from "../math/simd";
import { computeTexel, Image, loadTexel, rowOf, TEXEL_BYTES } from "../scene/image";
import { Texture, Wrap } from "../scene/texture";

const PAIR_BYTES = 2 * TEXEL_BYTES;

@unmanaged
export class Bilinear {
  levels: v128;
  width: v128;
  height: v128;
  /** The address of the level, and a mask of the lanes where it is stored. */
  texels: v128;
  isStored: v128;
  /** Of the upper left texel. It is −1 just inside the left or top edge. */
  column: v128;
  row: v128;
  /** The addresses of the upper and the lower pair. */
  upper: v128;
  lower: v128;
  /** The weights of the right column and of the lower row. */
  s: v128;
  t: v128;
  /** The address of each fragment's room for two gathered pairs. */
  gathered: v128;

  /** `room` holds 16 texels. */
  gatherInto(room: usize): void {
    this.gathered = iadd(isplat(i32(room)), i32x4(0, 2 * PAIR_BYTES, 4 * PAIR_BYTES, 6 * PAIR_BYTES));
  }

  @inline setLevels(image: Image, levels: v128): void {
    this.levels = levels;
    this.isStored = igt(levels, isplat(image.firstLevel - 1));
    if (bitmask(ieq(levels, splatX(levels))) === ALL_LANES) this.setLevel(image, intX(levels));
    else this.gatherLevels(image, levels);
  }

  @inline private setLevel(image: Image, level: i32): void {
    this.width = splat(image.sizes[2 * level]);
    this.height = splat(image.sizes[2 * level + 1]);
    this.texels = isplat(i32(image.texels[level]));
  }

  private gatherLevels(image: Image, levels: v128): void {
    const a = image.sizes.load4(2 * intX(levels));
    const b = image.sizes.load4(2 * intY(levels));
    const c = image.sizes.load4(2 * intZ(levels));
    const d = image.sizes.load4(2 * intW(levels));
    this.width = xsOf(a, b, c, d);
    this.height = ysOf(a, b, c, d);
    const texels = image.texels;
    this.texels = i32x4(
      i32(texels[intX(levels)]),
      i32(texels[intY(levels)]),
      i32(texels[intZ(levels)]),
      i32(texels[intW(levels)]),
    );
  }

  /** Finds the texels round coordinates from 0 to 1. A fragment that is not among `lanes` may get any texels. */
  @inline locate(texture: Texture, u: v128, v: v128, lanes: i32): void {
    const x = madd(u, this.width, splat(-0.5));
    const y = madd(v, this.height, splat(-0.5));
    const column = floor(x);
    const row = floor(y);
    this.s = sub(x, column);
    this.t = sub(y, row);
    const isInside = and(isBeforeLast(column, this.width), isBeforeLast(row, this.height));
    const isPaired = and(isInside, this.isStored);
    const rowBytes = toBytes(this.width);
    const upper = iadd(iadd(this.texels, toBytes(column)), imul(toInt(row), rowBytes));
    this.upper = upper;
    this.lower = iadd(upper, rowBytes);
    if (bitmask(isPaired) === ALL_LANES) return;
    this.column = column;
    this.row = row;
    this.gather(texture, isPaired, lanes);
  }

  /** In the lanes of `isNearest`, gives one of the located texels all the weight. */
  @inline snap(isNearest: v128): void {
    this.s = select(isNearest, f32x4.nearest(this.s), this.s);
    this.t = select(isNearest, f32x4.nearest(this.t), this.t);
  }

  /** One fragment's RGBA, from 0 to `TEXEL_MAX`. */
  @inline blend(lane: i32): v128 {
    const upper = lanesOf<Bilinear, usize>(this, offsetof<Bilinear>("upper"))[lane];
    const lower = lanesOf<Bilinear, usize>(this, offsetof<Bilinear>("lower"))[lane];
    const s = this.weight(offsetof<Bilinear>("s"), lane);
    return mix(blendPair(upper, s), blendPair(lower, s), this.weight(offsetof<Bilinear>("t"), lane));
  }

  @inline private weight(field: usize, lane: i32): v128 {
    return v128.load32_splat(lanesOf<Bilinear, f32>(this, field).addressOf(lane));
  }

  private gather(texture: Texture, isPaired: v128, lanes: i32): void {
    const image = texture.image;
    this.upper = select(isPaired, this.upper, this.gathered);
    this.lower = select(isPaired, this.lower, iadd(this.gathered, isplat(PAIR_BYTES)));
    for (let rest = lanes & ~bitmask(isPaired); rest !== 0; rest &= rest - 1) {
      const lane = ctz(rest);
      const level = lanesOf<Bilinear, i32>(this, offsetof<Bilinear>("levels"))[lane];
      const column = i32(lanesOf<Bilinear, f32>(this, offsetof<Bilinear>("column"))[lane]);
      const row = i32(lanesOf<Bilinear, f32>(this, offsetof<Bilinear>("row"))[lane]);
      const to = lanesOf<Bilinear, usize>(this, offsetof<Bilinear>("gathered"))[lane];
      const left = wrapIndex(column, image.width(level), texture.wrapU);
      const right = wrapIndex(column + 1, image.width(level), texture.wrapU);
      copyPair(image, level, left, right, wrapIndex(row, image.height(level), texture.wrapV), to);
      copyPair(image, level, left, right, wrapIndex(row + 1, image.height(level), texture.wrapV), to + PAIR_BYTES);
    }
  }
}

/** @inline */
function isBeforeLast(index: v128, size: v128): v128 {
  return and(ge(index, ZERO), lt(index, sub(size, ONE)));
}

/** @inline */
function toBytes(texels: v128): v128 {
  return ishl(toInt(texels), ctz(TEXEL_BYTES));
}

/** An index that is one past either edge wraps round if the texture repeats, and is clamped if not. @inline */
function wrapIndex(index: i32, size: i32, wrap: Wrap): i32 {
  if (u32(index) < u32(size)) return index;
  return index < 0 === (wrap === Wrap.Repeat) ? size - 1 : 0;
}

/** @inline */
function copyPair(image: Image, level: i32, left: i32, right: i32, y: i32, to: usize): void {
  if (level < image.firstLevel) {
    store<u64>(to, computeTexel(image.bitmap, level, left, y));
    store<u64>(to, computeTexel(image.bitmap, level, right, y), TEXEL_BYTES);
  } else {
    store<u64>(to, load<u64>(rowOf(image, level, y) + usize(left * TEXEL_BYTES)));
    store<u64>(to, load<u64>(rowOf(image, level, y) + usize(right * TEXEL_BYTES)), TEXEL_BYTES);
  }
}

/** @inline */
function blendPair(pair: usize, s: v128): v128 {
  return mix(toFloat(loadTexel(pair, 0)), toFloat(v128.load16x4_u(pair, TEXEL_BYTES)), s);
}
