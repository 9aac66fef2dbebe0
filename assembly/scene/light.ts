import { create } from "../math/arena";
import { List } from "../math/arrays";
import { add, ZERO } from "../math/simd";
import { directionOf } from "../math/vector";

export enum LightKind {
  Directional,
  Point,
  Spot,
}

@unmanaged
export class Light {
  /** Colour times intensity. */
  I: v128;
  /** The unit vector toward a directional light, or where a point light is. */
  position: v128;
  /** The constant, linear and quadratic coefficients. */
  attenuation: v128;
  /** A spot's unit axis, the way the light travels. */
  axis: v128;
  kind: LightKind;
  /** Radians from the axis to the cone's edge, and how many of them the light fades over. */
  angle: f32;
  fade: f32;
  /** Where the fading starts and ends, as distances between unit vectors. Cosines would blur a narrow cone. */
  innerChord: f32;
  outerChord: f32;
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
  light.position = directionOf(-x, -y, -z);
}

export function addPointLight(r: f32, g: f32, b: f32, x: f32, y: f32, z: f32, c: f32, l: f32, q: f32): void {
  const light = lights.push();
  light.kind = LightKind.Point;
  light.I = f32x4(r, g, b, 0);
  light.position = f32x4(x, y, z, 0);
  light.attenuation = f32x4(c, l, q, 0);
}

/** Makes a spot of the point light added last. (x, y, z) is its axis, and `angle` is in radians. */
export function narrowToSpot(x: f64, y: f64, z: f64, angle: f32, penumbra: f32): void {
  const light = lights[lights.length - 1];
  light.kind = LightKind.Spot;
  light.axis = directionOf(x, y, z);
  light.angle = angle;
  light.fade = angle * penumbra;
  light.innerChord = chord(angle - light.fade);
  light.outerChord = chord(angle);
}

/** A cone that is open all round has no edge for rounding to fall beyond. */
function chord(angle: f32): f32 {
  return angle < Mathf.PI ? 2 * Mathf.sin(angle / 2) : Infinity;
}
