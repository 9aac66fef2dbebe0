// How the environment stands in the world, and how bright it is.
import { splatX, splatY, splatZ } from "../math/lanes";
import { dot3, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";

export let intensity: f32 = 1;
/** The environment's own axes, in the world. */
export let xAxis = ZERO;
export let yAxis = ZERO;
export let zAxis = ZERO;
/** The same, in every lane. */
export const xAxes = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
export const yAxes = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
export const zAxes = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

export function setEnvironmentIntensity(brightness: f32): void {
  intensity = brightness;
}

export function setEnvironmentAxes(x: v128, y: v128, z: v128): void {
  xAxis = x;
  yAxis = y;
  zAxis = z;
  xAxes.splat(x);
  yAxes.splat(y);
  zAxes.splat(z);
}

/** Transforms four directions from the environment's space. @inline */
export function environmentToWorld(x: v128, y: v128, z: v128, out: Vec3): void {
  out.set(
    dot3(x, y, z, splatX(xAxis), splatX(yAxis), splatX(zAxis)),
    dot3(x, y, z, splatY(xAxis), splatY(yAxis), splatY(zAxis)),
    dot3(x, y, z, splatZ(xAxis), splatZ(yAxis), splatZ(zAxis)),
  );
}
