import { materials } from "../scene/material";
import { Parameter } from "../scene/pbr";

export { Parameter, Slot } from "../scene/pbr";

/** For a `pbr` material. A scalar is (x, 0, 0). */
export function setParameter(index: i32, parameter: Parameter, x: f32, y: f32, z: f32): void {
  materials[index].pbr.set(parameter, f32x4(x, y, z, 0));
}

/** Asks for the raster engines' glass: a tinted layer, in place of refracted rays. */
export function setBlendedGlass(index: i32): void {
  materials[index].isBlendedGlass = true;
}
