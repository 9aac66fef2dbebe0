// Indirect light: the environment plus the ambient lights, which are the same in every direction.
import { Records, Vectors } from "../math/arrays";
import { splatX, splatY, splatZ } from "../math/lanes";
import { add, differenceOfProducts, madd, mix, mul, ONE, saturate, splat, sub, times } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { ambientLight } from "../scene/light";
import { Engine, renderOptions } from "../scene/options";
import { intensity } from "../scene/placement";
import { Packet } from "./batch";
import {
  greyRadiance,
  hasEnvironment,
  hasGreyEnvironment,
  irradiance,
  prefilteredRadiance,
  toCubeCoordinates,
} from "./environment";

/**
 * The ray tracer follows reflections with rays up to these roughnesses, and less and less over `FADE` more. Rougher ones
 * are shadowed as diffuse light is, which has no noise, and hardly shows in a dielectric's faint reflection.
 */
const TRACED_METAL_ROUGHNESS: f32 = 0.5;
const TRACED_DIELECTRIC_ROUGHNESS: f32 = 0.25;
const FADE: f32 = 0.15;

/** Whether packets have a `visibility` and a `bounced`. @inline */
export function environmentCastsShadows(): bool {
  return renderOptions.engine === Engine.Raytrace && renderOptions.hasShadows && hasEnvironment();
}

/** The share of a specular lobe that the ray tracer follows with rays. @inline */
export function tracedShare(roughness: v128, metallic: v128): v128 {
  const limit = mix(splat(TRACED_DIELECTRIC_ROUGHNESS), splat(TRACED_METAL_ROUGHNESS), metallic);
  return saturate(madd(sub(limit, roughness), splat(1 / FADE), ONE));
}

/** Shadows a share of the environment's part of `light`, which is indirect light on the visible side. */
export function shadowEnvironment(packet: Packet, share: v128, light: Vec3): void {
  light.set(
    shadowed(light.x, splatX(ambientLight), packet.visibility.x, packet.bounced.x, share),
    shadowed(light.y, splatY(ambientLight), packet.visibility.y, packet.bounced.y, share),
    shadowed(light.z, splatZ(ambientLight), packet.visibility.z, packet.bounced.z, share),
  );
}

/** @inline */
function shadowed(light: v128, ambient: v128, visibility: v128, bounced: v128, share: v128): v128 {
  return madd(madd(sub(light, ambient), sub(visibility, ONE), bounced), share, light);
}

/** Adds the ambient lights to the environment light in `out`. With no environment, overwrites `out`. @inline */
function addAmbient(out: Vec3): void {
  if (hasEnvironment()) out.add(splatX(ambientLight), splatY(ambientLight), splatZ(ambientLight));
  else out.splat(ambientLight);
}

/** E / π: the radiance of a white Lambertian surface with normal N. */
export function indirectIrradiance(N: Vec3, out: Vec3): void {
  if (hasEnvironment()) irradiance(N, out);
  addAmbient(out);
}

/** Replaces the direction in `out` with the prefiltered radiance from that direction. */
export function indirectRadiance(roughness: v128, out: Vec3): void {
  if (hasEnvironment()) prefilteredRadiance(out, roughness, out);
  addAmbient(out);
}

/** The same for several directions, each with its own roughness. */
export function indirectRadiances(count: i32, roughnesses: Vectors, out: Records<Vec3>): void {
  if (!hasGreyEnvironment()) {
    for (let i = 0; i < count; i++) indirectRadiance(roughnesses[i], out[i]);
    return;
  }
  const brightness = intensity;
  const ambient = ambientLight;
  for (let i = 0; i < count; i++) toCubeCoordinates(out[i].x, out[i].y, out[i].z, out[i]);
  for (let i = 0; i < count; i++) {
    const grey = times(greyRadiance(out[i], roughnesses[i]), brightness);
    out[i].set(add(grey, splatX(ambient)), add(grey, splatY(ambient)), add(grey, splatZ(ambient)));
  }
}

/** The centre of the specular lobe: normalize(mix(R, N, α²)), where R = 2 (N·V) N − V. @inline */
export function specularDominantDirection(N: Vec3, V: Vec3, roughness: v128, out: Vec3): void {
  const alpha = mul(roughness, roughness);
  const alpha2 = mul(alpha, alpha);
  const weightR = sub(ONE, alpha2);
  const weightN = add(mul(times(N.dot(V), 2), weightR), alpha2);
  out.setNormalized(
    differenceOfProducts(N.x, weightN, V.x, weightR),
    differenceOfProducts(N.y, weightN, V.y, weightR),
    differenceOfProducts(N.z, weightN, V.z, weightR),
  );
}
