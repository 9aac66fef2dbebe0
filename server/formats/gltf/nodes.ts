import { IDENTITY, multiply } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import { unreadable } from "../problems.js";
import type { Accessors } from "./accessors.js";
import { type Gltf, type GltfNode, lookUp } from "./schema.js";

/** A mesh, where a node puts it. */
export interface Placement {
  mesh: number;
  matrix: Matrix;
  node?: GltfNode;
}

/** The meshes of the default scene. A file with no scenes shows its root nodes, and one with no nodes its meshes. */
export function placeMeshes(gltf: Gltf): Placement[] {
  if (gltf.nodes.length === 0) return gltf.meshes.map((_, mesh) => ({ mesh, matrix: IDENTITY }));
  const placements: Placement[] = [];
  const visited = new Set<number>();
  // A queue, not recursion: a chain of nodes can be deeper than the stack.
  const queue = rootNodes(gltf).map((index) => ({ index, parent: IDENTITY }));
  for (const { index, parent } of queue) {
    if (visited.has(index)) throw unreadable(`nodes[${index}] is part of a cycle or has two parents.`);
    visited.add(index);
    const node = lookUp(gltf, "nodes", index);
    const matrix = multiply(parent, node.matrix ?? compose(node.translation, node.rotation, node.scale));
    if (node.mesh !== undefined) placements.push({ mesh: node.mesh, matrix, node });
    for (const child of node.children) queue.push({ index: child, parent: matrix });
  }
  return placements;
}

function rootNodes(gltf: Gltf): number[] {
  if (gltf.scenes.length > 0) return [...new Set(lookUp(gltf, "scenes", gltf.scene).nodes)];
  const children = new Set(gltf.nodes.flatMap((node) => node.children));
  return [...gltf.nodes.keys()].filter((index) => !children.has(index));
}

/** The accessors of EXT_mesh_gpu_instancing, if the node has any. */
export function instanceAccessors({ node }: Placement): number[] {
  const attributes = node?.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {};
  return Object.values(attributes).filter((index) => index !== undefined);
}

export function instanceCount(gltf: Gltf, placement: Placement): number {
  const counts = instanceAccessors(placement).map((index) => lookUp(gltf, "accessors", index).count);
  return counts.length > 0 ? Math.min(...counts) : 1;
}

export function instanceMatrices(gltf: Gltf, placement: Placement, accessors: Accessors): Matrix[] {
  const attributes = placement.node?.extensions?.EXT_mesh_gpu_instancing?.attributes;
  if (!attributes) return [placement.matrix];
  const element = (index: number | undefined, instance: number, fallback: number[]): ArrayLike<number> => {
    const size = fallback.length;
    return index === undefined ? fallback : accessors.floats(index, size).subarray(size * instance);
  };
  return Array.from({ length: instanceCount(gltf, placement) }, (_, instance) => {
    const translation = element(attributes.TRANSLATION, instance, [0, 0, 0]);
    const rotation = element(attributes.ROTATION, instance, [0, 0, 0, 1]);
    return multiply(placement.matrix, compose(translation, rotation, element(attributes.SCALE, instance, [1, 1, 1])));
  });
}

function compose(translation: ArrayLike<number>, quaternion: ArrayLike<number>, scale: ArrayLike<number>): Matrix {
  const [x, y, z, w] = [quaternion[0], quaternion[1], quaternion[2], quaternion[3]];
  // Dividing by the squared length keeps a rounded quaternion a pure rotation.
  const k = 2 / (x * x + y * y + z * z + w * w || 1);
  const axes = [
    [1 - k * (y * y + z * z), k * (x * y + z * w), k * (x * z - y * w), 0],
    [k * (x * y - z * w), 1 - k * (x * x + z * z), k * (y * z + x * w), 0],
    [k * (x * z + y * w), k * (y * z - x * w), 1 - k * (x * x + y * y), 0],
  ];
  const scaled = axes.flatMap((axis, column) => axis.map((value) => value * scale[column]));
  return [...scaled, translation[0], translation[1], translation[2], 1];
}
