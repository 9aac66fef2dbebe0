// Texture filtering: the mean of a footprint's trilinear probes (Williams, "Pyramidal Parametrics", 1983).
//
// Addresses and weights are found for four fragments at once. Texels are then blended a fragment at a time, with a
// channel in each lane.
import { Floats, lanesOf, Vectors } from "../math/arrays";
import {
  intW,
  intX,
  intY,
  intZ,
  reduceMax,
  splatW,
  splatX,
  splatY,
  splatZ,
  wOf,
  wsOf,
  xsOf,
  ysOf,
} from "../math/lanes";
import {
  ALL_LANES,
  abs,
  add,
  and,
  anyTrue,
  bitmask,
  div,
  eq,
  floor,
  gt,
  iadd,
  ieq,
  igt,
  imax,
  imin,
  imul,
  inegative,
  isplat,
  isub,
  madd,
  mix,
  mul,
  ONE,
  saturate,
  select,
  splat,
  sub,
  times,
  toFloat,
  toInt,
  ZERO,
} from "../math/simd";
import { Bitmap } from "../scene/bitmap";
import { computeTexel, Image, loadTexel, TEXEL_BYTES, TEXEL_MAX } from "../scene/image";
import { MinFilter, Texture, Wrap } from "../scene/texture";
import { Packet } from "./batch";
import { Footprint, transformStep } from "./footprint";

/** A mip level for each of four fragments, and the 2 × 2 texels that each reads there. */
@unmanaged
class Bilinear {
  width: v128;
  height: v128;
  /** The addresses of the level, and of the four texels. */
  texels: v128;
  upperLeft: v128;
  upperRight: v128;
  lowerLeft: v128;
  lowerRight: v128;
  /** The weights of the right column and of the lower row. */
  s: v128;
  t: v128;
  /** For levels that are not stored: the columns and rows to read, and each fragment's four texels. */
  levels: v128;
  left: v128;
  right: v128;
  upper: v128;
  lower: v128;
  computed: usize;
  /** A bit for each fragment whose level is not stored. */
  unstoredLanes: i32;

  @inline setLevels(image: Image, levels: v128): void {
    this.levels = levels;
    this.unstoredLanes = bitmask(igt(isplat(image.firstLevel), levels));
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

  /** Finds the texels of `lanes` round wrapped coordinates. The lanes of `isNearest` give one of them all the weight. */
  @inline locate(texture: Texture, u: v128, v: v128, isNearest: v128, lanes: i32): void {
    const x = madd(u, this.width, splat(-0.5));
    const y = madd(v, this.height, splat(-0.5));
    const s = sub(x, floor(x));
    const t = sub(y, floor(y));
    const hasNearest = anyTrue(isNearest);
    this.s = hasNearest ? select(isNearest, f32x4.nearest(s), s) : s;
    this.t = hasNearest ? select(isNearest, f32x4.nearest(t), t) : t;

    const column = toInt(floor(x));
    const row = toInt(floor(y));
    const width = toInt(this.width);
    const height = toInt(this.height);
    const repeatsU = splatX(texture.repeats);
    const repeatsV = splatY(texture.repeats);
    const left = texelBefore(column, width, repeatsU);
    const right = texelAfter(column, width, repeatsU);
    const upper = texelBefore(row, height, repeatsV);
    const lower = texelAfter(row, height, repeatsV);
    const upperRow = iadd(this.texels, imul(upper, toBytes(width)));
    const lowerRow = iadd(this.texels, imul(lower, toBytes(width)));
    this.upperLeft = iadd(upperRow, toBytes(left));
    this.upperRight = iadd(upperRow, toBytes(right));
    this.lowerLeft = iadd(lowerRow, toBytes(left));
    this.lowerRight = iadd(lowerRow, toBytes(right));
    if ((lanes & this.unstoredLanes) === 0) return;
    this.left = left;
    this.right = right;
    this.upper = upper;
    this.lower = lower;
    this.computeTexels(texture.image.bitmap, lanes & this.unstoredLanes);
  }

  /** Computes the texels of `lanes`, and points their addresses at the results. */
  private computeTexels(bitmap: Bitmap, lanes: i32): void {
    for (; lanes !== 0; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      const level = lanesOf<Bilinear, i32>(this, offsetof<Bilinear>("levels"))[lane];
      const left = lanesOf<Bilinear, i32>(this, offsetof<Bilinear>("left"))[lane];
      const right = lanesOf<Bilinear, i32>(this, offsetof<Bilinear>("right"))[lane];
      const upper = lanesOf<Bilinear, i32>(this, offsetof<Bilinear>("upper"))[lane];
      const lower = lanesOf<Bilinear, i32>(this, offsetof<Bilinear>("lower"))[lane];
      this.keep(offsetof<Bilinear>("upperLeft"), lane, 0, computeTexel(bitmap, level, left, upper));
      this.keep(offsetof<Bilinear>("upperRight"), lane, 1, computeTexel(bitmap, level, right, upper));
      this.keep(offsetof<Bilinear>("lowerLeft"), lane, 2, computeTexel(bitmap, level, left, lower));
      this.keep(offsetof<Bilinear>("lowerRight"), lane, 3, computeTexel(bitmap, level, right, lower));
    }
  }

  @inline private keep(field: usize, lane: i32, corner: i32, texel: u64): void {
    const address = this.computed + usize((4 * lane + corner) * TEXEL_BYTES);
    store<u64>(address, texel);
    lanesOf<Bilinear, usize>(this, field)[lane] = address;
  }

  /** One fragment's RGBA, from 0 to `TEXEL_MAX`. */
  @inline blend(lane: i32): v128 {
    const s = this.weight(offsetof<Bilinear>("s"), lane);
    return mix(
      mix(this.texel(offsetof<Bilinear>("upperLeft"), lane), this.texel(offsetof<Bilinear>("upperRight"), lane), s),
      mix(this.texel(offsetof<Bilinear>("lowerLeft"), lane), this.texel(offsetof<Bilinear>("lowerRight"), lane), s),
      this.weight(offsetof<Bilinear>("t"), lane),
    );
  }

  @inline private texel(field: usize, lane: i32): v128 {
    return toFloat(loadTexel(lanesOf<Bilinear, usize>(this, field)[lane], 0));
  }
  @inline private weight(field: usize, lane: i32): v128 {
    return v128.load32_splat(lanesOf<Bilinear, f32>(this, field).addressOf(lane));
  }
}

/** That of the texture sampled last. */
export const footprint = changetype<Footprint>(memory.data(offsetof<Footprint>(), 16));

const fine = changetype<Bilinear>(memory.data(offsetof<Bilinear>(), 16));
const coarse = changetype<Bilinear>(memory.data(offsetof<Bilinear>(), 16));
fine.computed = memory.data(16 * TEXEL_BYTES, 16);
coarse.computed = memory.data(16 * TEXEL_BYTES, 16);
const coarseWeights = changetype<Floats>(memory.data(16, 16));
const sums = changetype<Vectors>(memory.data(4 * 16, 16));

/** Wraps a coordinate into [0, 1]. The result is in range even for NaN and infinity. @inline */
function applyWrap(t: v128, wrap: Wrap): v128 {
  if (wrap === Wrap.Repeat) return saturate(sub(t, floor(t)));
  return saturate(wrap === Wrap.Clamp ? t : abs(sub(t, times(f32x4.nearest(times(t, 0.5)), 2))));
}

/** Applies one row of the texture's 2 × 3 transform to the mesh's (u, v). @inline */
function transformUv(row: v128, u: v128, v: v128): v128 {
  return add(transformStep(row, u, v), splatZ(row));
}

/** An `index` of −1 wraps round if the texture repeats, and is clamped if not. @inline */
function texelBefore(index: v128, size: v128, repeats: v128): v128 {
  return imax(iadd(index, and(and(size, repeats), inegative(index))), ZERO);
}

/** The same for `index` + 1, at the other edge. @inline */
function texelAfter(index: v128, size: v128, repeats: v128): v128 {
  const after = iadd(index, isplat(1));
  return imin(isub(after, and(and(size, repeats), ieq(after, size))), isub(size, isplat(1)));
}

/** @inline */
function toBytes(texels: v128): v128 {
  return i32x4.shl(texels, ctz(TEXEL_BYTES));
}

/** Sets the packet's `texel` and `texelAlpha`. */
export function sample(texture: Texture, packet: Packet): void {
  const meshU = packet.u(texture.uvSet);
  const meshV = packet.v(texture.uvSet);
  footprint.measure(texture, meshU, meshV);
  const isNearest = select(
    eq(footprint.level, ZERO),
    isplat(-i32(texture.isPixelated)),
    isplat(-i32(texture.minFilter === MinFilter.Nearest)),
  );
  const level = texture.minFilter === MinFilter.Trilinear ? footprint.level : ZERO;
  const fineLevel = floor(level);
  const coarseLanes = bitmask(gt(level, fineLevel));
  coarseWeights.store4(0, sub(level, fineLevel));
  fine.setLevels(texture.image, toInt(fineLevel));
  if (coarseLanes !== 0) coarse.setLevels(texture.image, iadd(toInt(fineLevel), isplat(1)));

  const probes = footprint.probes;
  const toFirst = times(sub(ONE, probes), 0.5);
  let u = madd(footprint.stepU, toFirst, transformUv(texture.toU, meshU.x, meshV.x));
  let v = madd(footprint.stepV, toFirst, transformUv(texture.toV, meshU.x, meshV.x));
  sums[0] = sums[1] = sums[2] = sums[3] = ZERO;
  for (let probe: f32 = 0, count = reduceMax(probes); probe < count; probe++) {
    const wrappedU = applyWrap(u, texture.wrapU);
    const wrappedV = applyWrap(v, texture.wrapV);
    const lanes = bitmask(gt(probes, splat(probe)));
    fine.locate(texture, wrappedU, wrappedV, isNearest, lanes);
    if ((lanes & coarseLanes) !== 0) coarse.locate(texture, wrappedU, wrappedV, ZERO, lanes & coarseLanes);
    addProbe(0, lanes, coarseLanes);
    addProbe(1, lanes, coarseLanes);
    addProbe(2, lanes, coarseLanes);
    addProbe(3, lanes, coarseLanes);
    u = add(u, footprint.stepU);
    v = add(v, footprint.stepV);
  }

  const scale = div(splat(1 / TEXEL_MAX), probes);
  const texel = packet.texel;
  texel.gather(sums[0], sums[1], sums[2], sums[3]);
  texel.setScaled(texel.x, texel.y, texel.z, scale);
  packet.texelAlpha = mul(wsOf(sums[0], sums[1], sums[2], sums[3]), scale);
}

/** Adds the located probe to a fragment's sum, if it is one of `lanes`. @inline */
function addProbe(lane: i32, lanes: i32, coarseLanes: i32): void {
  if ((lanes & (1 << lane)) === 0) return;
  let texel = fine.blend(lane);
  if ((coarseLanes & (1 << lane)) !== 0) texel = mix(texel, coarse.blend(lane), splat(coarseWeights[lane]));
  sums[lane] = add(sums[lane], texel);
}

/** RGBA at mip level 0. `uvs` holds both UV sets: | u0 | v0 | u1 | v1 |. */
export function texelAt(texture: Texture, uvs: v128): v128 {
  const meshU = texture.uvSet === 0 ? splatX(uvs) : splatZ(uvs);
  const meshV = texture.uvSet === 0 ? splatY(uvs) : splatW(uvs);
  const u = applyWrap(transformUv(texture.toU, meshU, meshV), texture.wrapU);
  const v = applyWrap(transformUv(texture.toV, meshU, meshV), texture.wrapV);
  fine.setLevels(texture.image, ZERO);
  fine.locate(texture, u, v, isplat(-i32(texture.isPixelated)), 1);
  return times(fine.blend(0), 1 / TEXEL_MAX);
}

/** @inline */
export function alphaAt(texture: Texture, uvs: v128): f32 {
  return wOf(texelAt(texture, uvs));
}
