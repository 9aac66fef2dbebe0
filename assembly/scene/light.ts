import { create } from "../math/arena";
import { List } from "../math/arrays";
import { add, ZERO } from "../math/simd";
import { directionOf } from "../math/vector";

export enum LightKind {
  Directional,
  Point,
}

@unmanaged
export class Light {
  /** Colour times intensity. */
  I: v128;
  /** The unit vector toward a directional light, or where a point light is. */
  place: v128;
  /** The constant, linear and quadratic coefficients. */
  attenuation: v128;
  kind: LightKind;
}

export let lights: List<Light> = changetype<List<Light>>(0);
export let ambientLight: v128 = ZERO;

export function clearLights(): void {
  lights = create<List<Light>>();
  ambientLight = ZERO;
}

export function addAmbientLight(r: f32, g: f32, b: f32): void {
  ambientLight = add(ambientLight, f32x4(r, g, b, 0));
}

/** (x, y, z) is the way the light travels. */
export function addDirectionalLight(r: f32, g: f32, b: f32, x: f64, y: f64, z: f64): void {
  const light = lights.push();
  light.kind = LightKind.Directional;
  light.I = f32x4(r, g, b, 0);
  light.place = directionOf(-x, -y, -z);
}

export function addPointLight(r: f32, g: f32, b: f32, x: f32, y: f32, z: f32, c: f32, l: f32, q: f32): void {
  const light = lights.push();
  light.kind = LightKind.Point;
  light.I = f32x4(r, g, b, 0);
  light.place = f32x4(x, y, z, 0);
  light.attenuation = f32x4(c, l, q, 0);
}
