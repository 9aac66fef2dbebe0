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
  /** A point or spot light's position. For a directional light, the unit vector toward it, as in OpenGL. */
  position: v128;
  /** The constant, linear and quadratic coefficients. */
  attenuation: v128;
  /** A spot's unit axis, the way the light travels. */
  axis: v128;
  kind: LightKind;
  /** The angle from the axis to the cone's edge, and the width of the penumbra inside it, in radians. */
  angle: f32;
  penumbraAngle: f32;
  /** The penumbra's limits as chords, 2 sin(θ / 2). Cosines would lose precision in a narrow cone. */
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

/** Returns the light's index. */
export function addPointLight(r: f32, g: f32, b: f32, x: f32, y: f32, z: f32, kc: f32, kl: f32, kq: f32): i32 {
  const light = lights.push();
  light.kind = LightKind.Point;
  light.I = f32x4(r, g, b, 0);
  light.position = f32x4(x, y, z, 0);
  light.attenuation = f32x4(kc, kl, kq, 0);
  return lights.length - 1;
}

/** Makes a spot of the point light at `index`. (x, y, z) is its axis, and `angle` is in radians. */
export function setSpotCone(index: i32, x: f64, y: f64, z: f64, angle: f32, penumbra: f32): void {
  const light = lights[index];
  light.kind = LightKind.Spot;
  light.axis = directionOf(x, y, z);
  light.angle = angle;
  light.penumbraAngle = angle * penumbra;
  light.innerChord = chord(angle - light.penumbraAngle);
  light.outerChord = chord(angle);
}

/** Infinite for a cone that covers the whole sphere, so that rounding cannot put a direction outside it. */
function chord(angle: f32): f32 {
  return angle < Mathf.PI ? 2 * Mathf.sin(angle / 2) : Infinity;
}
