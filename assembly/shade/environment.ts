// The light that comes from all round.
import { madd, splat, times } from "../math/simd";
import { Vec3 } from "../math/vec3";

let isLit = false;

export function useEnvironment(isOn: bool): void {
  isLit = isOn;
}

export function hasEnvironment(): bool {
  return isLit;
}

/** The cosine-weighted mean radiance round N. */
export function irradiance(N: Vec3, out: Vec3): void {
  const light = madd(N.y, splat(0.3), splat(0.7));
  out.set(light, light, light);
}

/** The radiance round R, blurred for a perceptual roughness. `out` may be `R`. */
export function radiance(R: Vec3, roughness: v128, out: Vec3): void {
  const light = madd(R.y, madd(times(roughness, -1), splat(0.15), splat(0.45)), splat(0.7));
  out.set(light, light, light);
}
