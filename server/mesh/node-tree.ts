/** A hierarchy of placed parts, as most formats store a model, and its expansion to a flat list. */

import { checkCount, checkParts, checkTriangles, unreadable } from "../parsing/problems.js";
import { quote } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";
import { IDENTITY, multiply } from "../scene/matrix.js";
import { claimMemory } from "../scene/memory.js";
import type { Matrix, Part } from "../scene/model.js";
import { elementCount } from "./counts.js";

export const MAX_NODE_DEPTH = 1000;
/** Long chains of nodes cost time for each instance, however few parts they end in. */
const MAX_PLACED_NODES = 5_000_000;
/** An estimate of what a part and its matrix take on the heap. */
const PART_BYTES = 256;

/** A node that is the child of several others is drawn once for each. */
export interface TreeNode {
  /** For errors. */
  name?: string;
  /** From the node's space to its parent's. */
  matrix?: Matrix;
  parts?: Part[];
  children?: TreeNode[];
}

/** What a node expands to. */
interface Size {
  parts: number;
  elements: number;
  nodes: number;
  depth: number;
  /** The children that lead to a part. */
  filled: TreeNode[];
}

/** Every placed part. Cycles and whatever is over a limit are refused before anything is expanded. */
export function flattenTree(root: TreeNode, limits: Limits): Part[] {
  const sizes = new Map<TreeNode, Size | undefined>();
  claimMemory(PART_BYTES * measure(root, 0, sizes, limits).parts);
  const parts: Part[] = [];
  const place = (node: TreeNode, parent: Matrix): void => {
    const matrix = within(parent, node.matrix);
    for (const part of node.parts ?? []) parts.push({ ...part, matrix: within(matrix, part.matrix) });
    for (const child of sizes.get(node)?.filled ?? []) place(child, matrix);
  };
  place(root, IDENTITY);
  return parts;
}

/** For a reader's own recursion too. */
export function checkDepth(depth: number): void {
  checkCount(depth, MAX_NODE_DEPTH, "levels of nested nodes", "Flatten the hierarchy.");
}

function within(parent: Matrix, matrix = IDENTITY): Matrix {
  return matrix === IDENTITY ? parent : multiply(parent, matrix);
}

/** A node is in `sizes` with no size while its descendants are measured. */
function measure(node: TreeNode, level: number, sizes: Map<TreeNode, Size | undefined>, limits: Limits): Size {
  const known = sizes.get(node);
  checkDepth(level + (known?.depth ?? 0));
  if (known) return known;
  if (sizes.has(node)) throw unreadable(`${node.name ? `The node ${quote(node.name)}` : "A node"} contains itself.`);
  sizes.set(node, undefined);
  const size: Size = { parts: node.parts?.length ?? 0, elements: 0, nodes: 1, depth: 0, filled: [] };
  for (const { mesh } of node.parts ?? []) size.elements += elementCount(mesh);
  for (const child of node.children ?? []) {
    const { parts, elements, nodes, depth } = measure(child, level + 1, sizes, limits);
    if (parts === 0) continue;
    size.filled.push(child);
    size.parts += parts;
    size.elements += elements;
    size.nodes += nodes;
    size.depth = Math.max(size.depth, depth + 1);
  }
  checkTriangles(size.elements, limits);
  checkParts(size.parts);
  checkCount(size.nodes, MAX_PLACED_NODES, "placed nodes", "Flatten the hierarchy.");
  sizes.set(node, size);
  return size;
}
