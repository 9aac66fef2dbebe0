import { Vectors } from "../math/arrays";
import { wOf, xOf, yOf } from "../math/lanes";
import { barycentric, splat, sub } from "../math/simd";
import { cross, dot } from "../math/vector";
import { AlphaMode, Material } from "../scene/material";
import { Slot } from "../scene/pbr";
import { world } from "../scene/world";
import { alphaAt } from "./sampler";

/** @inline */
function interpolate(attribute: Vectors, triangle: i32, b1: f32, b2: f32): v128 {
  return barycentric(
    attribute[world.vertex(triangle, 0)],
    attribute[world.vertex(triangle, 1)],
    attribute[world.vertex(triangle, 2)],
    splat(b1),
    splat(b2),
  );
}

/** | b1 | b2 | 0 | 0 | where the ray O + t · D hits a triangle, found as in `surface.ts`. @inline */
export function barycentricsOnRay(triangle: i32, O: v128, D: v128): v128 {
  const p0 = world.position(triangle, 0);
  const e1 = sub(world.position(triangle, 1), p0);
  const e2 = sub(world.position(triangle, 2), p0);
  const q = cross(sub(O, p0), D);
  const nDotD = dot(cross(e1, e2), D);
  return f32x4(-dot(e2, q) / nDotD, dot(e1, q) / nDotD, 0, 0);
}

/** The alpha where a ray hits a triangle, for shadows. */
export function opacityOnRay(material: Material, triangle: i32, O: v128, D: v128): f32 {
  const b = barycentricsOnRay(triangle, O, D);
  const b1 = xOf(b);
  const b2 = yOf(b);
  let alpha = wOf(material.color);
  if (world.colors.exists) alpha *= wOf(interpolate(world.colors, triangle, b1, b2));
  for (let slot = Slot.Color; slot <= Slot.Opacity; slot++) {
    if (material.has(slot)) alpha *= alphaAt(material.textures[slot], interpolate(world.uvs, triangle, b1, b2));
  }
  if (material.alphaMode === AlphaMode.Mask) return alpha >= material.alphaCutoff ? 1 : 0;
  return alpha > 0 ? min<f32>(alpha, 1) : 0;
}
