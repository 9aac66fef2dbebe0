/** Blend shapes at their weights, and skins at their bones' transforms. */

import { type Blend, Influences } from "../../mesh/skin.js";
import { IDENTITY, multiply } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import type { Document, FbxObject } from "./document.js";
import { DualQuaternions } from "./dual-quaternions.js";
import { geometricTransform, type Placement } from "./nodes.js";
import { asText, child, children, childText, type FbxRecord, finite, type NumberArray } from "./record.js";

const FULL_PERCENT = 100;

export function applyShapes(document: Document, geometry: FbxObject, positions: NumberArray): void {
  const addShape = (shape: FbxRecord, weight: number): void => {
    if (weight === 0 || !Number.isFinite(weight)) return;
    const [vertices, offsets] = [document.array(shape, "Indexes"), document.array(shape, "Vertices")];
    for (let at = 0; at < Math.min(3 * vertices.length, offsets.length); at++) {
      positions[3 * vertices[Math.floor(at / 3)] + (at % 3)] += weight * offsets[at];
    }
  };
  // Before version 7000 shapes lie in the mesh, and each one's weight is a property of its name.
  for (const shape of children(geometry.record, "Shape")) {
    addShape(shape, geometry.properties.number(asText(shape.values[0]), 0) / FULL_PERCENT);
  }
  for (const deformer of new Set(geometry.connected("Deformer", "BlendShape"))) {
    for (const channel of deformer.connected("Deformer", "BlendShapeChannel")) {
      const stated = channel.properties.own("DeformPercent") ?? child(channel.record, "DeformPercent")?.values;
      const percent = finite(stated?.[0], 0);
      const shapes = channel.connected("Geometry");
      if (percent === 0 || shapes.length === 0) continue;
      const fullWeights = document.array(channel.record, "FullWeights");
      const fullAt = (index: number): number => (index < 0 ? 0 : fullWeights[index] || FULL_PERCENT);
      // The channel passes through its shapes in turn, and reaches each at that shape's full weight.
      let upper = 0;
      while (upper < shapes.length - 1 && fullAt(upper) < percent) upper++;
      const share = (percent - fullAt(upper - 1)) / (fullAt(upper) - fullAt(upper - 1));
      addShape(shapes[upper].record, share);
      if (upper > 0) addShape(shapes[upper - 1].record, 1 - share);
    }
  }
}

/** The bones' pull on each vertex, from the geometry's space to the file's. */
export function readSkin(
  document: Document,
  skin: FbxObject,
  node: FbxObject,
  vertexCount: number,
  placements: Map<FbxObject, Placement>,
): Blend {
  const geometric = geometricTransform(node);
  const influences = new Influences(vertexCount, multiply(placements.get(node)?.world ?? IDENTITY, geometric));
  const type = childText(skin.record, "SkinningType");
  const dual = type === "DualQuaternion" || type === "Blend" ? new DualQuaternions(vertexCount) : undefined;
  for (const cluster of skin.connected("Deformer", "Cluster")) {
    // In the file, unlike in the SDK, Transform goes from the mesh's node to the bone, as they were when bound.
    const toBone = document.array(cluster.record, "Transform");
    const bone = placements.get(cluster.connected("Model")[0]);
    if (!bone || toBone.length !== 16) continue;
    const joint: Matrix = multiply(bone.world, multiply([...toBone], geometric));
    const [vertices, weights] = [document.array(cluster.record, "Indexes"), document.array(cluster.record, "Weights")];
    for (let at = 0; at < vertices.length; at++) influences.add(vertices[at], joint, weights[at]);
    dual?.add(joint, vertices, weights);
  }
  if (!dual) return influences.blend;
  const shares = dualShares(document, skin, type, vertexCount);
  return (matrix, vertex) => {
    influences.blend(matrix, vertex);
    const rigid = dual.matrix(vertex);
    if (rigid) for (let cell = 0; cell < 15; cell++) matrix[cell] += shares[vertex] * (rigid[cell] - matrix[cell]);
  };
}

/** How far each vertex goes from linear to dual quaternion skinning. */
function dualShares(document: Document, { record }: FbxObject, type: string, vertexCount: number): Float32Array {
  const shares = new Float32Array(vertexCount);
  if (type === "DualQuaternion") return shares.fill(1);
  const weights = document.array(record, "BlendWeights");
  for (const [at, vertex] of document.array(record, "Indexes").entries()) shares[vertex] = weights[at] || 0;
  return shares;
}
