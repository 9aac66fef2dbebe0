/** Gives each solid the lowest level that puts it above the earlier solids that it overlaps and differs from. */

import { type Box, emptyBox, expandByBox } from "../../scene/box.js";
import { IDENTITY } from "../../scene/matrix.js";

export interface Solid {
  box: Box;
  /** Solids with the same appearance may share a level, since it does not matter which of them shows. */
  appearance: object;
}

/** A bounding volume hierarchy, which also knows the highest level given so far below each node. */
interface Node {
  box: Box;
  parent?: Node;
  children: Node[];
  level: number;
  /** That of all the solids at `level`, if they share one. */
  appearance?: object;
}

const UNASSIGNED = -1;
/** Boxes that overlap by less than this share of their size only touch. */
const TOLERANCE = 1e-5;
const MORTON_BITS = 10;
const AXES = [0, 1, 2];

export function overlapLevels(solids: Solid[]): number[] {
  if (solids.every(({ appearance }) => appearance === solids[0].appearance)) return solids.map(() => 0);
  const leaves = solids.map(({ box }): Node => ({ box, children: [], level: UNASSIGNED }));
  const root = buildTree(sortSpatially(leaves), 0, leaves.length);
  return solids.map((solid, index) => {
    const level = levelAbove(root, solid, 0);
    for (let node: Node | undefined = leaves[index]; node && node.level <= level; node = node.parent) {
      node.appearance = node.level < level || node.appearance === solid.appearance ? solid.appearance : undefined;
      node.level = level;
    }
    return level;
  });
}

/** Sorts the leaves along a Morton curve through their centres, so that neighbours in the list are near each other. */
function sortSpatially(leaves: Node[]): Node[] {
  const all = unionOf(leaves);
  const cellsPerUnit = (2 ** MORTON_BITS - 1) / longestSide(all);
  const codes = leaves.map(({ box }) => {
    let code = 0;
    for (const axis of AXES) {
      const cell = ((box.min[axis] + box.max[axis]) / 2 - all.min[axis]) * cellsPerUnit;
      for (let bit = 0; bit < MORTON_BITS; bit++) code |= ((cell >> bit) & 1) << (3 * bit + axis);
    }
    return code;
  });
  return [...leaves.keys()].sort((a, b) => codes[a] - codes[b]).map((index) => leaves[index]);
}

export function unionOf(items: { box: Box }[]): Box {
  const union = emptyBox();
  for (const { box } of items) expandByBox(union, box, IDENTITY);
  return union;
}

function buildTree(leaves: Node[], start: number, end: number): Node {
  if (end - start === 1) return leaves[start];
  const middle = (start + end) >> 1;
  const children = [buildTree(leaves, start, middle), buildTree(leaves, middle, end)];
  const node: Node = { box: unionOf(children), children, level: UNASSIGNED };
  for (const child of children) child.parent = node;
  return node;
}

/** The level that `solid` needs to clear what is under `node`, or `least` if that is higher. */
function levelAbove(node: Node, solid: Solid, least: number): number {
  const needed = node.appearance === solid.appearance ? node.level : node.level + 1;
  if (needed <= least || !meet(node.box, solid.box, node.children.length === 0)) return least;
  if (node.children.length === 0) return needed;
  const [a, b] = node.children;
  const [higher, lower] = a.level > b.level ? [a, b] : [b, a];
  return levelAbove(lower, solid, levelAbove(higher, solid, least));
}

/** With `mustOverlap`, solids that only stand side by side do not meet, but a flat sheet meets what it lies on. */
function meet(a: Box, b: Box, mustOverlap: boolean): boolean {
  const tolerance = TOLERANCE * Math.max(longestSide(a), longestSide(b));
  return AXES.every((axis) => {
    const overlap = Math.min(a.max[axis], b.max[axis]) - Math.max(a.min[axis], b.min[axis]);
    const mayTouch = !mustOverlap || Math.min(extent(a, axis), extent(b, axis)) <= 2 * tolerance;
    return overlap >= (mayTouch ? -tolerance : tolerance);
  });
}

const extent = ({ min, max }: Box, axis: number): number => max[axis] - min[axis];
const longestSide = (box: Box): number => Math.max(extent(box, 0), extent(box, 1), extent(box, 2));
