// Ambient occlusion, as the shader reads it.
import { ONE } from "../math/simd";
import { Vec3 } from "../math/vec3";

export function hasOcclusion(): bool {
  return false;
}

/** The share of ambient light that reaches four visible points, which are at (x, y) in pixels. */
export function occlusionAt(_x: v128, _y: v128, _P: Vec3): v128 {
  return ONE;
}
