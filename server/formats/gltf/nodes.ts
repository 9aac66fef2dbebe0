import { checkCount, unreadable } from "../../parsing/problems.js";
import { compose, IDENTITY, multiply } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import type { Faults } from "./faults.js";
import { MAX_REPEATED_NODES } from "./limits.js";
import { sceneRoots } from "./scenes.js";
import type { Gltf, GltfNode } from "./schema.js";

/** A mesh, where a node puts it. */
export interface Placement {
  mesh: number;
  matrix: Matrix;
  /** An index. A file with no nodes has none. */
  node?: number;
}

export interface Hierarchy {
  /** The nodes, with the animation's pose applied. */
  nodes: GltfNode[];
  /** For every node, since joints and cameras may lie outside the scene. */
  worlds: Matrix[];
  /** The nodes of the scene that is drawn. */
  inScene: Set<number>;
  placements: Placement[];
}

interface Visit {
  index: number;
  matrix: Matrix;
  isVisible: boolean;
}

/** A file with no nodes shows its meshes. */
export function placeNodes(gltf: Gltf, faults: Faults): Hierarchy {
  const nodes = gltf.nodes.map((node, index) => withValidChildren(node, index, gltf, faults));
  const isChild = new Uint8Array(nodes.length);
  for (const { children } of nodes) for (const child of children) isChild[child] = 1;
  const allRoots = [...nodes.keys()].filter((index) => !isChild[index]);
  const roots = checkTree(nodes, sceneRoots({ ...gltf, nodes }, allRoots, faults), faults);

  const worlds = new Array<Matrix>(nodes.length);
  const visits = walk(nodes, roots, worlds, true);
  walk(nodes, allRoots, worlds, false);
  for (const index of nodes.keys()) {
    if (worlds[index]) continue;
    faults.add(["nodes", "cycle"], () => `nodes[${index}] is in or under a cycle of nodes, so it is left out.`);
    worlds[index] = IDENTITY;
  }

  const placements: Placement[] = nodes.length > 0 ? [] : gltf.meshes.map((_, mesh) => ({ mesh, matrix: IDENTITY }));
  for (const { index, matrix, isVisible } of visits) {
    const { mesh } = nodes[index];
    if (isVisible && mesh !== undefined && faults.isInList(["nodes", index, "mesh"], mesh, gltf.meshes, "meshes")) {
      placements.push({ mesh, matrix, node: index });
    }
  }
  return { nodes, worlds, inScene: new Set(visits.map(({ index }) => index)), placements };
}

/** The node with only those children that exist. */
function withValidChildren(node: GltfNode, index: number, { nodes }: Gltf, faults: Faults): GltfNode {
  if (node.children.length === 0) return node;
  const exists = (child: number, at: number) =>
    faults.isInList(["nodes", index, "children", at], child, nodes, "nodes");
  const children = node.children.filter(exists);
  return children.length === node.children.length ? node : { ...node, children };
}

function withoutRepeatedChildren(node: GltfNode, index: number, faults: Faults): GltfNode {
  const children = node.children.length > 1 ? [...new Set(node.children)] : node.children;
  if (children.length === node.children.length) return node;
  faults.add(["nodes", index, "children"], (path) => `${path} lists a node twice, which is drawn once.`);
  return { ...node, children };
}

/**
 * Gives the listed nodes that are under no other. It refuses a cycle, and counts the copies that nodes with several
 * parents make before any is placed, since a few such nodes can stand for billions. This is Kahn's topological sort.
 */
function checkTree(nodes: GltfNode[], listed: number[], faults: Faults): number[] {
  const reached = new Set(listed);
  const parentsLeft = new Uint32Array(nodes.length);
  for (const index of reached) {
    nodes[index] = withoutRepeatedChildren(nodes[index], index, faults);
    for (const child of nodes[index].children) {
      reached.add(child);
      if (++parentsLeft[child] !== 2) continue;
      faults.add(["nodes", "parents"], () => `nodes[${child}] has several parents, and is drawn under each.`);
    }
  }
  const roots = listed.filter((index) => {
    if (parentsLeft[index] === 0) return true;
    faults.add(["scenes", "child"], () => `nodes[${index}] is both a root and a child, and is drawn as a child.`);
    return false;
  });

  const copies = new Float64Array(nodes.length);
  for (const root of roots) copies[root] = 1;
  const sorted = [...roots];
  let repeats = 0;
  for (const index of sorted) {
    repeats += copies[index] - 1;
    checkCount(repeats, MAX_REPEATED_NODES, "copies of nodes that have several parents", "Give each node one parent.");
    for (const child of nodes[index].children) {
      copies[child] += copies[index];
      if (--parentsLeft[child] === 0) sorted.push(child);
    }
  }
  const stuck = parentsLeft.findIndex((count) => count > 0);
  if (stuck >= 0) throw unreadable(`nodes[${stuck}] is in or under a cycle of nodes.`);
  return roots;
}

/**
 * Fills in `worlds`, each from its node's first visit. It uses a queue, because a chain of nodes can be deeper than the
 * stack.
 */
function walk(nodes: GltfNode[], roots: number[], worlds: Matrix[], revisits: boolean): Visit[] {
  const queue: Visit[] = [];
  const visit = (index: number, parent: Matrix, isParentVisible: boolean): void => {
    if (worlds[index] && !revisits) return;
    const node = nodes[index];
    const matrix = multiply(parent, node.matrix ?? compose(node.translation, node.rotation, node.scale));
    worlds[index] ??= matrix;
    const isVisible = isParentVisible && (node.extensions?.KHR_node_visibility?.visible ?? true);
    queue.push({ index, matrix, isVisible });
  };
  for (const root of roots) visit(root, IDENTITY, true);
  for (const { index, matrix, isVisible } of queue) {
    for (const child of nodes[index].children) visit(child, matrix, isVisible);
  }
  return queue;
}
