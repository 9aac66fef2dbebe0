// Specular anti-aliasing for geometry: the variance of the interpolated normal, from its screen-space derivatives.
import { Triples } from "../math/arrays";
import { xOf } from "../math/lanes";
import { add, and, anyTrue, dot3, gt, lt, madd, min, mul, splat, sub, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { renderOptions } from "../scene/options";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Batch, Packet } from "./batch";
import { gatherEdges, hasTriangles } from "./corners";
import { differentiate } from "./differentials";
import { hasClearcoat, widenClearcoat } from "./pbr/clearcoat";
import { hasUniformInputs } from "./pbr/inputs";
import { antialiasesSpecular, CURVATURE_SHARE, MAX_WIDENED_ROUGHNESS, widen } from "./specular-antialiasing";

/** The variance of a box, in its width squared. */
const BOX_VARIANCE: f32 = 1.0 / 12;
/** Less than this is lost beside even a mirror's α², which is 6e-6. */
const MIN_VARIANCE: f32 = 1e-7;

/** The normal at the first corner, and its change along the two edges from there. */
const n0 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const n1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const n2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const b1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const b2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** Widens the highlights of curved triangles by how far their normal turns across each fragment. */
export function widenByCurvature(batch: Batch, view: View): void {
  const material = batch.material;
  if (!antialiasesSpecular(material) || material.isLineOrPoint || renderOptions.lightsPerFaceOrVertex) return;
  const isRough = hasUniformInputs(material) && xOf(batch.first.roughness) >= MAX_WIDENED_ROUGHNESS;
  if (isRough && !hasClearcoat(material)) return;
  // A sample that is shaded by itself is half as wide as its cell.
  const isQuarterCell = renderOptions.shadesEverySample && view.grid.samplesPerPixel > 1;
  const boxVariance: f32 = isQuarterCell ? BOX_VARIANCE / 4 : BOX_VARIANCE;
  let gathered = i32x4.splat(-1);
  let overTriangle = ZERO;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    if (!hasClearcoat(material) && !anyTrue(lt(packet.roughness, splat(MAX_WIDENED_ROUGHNESS)))) continue;
    if (!hasTriangles(packet, gathered)) overTriangle = triangleVariance(packet);
    gathered = packet.triangles;
    if (!anyTrue(overTriangle)) continue;
    differentiate(packet, view, b1, b2);
    const overBox = times(add(turnSquared(b1.y, b2.y), turnSquared(b1.z, b2.z)), boxVariance);
    // A fragment is no larger than its triangle, which may be tiny, or seen edge-on.
    const variance = times(min(overTriangle, overBox), CURVATURE_SHARE);
    packet.roughness = widen(packet.roughness, variance);
    if (hasClearcoat(material)) widenClearcoat(packet, variance);
  }
}

/** Gathers the normals, and gives their variance over each whole triangle: exactly 0 if it is flat. @inline */
function triangleVariance(packet: Packet): v128 {
  gatherEdges<Triples>(world.normals, packet, n0, n1, n2);
  const variance = times(sub(add(n1.dot(n1), n2.dot(n2)), n1.dot(n2)), 1.0 / 18);
  return and(variance, gt(variance, splat(MIN_VARIANCE)));
}

/** The squared change of the normal, for a step in the barycentrics. @inline */
function turnSquared(db1: v128, db2: v128): v128 {
  const x = madd(n1.x, db1, mul(n2.x, db2));
  const y = madd(n1.y, db1, mul(n2.y, db2));
  const z = madd(n1.z, db1, mul(n2.z, db2));
  return dot3(x, y, z, x, y, z);
}
