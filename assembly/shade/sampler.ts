// Texture filtering, trilinear by default, with the level chosen as OpenGL does.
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
const levels = changetype<Floats>(memory.data(16, 16));
const texels = changetype<Vectors>(memory.data(4 * 16, 16));

/** Into 0..1, whatever comes in. @inline */
function wrapped(t: v128, wrap: Wrap): v128 {
  if (wrap === Wrap.Repeat) return saturate(sub(t, floor(t)));
  return saturate(wrap === Wrap.Clamp ? t : abs(sub(t, times(f32x4.nearest(times(t, 0.5)), 2))));
}

/** A texture coordinate from the mesh's, by a row of its transform. @inline */
function transformed(row: v128, u: v128, v: v128): v128 {
  return add(scaled(row, u, v), splatZ(row));
}

/** @inline */
function scaled(row: v128, u: v128, v: v128): v128 {
  return madd(splatX(row), u, mul(splatY(row), v));
}

/** @inline */
function bilinear(
  level: usize,
  width: i32,
  left: i32,
  top: i32,
  right: i32,
  bottom: i32,
  across: v128,
  down: v128,
): v128 {
  const upper = level + usize(top * width * TEXEL_BYTES);
  const lower = level + usize(bottom * width * TEXEL_BYTES);
  return mix(
    mix(toFloat(loadTexel(upper, left)), toFloat(loadTexel(upper, right)), across),
    mix(toFloat(loadTexel(lower, left)), toFloat(loadTexel(lower, right)), across),
    down,
  );
}

/** RGBA at one wrapped place. The lanes work out u and v on the two nearest levels together. @inline */
function sampleAt(texture: Texture, u: f32, v: f32, level: f32): v128 {
  const image = texture.image;
  const isNearest = level === 0 ? texture.isPixelated : texture.minFilter === MinFilter.Nearest;
  if (texture.minFilter !== MinFilter.Trilinear) level = 0;
  const fine = i32(level);
  const size = image.sizes.load4(2 * fine);
  const sizes = toInt(size);
  const place = madd(f32x4(u, v, u, v), size, splat(-0.5));
  const corner = floor(place);
  const share = isNearest ? f32x4.nearest(sub(place, corner)) : sub(place, corner);
  const period = and(sizes, texture.repeats);
  const before = toInt(corner);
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
    splatX(share),
    splatY(share),
  );
  if (level > f32(fine)) {
    const coarse = bilinear(
      image.texels[fine + 1],
      intZ(sizes),
      intZ(low),
      intW(low),
      intZ(high),
      intW(high),
      splatZ(share),
      splatW(share),
    );
    texel = mix(texel, coarse, splat(level - f32(fine)));
  }
  return times(texel, 1 / TEXEL_MAX);
}

/** The squared length, in texels, of a step of one pixel. @inline */
function stepSquared(texture: Texture, du: v128, dv: v128): v128 {
  const across = times(scaled(texture.toU, du, dv), texture.image.sizes[0]);
  const down = times(scaled(texture.toV, du, dv), texture.image.sizes[1]);
  return madd(across, across, mul(down, down));
}

/** Sets the packet's `texel` and `texelAlpha`. */
export function sample(texture: Texture, packet: Packet): void {
  const u = packet.u(texture.uvSet);
  const v = packet.v(texture.uvSet);
  const longest = max(max(ONE, stepSquared(texture, u.y, v.y)), stepSquared(texture, u.z, v.z));
  v128.store(levels.address, max(ZERO, min(splat(f32(texture.image.lastLevel)), times(log2(longest), 0.5))));
  v128.store(us.address, wrapped(transformed(texture.toU, u.x, v.x), texture.wrapU));
  v128.store(vs.address, wrapped(transformed(texture.toV, u.x, v.x), texture.wrapV));
  for (let lane = 0; lane < 4; lane++) texels[lane] = sampleAt(texture, us[lane], vs[lane], levels[lane]);
  packet.texel.gather(texels[0], texels[1], texels[2], texels[3]);
  packet.texelAlpha = wsOf(texels[0], texels[1], texels[2], texels[3]);
}

/** The unfiltered alpha at a mesh's coordinates, which hold both sets. */
export function alphaAt(texture: Texture, uvs: v128): f32 {
  const u = texture.uvSet === 0 ? splatX(uvs) : splatZ(uvs);
  const v = texture.uvSet === 0 ? splatY(uvs) : splatW(uvs);
  const across = wrapped(transformed(texture.toU, u, v), texture.wrapU);
  const down = wrapped(transformed(texture.toV, u, v), texture.wrapV);
  return wOf(sampleAt(texture, xOf(across), yOf(down), 0));
}
