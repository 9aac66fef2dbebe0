// Image-based lighting: lookups in the prefiltered cube maps. `environment/cube-maps.ts` draws their layout.
import { FACE_SIZES, FACES, LEVELS, levelOffset, TEXEL_BYTES } from "../environment/cube-maps";
import { GREY_TEXEL_BYTES } from "../environment/grey-maps";
import { Values } from "../math/arrays";
import { intW, intX, intY, intZ, splatW, splatX, splatY, splatZ, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import {
  abs,
  add,
  and,
  andNot,
  anyTrue,
  div,
  floor,
  floorToInt,
  ge,
  iadd,
  imin,
  imul,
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
import { intensity, xAxes, yAxes, zAxes } from "../scene/placement";

/** Keeps u and v below 1, so that the bilinear filter stays on the face. */
const ALMOST_ONE: f32 = 0.99999;
/** Within this many levels of a whole level, that level is used alone. */
const LEVEL_SNAP: f32 = 0.25;

const levelAddresses = changetype<Values<usize>>(memory.data(4 * LEVELS, 16));
/** (face, u, v), with u and v in [0, 1). */
const faceUv = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const coarse = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

let isEnabled = false;
let isGrey = false;
/** The first texel of each level, over the number of faces, which makes it fit 16 bits. */
const levelStarts = memory.data(2 * LEVELS, 16);

export function clearCubeMaps(): void {
  isEnabled = false;
}

/** The maps' size tells their layout. */
export function useEnvironment(maps: usize, bytes: i32): void {
  isEnabled = true;
  isGrey = bytes < levelOffset(LEVELS);
  for (let level = 0; level < LEVELS; level++) {
    levelAddresses[level] = maps + usize(levelOffset(level));
    store<u16>(levelStarts + 2 * usize(level), levelOffset(level) / (FACES * TEXEL_BYTES));
  }
}

/** @inline */
export function hasEnvironment(): bool {
  return isEnabled;
}

/** @inline */
export function hasGreyEnvironment(): bool {
  return isEnabled && isGrey;
}

/** E / π: the cosine-weighted mean radiance about N. That is the last level, since D is constant at roughness 1. */
export function irradiance(N: Vec3, out: Vec3): void {
  toCubeCoordinates(N.x, N.y, N.z, faceUv);
  if (isGrey) {
    const grey = sampleGreyLevel(faceUv, isplat(LEVELS - 1));
    out.set(grey, grey, grey);
  } else {
    sampleLevel(faceUv, isplat(LEVELS - 1), out);
  }
  out.setScaled(out.x, out.y, out.z, splat(intensity));
}

/** The radiance about R, prefiltered for a perceptual roughness. `out` may be `R`. */
export function prefilteredRadiance(R: Vec3, roughness: v128, out: Vec3): void {
  toCubeCoordinates(R.x, R.y, R.z, faceUv);
  if (isGrey) {
    const grey = times(greyRadiance(faceUv, roughness), intensity);
    out.set(grey, grey, grey);
    return;
  }
  const level = levelFor(roughness);
  const t = coarserShare(level);
  sampleLevel(faceUv, floorToInt(level), out);
  if (anyTrue(t)) {
    sampleLevel(faceUv, coarserLevel(level), coarse);
    out.setMix(out, coarse, t);
  }
  out.setScaled(out.x, out.y, out.z, splat(intensity));
}

/** The same for a grey environment, at (face, u, v), and before its intensity. @inline */
export function greyRadiance(coordinates: Vec3, roughness: v128): v128 {
  const level = levelFor(roughness);
  const t = coarserShare(level);
  const fine = sampleGreyLevel(coordinates, floorToInt(level));
  return anyTrue(t) ? mix(fine, sampleGreyLevel(coordinates, coarserLevel(level)), t) : fine;
}

/** Its whole part is the finer of the two levels to blend. @inline */
function levelFor(roughness: v128): v128 {
  return madd(saturate(roughness), splat(f32(LEVELS - 1)), splat(LEVEL_SNAP));
}

/** Snapping to a level saves the second lookup for half of all roughnesses, with no visible difference. @inline */
function coarserShare(level: v128): v128 {
  return saturate(times(sub(sub(level, floor(level)), splat(2 * LEVEL_SNAP)), 1 / (1 - 2 * LEVEL_SNAP)));
}

/** @inline */
function coarserLevel(level: v128): v128 {
  return imin(iadd(floorToInt(level), isplat(1)), isplat(LEVELS - 1));
}

/** From [−0.5, 0.5] to [0, 1). NaN becomes 0. @inline */
function toFaceUv(t: v128): v128 {
  return min(splat(ALMOST_ONE), max(ZERO, add(t, splat(0.5))));
}

/** Writes (face, u, v) for a direction in world space, of any length. @inline */
export function toCubeCoordinates(worldX: v128, worldY: v128, worldZ: v128, out: Vec3): void {
  const x = xAxes.dot3(worldX, worldY, worldZ);
  const y = yAxes.dot3(worldX, worldY, worldZ);
  const z = zAxes.dot3(worldX, worldY, worldZ);
  const maxYz = max(abs(y), abs(z));
  const isX = ge(abs(x), maxYz);
  const isXOrY = or(isX, ge(abs(y), abs(z)));
  const isNegative = lt(select(isX, x, select(isXOrY, y, z)), ZERO);
  const scale = div(splat(0.5), max(abs(x), maxYz));
  out.set(
    add(add(andNot(splat(2), isX), andNot(splat(2), isXOrY)), and(isNegative, ONE)),
    toFaceUv(mul(select(isX, y, x), scale)),
    toFaceUv(mul(select(isXOrY, z, y), scale)),
  );
}

/** @inline */
function faceSizes(level: v128): v128 {
  return toFloat(and(i8x16.swizzle(FACE_SIZES, level), isplat(0xff)));
}

/** A bilinear sample of a grey environment at (face, u, v). Each lane has its own level. @inline */
export function sampleGreyLevel(coordinates: Vec3, level: v128): v128 {
  const size = faceSizes(level);
  const rowTexels = add(size, ONE);
  // Picks the two bytes of each lane's level. An index of 0x80 gives a zero byte.
  const start = i8x16.swizzle(v128.load(levelStarts), iadd(imul(level, isplat(0x0202)), isplat(0x80800100)));
  const u = mul(coordinates.y, size);
  const v = mul(coordinates.z, size);
  const column = floor(u);
  const row = floor(v);
  const texel = madd(madd(coordinates.x, rowTexels, row), rowTexels, madd(toFloat(start), splat(f32(FACES)), column));
  const address = iadd(toInt(times(texel, f32(GREY_TEXEL_BYTES))), isplat(i32(levelAddresses[0])));
  const a = v128.load(intX(address));
  const b = v128.load(intY(address));
  const c = v128.load(intZ(address));
  const d = v128.load(intW(address));
  const dv = sub(v, row);
  return mix(mix(xsOf(a, b, c, d), ysOf(a, b, c, d), dv), mix(zsOf(a, b, c, d), wsOf(a, b, c, d), dv), sub(u, column));
}

/** @inline */
function bilinear(texel: usize, rowBytes: i32, du: v128, dv: v128): v128 {
  const next = texel + usize(rowBytes);
  const upper = mix(v128.load(texel), v128.load(texel, TEXEL_BYTES), du);
  return mix(upper, mix(v128.load(next), v128.load(next, TEXEL_BYTES), du), dv);
}

/** A bilinear sample at (face, u, v). Each lane has its own level. @inline */
function sampleLevel(coordinates: Vec3, level: v128, out: Vec3): void {
  const size = faceSizes(level);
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
