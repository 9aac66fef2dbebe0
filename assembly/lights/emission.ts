// What a triangle emits, and where.
import { luminance } from "../math/luminance";
import { add, barycentric, madd, splat, sub, ZERO } from "../math/simd";
import { cross, dot, isNonZero } from "../math/vector";
import { Material, Reflection } from "../scene/material";
import { Slot } from "../scene/pbr";
import { world } from "../scene/world";
import { texelAt } from "../shade/sampler";

export function emits(material: Material): bool {
  if (material.reflection === Reflection.Unlit || material.isLineOrPoint) return false;
  return isNonZero(material.emissive) || isNonZero(material.emissiveFactor);
}

export function areaOf(triangle: i32): f32 {
  const a = world.position(triangle, 0);
  const doubled = cross(sub(world.position(triangle, 1), a), sub(world.position(triangle, 2), a));
  return 0.5 * Mathf.sqrt(dot(doubled, doubled));
}

/** @inline */
export function pointOn(triangle: i32, b1: v128, b2: v128): v128 {
  return barycentric(world.position(triangle, 0), world.position(triangle, 1), world.position(triangle, 2), b1, b2);
}

/** Heitz, "A Low-Distortion Map Between Triangle and Square" (2019). Gives b1; swap the arguments for b2. @inline */
export function squareToTriangle(u: f32, v: f32): v128 {
  return splat(u > v ? u - 0.5 * v : 0.5 * u);
}

/** @inline */
export function emissionAt(material: Material, triangle: i32, b1: v128, b2: v128): v128 {
  if (!material.has(Slot.Emissive)) return material.emissive;
  const corners = world.corners(triangle);
  const uvs = barycentric(world.uvs[corners[0]], world.uvs[corners[1]], world.uvs[corners[2]], b1, b2);
  return madd(material.emissiveFactor, texelAt(material.textures[Slot.Emissive], uvs), material.emissive);
}

/** The mean over a grid of `side` × `side` points. */
export function meanLuminance(material: Material, triangle: i32, side: i32): f32 {
  let sum = ZERO;
  for (let i = 0; i < side * side; i++) {
    const u = (f32(i % side) + 0.5) / f32(side);
    const v = (f32(i / side) + 0.5) / f32(side);
    sum = add(sum, emissionAt(material, triangle, squareToTriangle(u, v), squareToTriangle(v, u)));
  }
  return Mathf.max(0, luminance(sum) / f32(side * side));
}
