// Point clouds in the studio look. Sizing and colouring are done to the instance that was added last.

import { Mesh } from "../geometry/mesh";
import { sizePoints } from "../geometry/point-radii";
import { Floats, values, zeros } from "../math/arrays";
import { withW, yOf } from "../math/lanes";
import { mix, mul, splat } from "../math/simd";
import { materials } from "../scene/material";
import { world } from "../scene/world";

// Both ramps keep clear of black and white, to show on any page. Their numbers are the square roots of linear light.
const HEIGHT_RAMP = memory.data<f32>(
  [0.22, 0.33, 0.66, 1, 0.16, 0.55, 0.68, 1, 0.34, 0.69, 0.48, 1, 0.8, 0.74, 0.3, 1, 0.86, 0.46, 0.25, 1],
  16,
);
const INTENSITY_RAMP = memory.data<f32>(
  [0.24, 0.28, 0.37, 1, 0.38, 0.43, 0.52, 1, 0.53, 0.57, 0.63, 1, 0.68, 0.7, 0.71, 1, 0.84, 0.82, 0.76, 1],
  16,
);
const RAMP_STEPS = 4;

export function useEyeDome(material: i32): void {
  materials[material].hasEyeDome = true;
}

/** Gives the address for a mesh's intensities, one for each uploaded vertex. */
export function reserveIntensities(count: i32): usize {
  return values<f32>(count).address;
}

/** Call it once, after `createWorld`. */
export function reservePointRadii(vertexCount: i32): void {
  world.pointRadii = zeros<f32>(vertexCount);
}

/** Most points lie in the cube with this side, whose lowest corner is (x, y, z). */
export function sizeCloud(x: f32, y: f32, z: f32, side: f32): void {
  sizePoints(world.parts[world.parts.length - 1], f32x4(x, y, z, 0), side);
}

export function colorByHeight(handle: usize, low: f32, high: f32): void {
  for (let vertex = world.vertexCount - changetype<Mesh>(handle).vertexCount; vertex < world.vertexCount; vertex++)
    world.colors[vertex] = colorOnRamp(HEIGHT_RAMP, (yOf(world.positions[vertex]) - low) / (high - low));
}

export function colorByIntensity(handle: usize, intensities: usize, low: f32, high: f32): void {
  const mesh = changetype<Mesh>(handle);
  const colors = world.colors.from(world.vertexCount - mesh.vertexCount);
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
    const intensity = changetype<Floats>(intensities)[mesh.source(vertex)];
    colors[vertex] = colorOnRamp(INTENSITY_RAMP, (intensity - low) / (high - low));
  }
}

/** NaN gets the first colour. @inline */
function colorOnRamp(ramp: usize, fraction: f32): v128 {
  const along: f32 = fraction > 0 ? Mathf.min(fraction, 1) * f32(RAMP_STEPS) : 0;
  const step = min(i32(along), RAMP_STEPS - 1);
  const at = ramp + 16 * usize(step);
  const root = mix(v128.load(at), v128.load(at, 16), splat(along - f32(step)));
  return withW(mul(root, root), 1);
}
