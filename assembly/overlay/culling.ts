import { triangleNormal } from "../geometry/face";
import { neg, sub } from "../math/simd";
import { dot } from "../math/vector";
import { materials } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";

/** Whether a triangle faces away, and its material shows only front faces. */
export function isCulled(view: View, triangle: i32): bool {
  if (!materials[world.materialOf(triangle)].cullsBackFaces) return false;
  const N = triangleNormal(triangle);
  return dot(N, view.orthographic ? neg(view.forward) : sub(view.eye, world.position(triangle, 0))) < 0;
}
