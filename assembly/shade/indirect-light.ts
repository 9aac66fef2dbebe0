// The light that comes from all round: the environment's, and the ambient lights', which is the same from every side.
import { splatX, splatY, splatZ } from "../math/lanes";
import { add, differenceOfProducts, mul, ONE, sub, times } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { ambientLight } from "../scene/light";
import { hasEnvironment, irradiance, prefilteredRadiance } from "./environment";

/** @inline */
function addAmbient(out: Vec3): void {
  if (hasEnvironment()) out.add(splatX(ambientLight), splatY(ambientLight), splatZ(ambientLight));
  else out.splat(ambientLight);
}

/** What a white matte surface facing N shows. */
export function indirectIrradiance(N: Vec3, out: Vec3): void {
  if (hasEnvironment()) irradiance(N, out);
  addAmbient(out);
}

/** What comes from round the direction in `out`. */
export function indirectRadiance(roughness: v128, out: Vec3): void {
  if (hasEnvironment()) prefilteredRadiance(out, roughness, out);
  addAmbient(out);
}

/** Sets the middle of the reflected lobe: the mirror direction, leaning toward the normal as the surface roughens. @inline */
export function specularDominantDirection(N: Vec3, V: Vec3, roughness: v128, out: Vec3): void {
  const alpha = mul(roughness, roughness);
  const lean = mul(alpha, alpha);
  const mirror = sub(ONE, lean);
  const alongN = add(mul(times(N.dot(V), 2), mirror), lean);
  out.setNormalized(
    differenceOfProducts(N.x, alongN, V.x, mirror),
    differenceOfProducts(N.y, alongN, V.y, mirror),
    differenceOfProducts(N.z, alongN, V.z, mirror),
  );
}
