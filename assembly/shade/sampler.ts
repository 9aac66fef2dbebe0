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
import { Image, loadTexel, TEXEL_BYTES, TEXEL_MAX } from "../scene/image";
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

  @inline setLevels(image: Image, levels: v128): void {
    if (bitmask(ieq(levels, splatX(levels))) === ALL_LANES) this.setLevel(image, intX(levels));
    else this.gatherLevels(image, levels);
  }

  @inline setLevel(image: Image, level: i32): void {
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

  /** Finds the texels round wrapped coordinates. The lanes of `isNearest` give one of them all the weight. */
  @inline locate(texture: Texture, u: v128, v: v128, isNearest: v128): void {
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
    const left = toBytes(texelBefore(column, width, repeatsU));
    const right = toBytes(texelAfter(column, width, repeatsU));
    const upper = iadd(this.texels, imul(texelBefore(row, height, repeatsV), toBytes(width)));
    const lower = iadd(this.texels, imul(texelAfter(row, height, repeatsV), toBytes(width)));
    this.upperLeft = iadd(upper, left);
    this.upperRight = iadd(upper, right);
    this.lowerLeft = iadd(lower, left);
    this.lowerRight = iadd(lower, right);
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
    fine.locate(texture, wrappedU, wrappedV, isNearest);
    if (coarseLanes !== 0) coarse.locate(texture, wrappedU, wrappedV, ZERO);
    const lanes = bitmask(gt(probes, splat(probe)));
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
  fine.setLevel(texture.image, 0);
  fine.locate(texture, u, v, isplat(-i32(texture.isPixelated)));
  return times(fine.blend(0), 1 / TEXEL_MAX);
}

/** @inline */
export function alphaAt(texture: Texture, uvs: v128): f32 {
  return wOf(texelAt(texture, uvs));
}
