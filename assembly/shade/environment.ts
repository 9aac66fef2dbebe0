// The light that comes from all round, looked up in the prefiltered cube maps.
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

/** Keeps a place inside its last cell. */
const ALMOST_ONE: f32 = 0.99999;
/** In levels, to either side of each. */
const PLATEAU: f32 = 0.25;

const starts = changetype<Values<usize>>(memory.data(4 * LEVELS, 16));
/** The face, and the place on it from 0 to 1. */
const place = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const coarse = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

let isLit = false;
let intensity = ONE;
/** The environment's own axes, in the world. */
let xAxis = ZERO;
let yAxis = ZERO;
let zAxis = ZERO;

export function clearEnvironment(): void {
  isLit = false;
}

export function useEnvironment(maps: usize, brightness: f32): void {
  isLit = true;
  intensity = splat(brightness);
  for (let level = 0; level < LEVELS; level++) starts[level] = maps + usize(levelOffset(level));
}

export function setEnvironmentAxes(x: v128, y: v128, z: v128): void {
  xAxis = x;
  yAxis = y;
  zAxis = z;
}

/** @inline */
export function hasEnvironment(): bool {
  return isLit;
}

/** The cosine-weighted mean radiance round N. At a roughness of 1, that is just what the GGX lobe gives. */
export function irradiance(N: Vec3, out: Vec3): void {
  locate(N);
  lookUp(isplat(LEVELS - 1), out);
  out.multiply(intensity, intensity, intensity);
}

/** The radiance round R, blurred for a perceptual roughness. `out` may be `R`. */
export function prefilteredRadiance(R: Vec3, roughness: v128, out: Vec3): void {
  locate(R);
  // Near a level, that level is used alone. It saves a look-up for half of all roughnesses, and the eye cannot tell.
  const level = madd(saturate(roughness), splat(f32(LEVELS - 1)), splat(PLATEAU));
  const fine = floor(level);
  const share = saturate(times(sub(sub(level, fine), splat(2 * PLATEAU)), 1 / (1 - 2 * PLATEAU)));
  lookUp(toInt(fine), out);
  if (anyTrue(share)) {
    lookUp(imin(iadd(toInt(fine), isplat(1)), isplat(LEVELS - 1)), coarse);
    out.set(mix(out.x, coarse.x, share), mix(out.y, coarse.y, share), mix(out.z, coarse.z, share));
  }
  out.multiply(intensity, intensity, intensity);
}

/** NaN becomes 0. @inline */
function withinFace(t: v128): v128 {
  return min(splat(ALMOST_ONE), max(ZERO, add(t, splat(0.5))));
}

/** Sets `place`. @inline */
function locate(direction: Vec3): void {
  const x = direction.dotVector(xAxis);
  const y = direction.dotVector(yAxis);
  const z = direction.dotVector(zAxis);
  const isX = ge(abs(x), max(abs(y), abs(z)));
  const isY = ge(abs(y), abs(z));
  const major = select(isX, x, select(isY, y, z));
  const scale = div(splat(0.5), abs(major));
  place.set(
    add(select(isX, ZERO, select(isY, splat(2), splat(4))), and(lt(major, ZERO), ONE)),
    withinFace(mul(select(isX, y, x), scale)),
    withinFace(mul(select(or(isX, isY), z, y), scale)),
  );
}

/** @inline */
function bilinear(texel: usize, rowBytes: i32, across: v128, down: v128): v128 {
  const next = texel + usize(rowBytes);
  const upper = mix(v128.load(texel), v128.load(texel, TEXEL_BYTES), across);
  return mix(upper, mix(v128.load(next), v128.load(next, TEXEL_BYTES), across), down);
}

/** Each lane's own level, at `place`. @inline */
function lookUp(level: v128, out: Vec3): void {
  const side = toFloat(and(i8x16.swizzle(FACE_SIZES, level), isplat(0xff)));
  const texels = add(side, ONE);
  const u = mul(place.y, side);
  const v = mul(place.z, side);
  const column = floor(u);
  const row = floor(v);
  const across = sub(u, column);
  const down = sub(v, row);
  const rowBytes = toInt(times(texels, f32(TEXEL_BYTES)));
  const at = toInt(times(madd(madd(place.x, texels, row), texels, column), f32(TEXEL_BYTES)));
  out.gather(
    bilinear(starts[intX(level)] + intX(at), intX(rowBytes), splatX(across), splatX(down)),
    bilinear(starts[intY(level)] + intY(at), intY(rowBytes), splatY(across), splatY(down)),
    bilinear(starts[intZ(level)] + intZ(at), intZ(rowBytes), splatZ(across), splatZ(down)),
    bilinear(starts[intW(level)] + intW(at), intW(rowBytes), splatW(across), splatW(down)),
  );
}
