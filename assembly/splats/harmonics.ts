// A splat's colour as it changes with the direction of view: real spherical harmonics, with the signs of Kerbl et al.

import { Floats, Vectors } from "../math/arrays";
import { add, madd, mul, splat, sub, times } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { Splats } from "../scene/splats";

const MAX_HARMONICS = 15;

/** The harmonics above degree 0, for four directions. */
const Y = changetype<Vectors>(memory.data(16 * MAX_HARMONICS, 16));

/** Finds the first `count` harmonics of four unit vectors, for `addHarmonics`. */
export function evaluateBasis(direction: Vec3, count: i32): void {
  const x = direction.x;
  const y = direction.y;
  const z = direction.z;
  Y[0] = times(y, -0.48860251);
  Y[1] = times(z, 0.48860251);
  Y[2] = times(x, -0.48860251);
  if (count === 3) return;

  const xx = mul(x, x);
  const yy = mul(y, y);
  const zz = mul(z, z);
  const radial = add(xx, yy);
  Y[3] = times(mul(x, y), 1.09254843);
  Y[4] = times(mul(y, z), -1.09254843);
  Y[5] = times(sub(add(zz, zz), radial), 0.31539157);
  Y[6] = times(mul(x, z), -1.09254843);
  Y[7] = times(sub(xx, yy), 0.54627422);
  if (count === 8) return;

  Y[8] = times(mul(y, sub(times(xx, 3), yy)), -0.59004359);
  Y[9] = times(mul(mul(x, y), z), 2.89061144);
  Y[10] = times(mul(y, sub(times(zz, 4), radial)), -0.4570458);
  Y[11] = times(mul(z, sub(add(zz, zz), times(radial, 3))), 0.37317633);
  Y[12] = times(mul(x, sub(times(zz, 4), radial)), -0.4570458);
  Y[13] = times(mul(z, sub(xx, yy)), 1.44530572);
  Y[14] = times(mul(x, sub(xx, times(yy, 3))), -0.59004359);
}

/** Adds a splat's harmonics to its colour, in the direction that `evaluateBasis` had in `lane`. @inline */
export function addHarmonics(color: v128, splats: Splats, index: i32, lane: i32): v128 {
  const count = splats.harmonicCount;
  const basis = changetype<Floats>(Y).from(lane);
  if (splats.harmonics.exists) {
    const harmonics = splats.harmonics;
    for (let k = 0, first = index * count; k < count; k++)
      color = madd(harmonics[first + k], splat(basis[4 * k]), color);
    return color;
  }
  const codebook = splats.codebook;
  for (let k = 0, codes = splats.harmonicCodes.from(3 * index * count); k < count; k++, codes = codes.from(3)) {
    const red = v128.load_zero<f32>(codebook.addressOf(codes[0]));
    const redAndGreen = v128.load_lane<f32>(codebook.addressOf(codes[1]), red, 1);
    color = madd(v128.load_lane<f32>(codebook.addressOf(codes[2]), redAndGreen, 2), splat(basis[4 * k]), color);
  }
  return color;
}
