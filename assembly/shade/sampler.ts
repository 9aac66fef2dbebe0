// Texture filtering: the mean of a footprint's trilinear probes (Williams, "Pyramidal Parametrics", 1983).
import { splatW, splatX, splatY, splatZ, wOf, wsOf } from "../math/lanes";
import {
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
  isplat,
  madd,
  mix,
  mul,
  ONE,
  saturate,
  select,
  splat,
  sub,
  times,
  toInt,
  ZERO,
} from "../math/simd";
import { TEXEL_BYTES, TEXEL_MAX } from "../scene/image";
import { MinFilter, Texture, Wrap } from "../scene/texture";
import { Packet } from "./batch";
import { Bilinear } from "./bilinear";
import { Footprint, transformStep } from "./footprint";

/** That of the texture sampled last. */
export const footprint = changetype<Footprint>(memory.data(offsetof<Footprint>(), 16));

const fine = changetype<Bilinear>(memory.data(offsetof<Bilinear>(), 16));
const coarse = changetype<Bilinear>(memory.data(offsetof<Bilinear>(), 16));
fine.gatherInto(memory.data(16 * TEXEL_BYTES, 16));
coarse.gatherInto(memory.data(16 * TEXEL_BYTES, 16));

/** Wraps a coordinate into [0, 1]. The result is in range even for NaN and infinity. @inline */
function applyWrap(t: v128, wrap: Wrap): v128 {
  if (wrap === Wrap.Repeat) return saturate(sub(t, floor(t)));
  return saturate(wrap === Wrap.Clamp ? t : abs(sub(t, times(f32x4.nearest(times(t, 0.5)), 2))));
}

/** Applies one row of the texture's 2 × 3 transform to the mesh's (u, v). @inline */
function transformUv(row: v128, u: v128, v: v128): v128 {
  return add(transformStep(row, u, v), splatZ(row));
}

/** Sets the packet's `texel` and `texelAlpha`. */
export function sample(texture: Texture, packet: Packet): void {
  const meshU = packet.u(texture.uvSet);
  const meshV = packet.v(texture.uvSet);
  footprint.measure(texture, meshU, meshV);
  const level = texture.minFilter === MinFilter.Trilinear ? footprint.level : ZERO;
  const fineLevel = floor(level);
  const coarseWeight = sub(level, fineLevel);
  const coarseLanes = bitmask(gt(coarseWeight, ZERO));
  fine.setLevels(texture.image, toInt(fineLevel));
  if (coarseLanes !== 0) coarse.setLevels(texture.image, iadd(toInt(fineLevel), isplat(1)));

  const probes = footprint.probes;
  const toFirst = times(sub(ONE, probes), 0.5);
  let u = madd(footprint.stepU, toFirst, transformUv(texture.toU, meshU.x, meshV.x));
  let v = madd(footprint.stepV, toFirst, transformUv(texture.toV, meshU.x, meshV.x));
  // Each fragment's RGBA. All four take every probe, under a mask: a branch for each would often be mispredicted.
  let sum0 = ZERO;
  let sum1 = ZERO;
  let sum2 = ZERO;
  let sum3 = ZERO;
  let probesLeft = probes;
  let isActive = isplat(-1);
  do {
    const lanes = bitmask(isActive);
    const wrappedU = applyWrap(u, texture.wrapU);
    const wrappedV = applyWrap(v, texture.wrapV);
    fine.locate(texture, wrappedU, wrappedV, lanes);
    if (texture.isPixelated || texture.minFilter === MinFilter.Nearest) fine.snap(nearestLanes(texture));
    if ((lanes & coarseLanes) === 0) {
      sum0 = add(sum0, and(splatX(isActive), fine.blend(0)));
      sum1 = add(sum1, and(splatY(isActive), fine.blend(1)));
      sum2 = add(sum2, and(splatZ(isActive), fine.blend(2)));
      sum3 = add(sum3, and(splatW(isActive), fine.blend(3)));
    } else {
      coarse.locate(texture, wrappedU, wrappedV, lanes & coarseLanes);
      sum0 = add(sum0, and(splatX(isActive), mix(fine.blend(0), coarse.blend(0), splatX(coarseWeight))));
      sum1 = add(sum1, and(splatY(isActive), mix(fine.blend(1), coarse.blend(1), splatY(coarseWeight))));
      sum2 = add(sum2, and(splatZ(isActive), mix(fine.blend(2), coarse.blend(2), splatZ(coarseWeight))));
      sum3 = add(sum3, and(splatW(isActive), mix(fine.blend(3), coarse.blend(3), splatW(coarseWeight))));
    }
    u = add(u, footprint.stepU);
    v = add(v, footprint.stepV);
    probesLeft = sub(probesLeft, ONE);
    isActive = gt(probesLeft, ZERO);
  } while (anyTrue(isActive));

  const scale = div(splat(1 / TEXEL_MAX), probes);
  const texel = packet.texel;
  texel.gather(sum0, sum1, sum2, sum3);
  texel.setScaled(texel.x, texel.y, texel.z, scale);
  packet.texelAlpha = mul(wsOf(sum0, sum1, sum2, sum3), scale);
}

/** A mask of the fragments that take one texel, by the texture's filter for magnifying or for minifying. @inline */
function nearestLanes(texture: Texture): v128 {
  const isMagnified = eq(footprint.level, ZERO);
  return select(isMagnified, isplat(-i32(texture.isPixelated)), isplat(-i32(texture.minFilter === MinFilter.Nearest)));
}

/** RGBA at mip level 0. `uvs` holds both UV sets: | u0 | v0 | u1 | v1 |. */
export function texelAt(texture: Texture, uvs: v128): v128 {
  const meshU = texture.uvSet === 0 ? splatX(uvs) : splatZ(uvs);
  const meshV = texture.uvSet === 0 ? splatY(uvs) : splatW(uvs);
  const u = applyWrap(transformUv(texture.toU, meshU, meshV), texture.wrapU);
  const v = applyWrap(transformUv(texture.toV, meshU, meshV), texture.wrapV);
  fine.setLevels(texture.image, ZERO);
  fine.locate(texture, u, v, 1);
  if (texture.isPixelated) fine.snap(isplat(-1));
  return times(fine.blend(0), 1 / TEXEL_MAX);
}

/** @inline */
export function alphaAt(texture: Texture, uvs: v128): f32 {
  return wOf(texelAt(texture, uvs));
}
