// Texture filtering, trilinear by default (Williams, "Pyramidal Parametrics", 1983). As in OpenGL, the level of
// detail is log2 ρ, where ρ is the longer of the steps, in texels, to the next pixel in x and in y.
import { Floats, Vectors } from "../math/arrays";
import { intW, intX, intY, intZ, splatW, splatX, splatY, splatZ, wOf, wsOf, xOf, yOf } from "../math/lanes";
import { log2 } from "../math/power";
import {
  abs,
  add,
  and,
  floor,
  iadd,
  ieq,
  imax,
  imin,
  inegative,
  isplat,
  isub,
  madd,
  max,
  min,
  mix,
  mul,
  ONE,
  saturate,
  splat,
  sub,
  times,
  toFloat,
  toInt,
  ZERO,
} from "../math/simd";
import { loadTexel, TEXEL_BYTES, TEXEL_MAX } from "../scene/image";
import { MinFilter, Texture, Wrap } from "../scene/texture";
import { Packet } from "./batch";

const us = changetype<Floats>(memory.data(16, 16));
const vs = changetype<Floats>(memory.data(16, 16));
const lods = changetype<Floats>(memory.data(16, 16));
const texels = changetype<Vectors>(memory.data(4 * 16, 16));

/** Wraps a coordinate into [0, 1]. The result is in range even for NaN and infinity. @inline */
function applyWrap(t: v128, wrap: Wrap): v128 {
  if (wrap === Wrap.Repeat) return saturate(sub(t, floor(t)));
  return saturate(wrap === Wrap.Clamp ? t : abs(sub(t, times(f32x4.nearest(times(t, 0.5)), 2))));
}

/** Applies one row of the texture's 2 × 3 transform to the mesh's (u, v). @inline */
function transformUv(row: v128, u: v128, v: v128): v128 {
  return add(transformDerivative(row, u, v), splatZ(row));
}

/** @inline */
function transformDerivative(row: v128, u: v128, v: v128): v128 {
  return madd(splatX(row), u, mul(splatY(row), v));
}

/** @inline */
function bilinear(level: usize, width: i32, left: i32, top: i32, right: i32, bottom: i32, s: v128, t: v128): v128 {
  const upper = level + usize(top * width * TEXEL_BYTES);
  const lower = level + usize(bottom * width * TEXEL_BYTES);
  return mix(
    mix(toFloat(loadTexel(upper, left)), toFloat(loadTexel(upper, right)), s),
    mix(toFloat(loadTexel(lower, left)), toFloat(loadTexel(lower, right)), s),
    t,
  );
}

/** RGBA at one wrapped (u, v). The lanes hold both mip levels: | u fine | v fine | u coarse | v coarse |. @inline */
function sampleAt(texture: Texture, u: f32, v: f32, level: f32): v128 {
  const image = texture.image;
  const isNearest = level === 0 ? texture.isPixelated : texture.minFilter === MinFilter.Nearest;
  if (texture.minFilter !== MinFilter.Trilinear) level = 0;
  const fine = i32(level);
  const size = image.sizes.load4(2 * fine);
  const sizes = toInt(size);
  const position = madd(f32x4(u, v, u, v), size, splat(-0.5));
  const floored = floor(position);
  const fraction = isNearest ? f32x4.nearest(sub(position, floored)) : sub(position, floored);
  // A neighbour past the edge wraps round if the texture repeats (`period` is its size), and is clamped if not.
  const period = and(sizes, texture.repeats);
  const before = toInt(floored);
  const after = iadd(before, isplat(1));
  const low = imax(iadd(before, and(period, inegative(before))), ZERO);
  const high = imin(isub(after, and(period, ieq(after, sizes))), isub(sizes, isplat(1)));

  let texel = bilinear(
    image.texels[fine],
    intX(sizes),
    intX(low),
    intY(low),
    intX(high),
    intY(high),
    splatX(fraction),
    splatY(fraction),
  );
  if (level > f32(fine)) {
    const coarse = bilinear(
      image.texels[fine + 1],
      intZ(sizes),
      intZ(low),
      intW(low),
      intZ(high),
      intW(high),
      splatZ(fraction),
      splatW(fraction),
    );
    texel = mix(texel, coarse, splat(level - f32(fine)));
  }
  return times(texel, 1 / TEXEL_MAX);
}

/** The squared length, in texels, of a step of one pixel. @inline */
function texelStepSquared(texture: Texture, du: v128, dv: v128): v128 {
  const s = times(transformDerivative(texture.toU, du, dv), texture.image.sizes[0]);
  const t = times(transformDerivative(texture.toV, du, dv), texture.image.sizes[1]);
  return madd(s, s, mul(t, t));
}

/** Sets the packet's `texel` and `texelAlpha`. */
export function sample(texture: Texture, packet: Packet): void {
  const u = packet.u(texture.uvSet);
  const v = packet.v(texture.uvSet);
  const rhoSquared = max(max(ONE, texelStepSquared(texture, u.y, v.y)), texelStepSquared(texture, u.z, v.z));
  v128.store(lods.address, max(ZERO, min(splat(f32(texture.image.lastLevel)), times(log2(rhoSquared), 0.5))));
  v128.store(us.address, applyWrap(transformUv(texture.toU, u.x, v.x), texture.wrapU));
  v128.store(vs.address, applyWrap(transformUv(texture.toV, u.x, v.x), texture.wrapV));
  for (let lane = 0; lane < 4; lane++) texels[lane] = sampleAt(texture, us[lane], vs[lane], lods[lane]);
  packet.texel.gather(texels[0], texels[1], texels[2], texels[3]);
  packet.texelAlpha = wsOf(texels[0], texels[1], texels[2], texels[3]);
}

/** RGBA at mip level 0. `uvs` holds both UV sets: | u0 | v0 | u1 | v1 |. */
export function texelAt(texture: Texture, uvs: v128): v128 {
  const u = texture.uvSet === 0 ? splatX(uvs) : splatZ(uvs);
  const v = texture.uvSet === 0 ? splatY(uvs) : splatW(uvs);
  const s = applyWrap(transformUv(texture.toU, u, v), texture.wrapU);
  const t = applyWrap(transformUv(texture.toV, u, v), texture.wrapV);
  return sampleAt(texture, xOf(s), yOf(t), 0);
}

/** @inline */
export function alphaAt(texture: Texture, uvs: v128): f32 {
  return wOf(texelAt(texture, uvs));
}
