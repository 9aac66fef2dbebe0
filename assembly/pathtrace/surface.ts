// From the rays of a batch of paths to the surfaces that they hit, with the stages that the other engines use.

import { mergeVectors } from "../lights/light-sample";
import { Records, Vectors } from "../math/arrays";
import { intW } from "../math/lanes";
import { minInt } from "../math/scalar";
import { anyTrue, lt, max, ONE, splat, sub, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { Reflection } from "../scene/material";
import { Slot } from "../scene/pbr";
import { View } from "../scene/view";
import { Batch, Packet } from "../shade/batch";
import { addEmissiveTexture, mapTextures } from "../shade/mapping";
import { applyNormalMap } from "../shade/normal-map";
import { computePbrInputs } from "../shade/pbr/inputs";
import { interpolateColors, interpolateNormals, intersectTriangles } from "../shade/surface";
import { Path, Quad } from "./path";

/** A shading normal is bent until N·V is about this. */
const MIN_FACING: f32 = 0.01;

const quad = changetype<Quad>(memory.data(offsetof<Quad>(), 16));
const bent = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** Sets P, N, V, the material's inputs, and I to the emitted light. `footprint` sizes the textures' filter. */
export function describeSurfaces(batch: Batch, paths: Records<Path>, keys: Vectors, footprint: View): void {
  const material = batch.material;
  loadRays(batch, paths, keys);
  // A ray that has scattered hits back faces too.
  const cullsBackFaces = material.cullsBackFaces;
  material.cullsBackFaces = false;
  intersectTriangles(batch);
  material.cullsBackFaces = cullsBackFaces;
  interpolateNormals(batch);
  interpolateColors(batch);
  if (material.hasTextures) mapTextures(batch, footprint);
  if (material.reflection === Reflection.Pbr) computePbrInputs(batch);
  if (material.has(Slot.Normal)) applyNormalMap(batch);
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    faceViewer(packet);
    packet.I.splat(material.emissive);
    if (material.reflection === Reflection.Unlit) packet.I.add(packet.color.x, packet.color.y, packet.color.z);
  }
  if (material.has(Slot.Emissive)) addEmissiveTexture(batch);
}

function loadRays(batch: Batch, paths: Records<Path>, keys: Vectors): void {
  for (let first = 0, last = batch.count - 1, packet = batch.first; first <= last; first += 4, packet = packet.next) {
    quad.load(paths, keys, first, batch.count);
    packet.triangles = i32x4(
      intW(keys[first]),
      intW(keys[minInt(first + 1, last)]),
      intW(keys[minInt(first + 2, last)]),
      intW(keys[minInt(first + 3, last)]),
    );
    packet.O.gather(quad.a.O, quad.b.O, quad.c.O, quad.d.O);
    packet.D.gather(quad.a.D, quad.b.D, quad.c.D, quad.d.D);
    packet.ao = ONE;
  }
}

/** Near a silhouette, or with a normal map, N can face away from V, and no lobe is defined there. @inline */
function faceViewer(packet: Packet): void {
  const NoV = packet.N.dot(packet.V);
  const facesAway = lt(NoV, splat(MIN_FACING));
  if (!anyTrue(facesAway)) return;
  bent.setAlong(packet.N, packet.V, max(ZERO, sub(splat(MIN_FACING), NoV)));
  bent.setNormalized(bent.x, bent.y, bent.z);
  mergeVectors(facesAway, bent, packet.N);
}
