// AssemblyScript: opens light sampling to a test. Each call works in one lane, and the others get other inputs.

import { LIGHT_SAMPLE_BYTES, LightSample } from "../../../assembly/lights/light-sample";
import { emitterPdf, escapedLight, sampleLights } from "../../../assembly/lights/lights";
import { splat } from "../../../assembly/math/simd";
import { Vec3 } from "../../../assembly/math/vec3";
import { AlphaMode, materials, Reflection } from "../../../assembly/scene/material";
import { Slot } from "../../../assembly/scene/pbr";
import { world } from "../../../assembly/scene/world";

export * from "../../../assembly/api/environment";
export * from "../../../assembly/api/textures";
export { prepareLights } from "../../../assembly/lights/lights";
export { resetArena } from "../../../assembly/math/arena";
export * from "../../../assembly/scene/light";
export { createMaterials, setAlphaMode, setEmissive, setMaterial } from "../../../assembly/scene/material";
export { createWorld } from "../../../assembly/scene/world";

export const PBR: i32 = Reflection.Pbr;
export const BLEND: i32 = AlphaMode.Blend;
export const EMISSIVE: i32 = Slot.Emissive;

const P = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const N = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const out = changetype<LightSample>(memory.data(LIGHT_SAMPLE_BYTES, 16));

export function setVertex(x: f32, y: f32, z: f32, u: f32, v: f32): void {
  world.positions[world.vertexCount] = f32x4(x, y, z, 0);
  if (world.uvs.exists) world.uvs[world.vertexCount] = f32x4(u, v, u, v);
  world.indices[world.vertexCount] = world.vertexCount;
  world.vertexCount++;
}

/** Makes a part of the vertices since the last. */
export function endPart(material: i32): void {
  const part = world.parts.push();
  part.material = material;
  part.firstTriangle = world.triangleCount;
  while (3 * world.triangleCount < world.vertexCount) world.materialIndices[world.triangleCount++] = material;
  part.endTriangle = world.triangleCount;
}

/** The point is the origin, and faces +y. Returns the address of the `LightSample`. */
export function sample(u1: f32, u2: f32): usize {
  N.splat(f32x4(0, 1, 0, 0));
  sampleLights(P, N, materials[0], f32x4(0.99, 0, u1, 0.5), f32x4(0, 0.99, u2, 0.5), out);
  return changetype<usize>(out);
}

/** Fills the `LightSample` for a ray that escapes, with the radiance as its weight. */
export function escapeAlong(x: f32, y: f32, z: f32): usize {
  out.L.splat(f32x4(x, y, z, 0));
  out.pdf = escapedLight(P, out.L, out.weight);
  return changetype<usize>(out);
}

export function pdfOfHit(x: f32, y: f32, z: f32, triangle: i32, t: f32): f32 {
  out.L.splat(f32x4(x, y, z, 0));
  return f32x4.extract_lane(emitterPdf(P, out.L, i32x4(-1, 0, triangle, -1), splat(t)), 2);
}
