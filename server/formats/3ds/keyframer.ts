/** The keyframer's nodes, which place meshes in a hierarchy. Each is posed at its first keys. */

import type { TreeNode } from "../../mesh/node-tree.js";
import { cached } from "../../parsing/cached.js";
import type { Cursor } from "../../parsing/cursor.js";
import { checkNames, unreadable } from "../../parsing/problems.js";
import { axisRotation, determinant, IDENTITY, invert, multiply, scaling, translation } from "../../scene/matrix.js";
import type { Matrix, Part, Vec3 } from "../../scene/model.js";
import { children, readName, readVector } from "./chunks.js";

/** Nodes of lights and cameras lie between the first and the last, and may be parents too. */
const [FIRST_NODE, MESH_NODE, LAST_NODE] = [0xb001, 0xb002, 0xb007];
const [HEADER, PIVOT, POSITION, ROTATION, SCALE, NODE_ID] = [0xb010, 0xb013, 0xb020, 0xb021, 0xb022, 0xb030];
const [NO_PARENT, HIDDEN] = [0xffff, 0x800];
const TRACK_HEADER_BYTES = 10;
/** A key has a bit for each of tension, continuity, bias, and easing in and out. */
const SPLINE_BITS = 5;

export interface KeyNode {
  id: number;
  parent: number;
  meshName?: string;
  isHidden: boolean;
  pivot: Vec3;
  /** Absent if it has no keys. */
  matrix?: Matrix;
}

export interface Placeable {
  name: string;
  matrix: Matrix;
  parts: Part[];
}

export function readNodes(keyframer: Cursor, nodes: KeyNode[]): void {
  for (const [kind, chunk] of children(keyframer)) {
    if (kind < FIRST_NODE || kind > LAST_NODE) continue;
    checkNames(nodes.push(readNode(chunk, kind === MESH_NODE, nodes.length)), "nodes");
  }
}

function readNode(chunk: Cursor, isMesh: boolean, order: number): KeyNode {
  const node: KeyNode = { id: order, parent: NO_PARENT, isHidden: false, pivot: [0, 0, 0] };
  const pose: Matrix[] = [];
  for (const [id, content] of children(chunk)) {
    if (id === NODE_ID) node.id = content.uint16();
    else if (id === PIVOT) node.pivot = readVector(content);
    else if (id === HEADER) {
      const name = readName(content);
      if (isMesh) node.meshName = name;
      node.isHidden = (content.uint32() & HIDDEN) !== 0;
      node.parent = content.uint16();
    } else if (id === POSITION && findFirstKey(content)) pose[0] = translation(readVector(content));
    else if (id === SCALE && findFirstKey(content)) pose[2] = scaling(readVector(content));
    else if (id === ROTATION && findFirstKey(content)) {
      const clockwise = content.float();
      pose[1] = axisRotation(readVector(content), (-clockwise * 180) / Math.PI);
    }
  }
  if (pose.length > 0) node.matrix = pose.reduce((outer, inner) => multiply(outer, inner));
  return node;
}

/** Moves to the first key's value, if there is one. */
function findFirstKey(track: Cursor): boolean {
  track.skip(TRACK_HEADER_BYTES);
  if (track.uint32() === 0) return false;
  track.skip(4);
  const flags = track.uint16();
  for (let bit = 0; bit < SPLINE_BITS; bit++) if (flags & (1 << bit)) track.skip(4);
  return true;
}

/** A mesh that no node with keys names stays where its vertices are. */
export function buildTree(nodes: KeyNode[], meshes: Placeable[]): TreeNode {
  const trees = nodes.map(({ matrix }) => ({ matrix, children: [] as TreeNode[] }));
  const byId = new Map(nodes.map(({ id }, at) => [id, trees[at]]));
  const root = { children: [] as TreeNode[] };
  const unplaced = new Set(meshes);
  const nextNamed = meshFinder(meshes);
  for (const [at, node] of nodes.entries()) {
    const parent = node.parent === NO_PARENT || node.parent === node.id ? undefined : byId.get(node.parent);
    (parent ?? root).children.push(trees[at]);
    const mesh = nextNamed(node.meshName);
    const matrix = mesh && node.matrix && toNodeSpace(mesh.matrix, node.pivot);
    if (mesh && (matrix || node.isHidden)) unplaced.delete(mesh);
    if (matrix && !node.isHidden) trees[at].children.push({ matrix, parts: mesh.parts });
  }
  const reached = new Set<TreeNode>([root]);
  for (const tree of reached) for (const child of tree.children ?? []) reached.add(child);
  if (!trees.every((tree) => reached.has(tree))) throw unreadable("A node of the keyframer is its own ancestor.");
  for (const { parts } of unplaced) root.children.push({ parts });
  return root;
}

/** Names are cut to ten characters, so several meshes may share one. Nodes then take them in turn. */
function meshFinder(meshes: Placeable[]): (name?: string) => Placeable | undefined {
  const byName = new Map<string | undefined, { meshes: Placeable[]; uses: number }>();
  for (const mesh of meshes) cached(byName, mesh.name, () => ({ meshes: [], uses: 0 })).meshes.push(mesh);
  return (name) => {
    const named = byName.get(name);
    return named?.meshes[named.uses++ % named.meshes.length];
  };
}

/** A mirrored mesh's matrix holds a flip of its own x, which its node's keys leave out. */
function toNodeSpace(meshMatrix: Matrix, [x, y, z]: Vec3): Matrix | undefined {
  const inverse = invert(meshMatrix);
  const flip = determinant(meshMatrix) < 0 ? scaling([-1, 1, 1]) : IDENTITY;
  return inverse && multiply(translation([-x, -y, -z]), multiply(flip, inverse));
}
