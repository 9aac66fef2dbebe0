// Builds the BVH from the top down. A node splits its range of triangles with the largest area until it has four.

import { allocate, mark, moveDown, release } from "../math/arena";
import { Records } from "../math/arrays";
import { intW, reduceMax, withW } from "../math/lanes";
import { minInt } from "../math/scalar";
import { abs, add, madd, max, min, splat, sub } from "../math/simd";
import { world } from "../scene/world";
import { Box, BoxRange, splitBySah, splitInHalf } from "./split";
import { bvh, LEAF_SIZE, Leaf, MAX_DEPTH, Node } from "./tree";

/** Deeper than this, ranges are simply halved, so that lopsided splits cannot make the tree deep or the build slow. */
const MAX_SAH_DEPTH = MAX_DEPTH - 32;
/** A box keeps its triangle's index in `low`'s fourth lane. This bit stops it from being a slow, denormal float. */
const INDEX_TAG = 1 << 30;
/** Boxes grow by this fraction of their size and coordinates, to hold all that the triangle test's rounding can accept. */
const PADDING: f32 = 4.8e-7;
const MIN_PADDING: f32 = 1e-25;

/** Four for each depth. Depth 0 holds the whole world. */
const ranges = changetype<Records<BoxRange>>(memory.data(4 * (MAX_DEPTH + 1) * offsetof<BoxRange>(), 16));

let boxes = changetype<Records<Box>>(0);
let nodeCount = 0;
let leafCount = 0;

export function buildBvh(): void {
  const start = mark();
  const count = world.triangleCount;
  boxes = boundTriangles();
  // An upper bound: a node either has four children, or only leaves, which hold more than four triangles in all.
  const nodes = allocate(count / 3 + 1, offsetof<Node>());
  bvh.nodes = changetype<Records<Node>>(nodes);
  nodeCount = 0;
  leafCount = 0;
  ranges[0].setBounds(boxes, 0, count);
  buildNode(ranges[0], 1);

  // Shrink the nodes to fit, pack the leaves after them, and move both down over the boxes.
  release(nodes);
  allocate(nodeCount, offsetof<Node>());
  bvh.leaves = changetype<Records<Leaf>>(allocate(leafCount, offsetof<Leaf>()));
  packLeaves();

  release(start);
  bvh.nodes = changetype<Records<Node>>(moveDown(nodes, nodeCount, offsetof<Node>()));
  bvh.leaves = changetype<Records<Leaf>>(moveDown(bvh.leaves.address, leafCount, offsetof<Leaf>()));
}

function boundTriangles(): Records<Box> {
  const bounds = changetype<Records<Box>>(allocate(world.triangleCount, offsetof<Box>()));
  for (let triangle = 0, end = world.triangleCount; triangle < end; triangle++) {
    const a = world.position(triangle, 0);
    const b = world.position(triangle, 1);
    const c = world.position(triangle, 2);
    const low = i32x4.replace_lane(min(min(a, b), c), 3, triangle | INDEX_TAG);
    bounds[triangle].set(low, i32x4.replace_lane(max(max(a, b), c), 3, 0));
  }
  return bounds;
}

/** Until `packLeaves`, a leaf child is ~(first box << 2 | count − 1). */
function buildNode(whole: BoxRange, depth: i32): i32 {
  assert(depth <= MAX_DEPTH, "the BVH is too deep");
  const index = nodeCount++;
  const node = bvh.nodes[index];
  const parts = changetype<Records<BoxRange>>(ranges[4 * depth]);
  const partCount = divide(whole, parts, depth);
  node.low.splat(splat(Infinity));
  node.high.splat(splat(-Infinity));
  node.childLanes = splat(0);
  for (let lane = 0; lane < partCount; lane++) {
    const part = parts[lane];
    const size = reduceMax(withW(sub(part.high, part.low), 0));
    const magnitude = add(max(abs(part.low), abs(part.high)), splat(size));
    const padding = madd(magnitude, splat(PADDING), splat(MIN_PADDING));
    node.low.setLane(lane, sub(part.low, padding));
    node.high.setLane(lane, add(part.high, padding));
    const isLeaf = part.count <= LEAF_SIZE;
    node.children[lane] = isLeaf ? ~((part.first << 2) | (part.count - 1)) : buildNode(part, depth + 1);
    leafCount += i32(isLeaf);
  }
  return index;
}

/** Splits a range into at most four parts, and gives their count. */
function divide(whole: BoxRange, parts: Records<BoxRange>, depth: i32): i32 {
  memory.copy(parts.address, changetype<usize>(whole), offsetof<BoxRange>());
  let count = minInt(whole.count, 1);
  for (; count < 4; count++) {
    let largest = -1;
    for (let i = 0; i < count; i++) {
      if (parts[i].count > LEAF_SIZE && (largest < 0 || parts[i].area > parts[largest].area)) largest = i;
    }
    if (largest < 0) break;
    const range = parts[largest];
    const middle = depth > MAX_SAH_DEPTH ? splitInHalf(range) : splitBySah(boxes, range);
    assert(range.first < middle && middle < range.end, "a split left one side empty");
    parts[count].setBounds(boxes, middle, range.end);
    range.setBounds(boxes, range.first, middle);
  }
  return count;
}

function packLeaves(): void {
  for (let index = 0, packed = 0; index < nodeCount; index++) {
    const children = bvh.nodes[index].children;
    for (let lane = 0; lane < 4; lane++) {
      if (children[lane] >= 0) continue;
      const range = ~children[lane];
      packLeaf(bvh.leaves[packed], range >> 2, (range & 3) + 1);
      children[lane] = ~packed++;
    }
  }
}

function packLeaf(leaf: Leaf, first: i32, count: i32): void {
  for (let lane = 0; lane < LEAF_SIZE; lane++) {
    const triangle = intW(boxes[first + minInt(lane, count - 1)].low) ^ INDEX_TAG;
    leaf.triangles[lane] = triangle;
    for (let corner = 0; corner < 3; corner++) {
      leaf.corner(corner).setLane(lane, lane < count ? world.position(triangle, corner) : splat(NaN));
    }
  }
}
