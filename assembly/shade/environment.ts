// Image-based lighting: lookups in the prefiltered cube maps. `environment/cube-maps.ts` draws their layout.
import { FACE_SIZES, LEVELS, levelOffset, TEXEL_BYTES } from "../environment/cube-maps";
import { Values } from "../math/arrays";
import { intW, intX, intY, intZ, splatW, splatX, splatY, splatZ } from "../math/lanes";
import {
  abs,
  add,
  and,
  anyTrue,
  div,
  floor,
  ge,
  iadd,
  imin,
  isplat,
  lt,
  madd,
  max,
  min,
  mix,
  mul,
  ONE,
  or,
  saturate,
  select,
  splat,
  sub,
  times,
  toFloat,
  toInt,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { intensity, xAxis, yAxis, zAxis } from "../scene/placement";

/** Keeps u and v below 1, so that the bilinear filter stays on the face. */
const ALMOST_ONE: f32 = 0.99999;
/** Within this many levels of a whole level, that level is used alone. */
const LEVEL_SNAP: f32 = 0.25;

const levelAddresses = changetype<Values<usize>>(memory.data(4 * LEVELS, 16));
/** (face, u, v), with u and v in [0, 1). */
const faceUv = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const coarse = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

let isEnabled = false;

export function clearCubeMaps(): void {
  isEnabled = false;
}

export function useEnvironment(maps: usize): void {
  isEnabled = true;
  for (let level = 0; level < LEVELS; level++) levelAddresses[level] = maps + usize(levelOffset(level));
}

/** @inline */
export function hasEnvironment(): bool {
  return isEnabled;
}

/** E / π: the cosine-weighted mean radiance about N. That is the last level, since D is constant at roughness 1. */
export function irradiance(N: Vec3, out: Vec3): void {
  toCubeCoordinates(N, faceUv);
  sampleLevel(faceUv, isplat(LEVELS - 1), out);
  out.setScaled(out.x, out.y, out.z, splat(intensity));
}

/** The radiance about R, prefiltered for a perceptual roughness. `out` may be `R`. */
export function prefilteredRadiance(R: Vec3, roughness: v128, out: Vec3): void {
  toCubeCoordinates(R, faceUv);
  // Snapping to a level saves the second lookup for half of all roughnesses, with no visible difference.
  const level = madd(saturate(roughness), splat(f32(LEVELS - 1)), splat(LEVEL_SNAP));
  const fine = floor(level);
  const t = saturate(times(sub(sub(level, fine), splat(2 * LEVEL_SNAP)), 1 / (1 - 2 * LEVEL_SNAP)));
  sampleLevel(faceUv, toInt(fine), out);
  if (anyTrue(t)) {
    sampleLevel(faceUv, imin(iadd(toInt(fine), isplat(1)), isplat(LEVELS - 1)), coarse);
    out.set(mix(out.x, coarse.x, t), mix(out.y, coarse.y, t), mix(out.z, coarse.z, t));
  }
  out.setScaled(out.x, out.y, out.z, splat(intensity));
}

/** From [−0.5, 0.5] to [0, 1). NaN becomes 0. @inline */
function toFaceUv(t: v128): v128 {
  return min(splat(ALMOST_ONE), max(ZERO, add(t, splat(0.5))));
}

/** Writes (face, u, v) for a direction in world space. @inline */
function toCubeCoordinates(direction: Vec3, out: Vec3): void {
  const x = direction.dotVector(xAxis);
  const y = direction.dotVector(yAxis);
  const z = direction.dotVector(zAxis);
  const isX = ge(abs(x), max(abs(y), abs(z)));
  const isY = ge(abs(y), abs(z));
  const major = select(isX, x, select(isY, y, z));
  const scale = div(splat(0.5), abs(major));
  out.set(
    add(select(isX, ZERO, select(isY, splat(2), splat(4))), and(lt(major, ZERO), ONE)),
    toFaceUv(mul(select(isX, y, x), scale)),
    toFaceUv(mul(select(or(isX, isY), z, y), scale)),
  );
}

/** @inline */
function bilinear(texel: usize, rowBytes: i32, du: v128, dv: v128): v128 {
  const next = texel + usize(rowBytes);
  const upper = mix(v128.load(texel), v128.load(texel, TEXEL_BYTES), du);
  return mix(upper, mix(v128.load(next), v128.load(next, TEXEL_BYTES), du), dv);
}

/** A bilinear sample at (face, u, v). Each lane has its own level. @inline */
function sampleLevel(coordinates: Vec3, level: v128, out: Vec3): void {
  const size = toFloat(and(i8x16.swizzle(FACE_SIZES, level), isplat(0xff)));
  const rowTexels = add(size, ONE);
  const u = mul(coordinates.y, size);
  const v = mul(coordinates.z, size);
  const column = floor(u);
  const row = floor(v);
  const du = sub(u, column);
  const dv = sub(v, row);
  const rowBytes = toInt(times(rowTexels, f32(TEXEL_BYTES)));
  const offset = toInt(times(madd(madd(coordinates.x, rowTexels, row), rowTexels, column), f32(TEXEL_BYTES)));
  out.gather(
    bilinear(levelAddresses[intX(level)] + intX(offset), intX(rowBytes), splatX(du), splatX(dv)),
    bilinear(levelAddresses[intY(level)] + intY(offset), intY(rowBytes), splatY(du), splatY(dv)),
    bilinear(levelAddresses[intZ(level)] + intZ(offset), intZ(rowBytes), splatZ(du), splatZ(dv)),
    bilinear(levelAddresses[intW(level)] + intW(offset), intW(rowBytes), splatW(du), splatW(dv)),
  );
}
