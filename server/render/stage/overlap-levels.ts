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
const AXES = [0, 1, 2];

export function overlapLevels(solids: Solid[]): number[] {
  const leaves = solids.map(({ box }): Node => ({ box, children: [], level: UNASSIGNED }));
  const root = buildTree([...leaves]);
  return solids.map((solid, index) => {
    const level = levelAbove(root, solid, 0);
    for (let node: Node | undefined = leaves[index]; node && node.level <= level; node = node.parent) {
      node.appearance = node.level < level || node.appearance === solid.appearance ? solid.appearance : undefined;
      node.level = level;
    }
    return level;
  });
}

function buildTree(leaves: Node[]): Node {
  if (leaves.length === 1) return leaves[0];
  const box = emptyBox();
  const centres = emptyBox();
  for (const leaf of leaves) {
    expandByBox(box, leaf.box, IDENTITY);
    for (const axis of AXES) {
      centres.min[axis] = Math.min(centres.min[axis], centre(leaf.box, axis));
      centres.max[axis] = Math.max(centres.max[axis], centre(leaf.box, axis));
    }
  }
  const widest = AXES.reduce((best, axis) => (extent(centres, axis) > extent(centres, best) ? axis : best));
  leaves.sort((a, b) => centre(a.box, widest) - centre(b.box, widest));
  const children = [buildTree(leaves.slice(0, leaves.length >> 1)), buildTree(leaves.slice(leaves.length >> 1))];
  const node: Node = { box, children, level: UNASSIGNED };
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
  const size = (box: Box): number => Math.max(extent(box, 0), extent(box, 1), extent(box, 2));
  const tolerance = TOLERANCE * Math.max(size(a), size(b));
  return AXES.every((axis) => {
    const overlap = Math.min(a.max[axis], b.max[axis]) - Math.max(a.min[axis], b.min[axis]);
    const mayTouch = !mustOverlap || Math.min(extent(a, axis), extent(b, axis)) <= 2 * tolerance;
    return overlap >= (mayTouch ? -tolerance : tolerance);
  });
}

const extent = ({ min, max }: Box, axis: number): number => max[axis] - min[axis];
const centre = ({ min, max }: Box, axis: number): number => (min[axis] + max[axis]) / 2;
