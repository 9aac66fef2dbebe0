// Indirect light: the environment plus the ambient lights, which are the same in every direction.
import { splatX, splatY, splatZ } from "../math/lanes";
import { add, differenceOfProducts, mul, ONE, sub, times } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { ambientLight } from "../scene/light";
import { hasEnvironment, irradiance, prefilteredRadiance } from "./environment";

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
