import { IDENTITY, multiply } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import { unreadable } from "../problems.js";
import { type Gltf, type GltfNode, lookUp } from "./schema.js";
import { compose } from "./transforms.js";

/** A mesh, where a node puts it. */
export interface Placement {
  mesh: number;
  matrix: Matrix;
  node?: GltfNode;
}

export interface Hierarchy {
  /** For every node, since joints and cameras may lie outside the scene. */
  worlds: Matrix[];
  /** The nodes of the scene that is drawn. */
  inScene: Set<number>;
  placements: Placement[];
}

/** The default scene, or else the first. A file with no scenes shows its root nodes, and one with no nodes its meshes. */
export function placeNodes(gltf: Gltf): Hierarchy {
  const worlds = new Array<Matrix>(gltf.nodes.length);
  const isChild = new Uint8Array(gltf.nodes.length);
  for (const { children } of gltf.nodes) for (const child of children) isChild[child] = 1;
  const roots = [...gltf.nodes.keys()].filter((index) => !isChild[index]);
  const sceneRoots = gltf.scenes.length > 0 ? lookUp(gltf, "scenes", gltf.scene).nodes : roots;
  const visited = walk(gltf, [...new Set(sceneRoots)], worlds, true);
  walk(gltf, roots, worlds, false);
  const lost = gltf.nodes.findIndex((_, index) => !worlds[index]);
  if (lost >= 0) throw unreadable(`nodes[${lost}] is in or under a cycle of nodes.`);

  const placements = visited.flatMap(({ index, isVisible }): Placement[] => {
    const node = gltf.nodes[index];
    return isVisible && node.mesh !== undefined ? [{ mesh: node.mesh, matrix: worlds[index], node }] : [];
  });
  const loose = gltf.nodes.length > 0 ? [] : gltf.meshes.map((_, mesh) => ({ mesh, matrix: IDENTITY }));
  return { worlds, inScene: new Set(visited.map(({ index }) => index)), placements: [...placements, ...loose] };
}

/** Fills in `worlds`. It uses a queue, because a chain of nodes can be deeper than the stack. */
function walk(
  gltf: Gltf,
  roots: number[],
  worlds: Matrix[],
  isDrawn: boolean,
): { index: number; isVisible: boolean }[] {
  const queue: { index: number; isVisible: boolean }[] = [];
  const visit = (index: number, parent: Matrix, isParentVisible: boolean): void => {
    const node = lookUp(gltf, "nodes", index);
    if (worlds[index] && isDrawn) throw unreadable(`nodes[${index}] is part of a cycle or has two parents.`);
    if (worlds[index]) return;
    worlds[index] = multiply(parent, node.matrix ?? compose(node.translation, node.rotation, node.scale));
    queue.push({ index, isVisible: isParentVisible && (node.extensions?.KHR_node_visibility?.visible ?? true) });
  };
  for (const root of roots) visit(root, IDENTITY, true);
  for (const { index, isVisible } of queue) {
    for (const child of gltf.nodes[index].children) visit(child, worlds[index], isVisible);
  }
  return queue;
}
