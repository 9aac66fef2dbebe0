// Builds the hierarchy from the top down: a node splits its largest run of triangles until it has four.

import { allocate, mark, moveDown, release } from "../math/arena";
import { Records } from "../math/arrays";
import { intW, reduceMax, withW } from "../math/lanes";
import { minInt } from "../math/scalar";
import { abs, add, madd, max, min, splat, sub } from "../math/simd";
import { world } from "../scene/world";
import { Box, Run, splitByArea, splitInHalf } from "./split";
import { bvh, LEAF_SIZE, Leaf, MAX_DEPTH, Node } from "./tree";

/** Below this, runs are simply halved. So lopsided splits cannot make the tree deep or the build slow. */
const DEEPEST_CHOSEN_SPLIT = MAX_DEPTH - 32;
/** A triangle's number rides in its box's fourth lane. With this bit it reads as a float that is not denormal. */
const NUMBER_TAG = 1 << 30;
/** Boxes grow by this share of their size and place, to hold all that the triangle test's rounding can accept. */
const PADDING: f32 = 4.8e-7;
const LEAST_PADDING: f32 = 1e-25;

/** Four for each level. */
const runs = changetype<Records<Run>>(memory.data(4 * MAX_DEPTH * offsetof<Run>(), 16));

let boxes = changetype<Records<Box>>(0);
let nodeCount = 0;
let leafCount = 0;

export function buildBvh(): void {
  const start = mark();
  const count = world.triangleCount;
  boxes = boundTriangles();
  // A node either has four children or more than four triangles of its own.
  const nodes = allocate(count / 3 + 1, offsetof<Node>());
  bvh.nodes = changetype<Records<Node>>(nodes);
  nodeCount = 0;
  leafCount = 0;
  runs[0].cover(boxes, 0, count);
  buildNode(runs[0], 1);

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
    const low = i32x4.replace_lane(min(min(a, b), c), 3, triangle | NUMBER_TAG);
    bounds[triangle].set(low, i32x4.replace_lane(max(max(a, b), c), 3, 0));
  }
  return bounds;
}

/** Until `packLeaves`, a leaf is known by its run: the first box, and in two bits how many more there are. */
function buildNode(whole: Run, depth: i32): i32 {
  const index = nodeCount++;
  const node = bvh.nodes[index];
  const parts = changetype<Records<Run>>(runs[4 * depth]);
  const partCount = divide(whole, parts, depth);
  node.low.splat(splat(Infinity));
  node.high.splat(splat(-Infinity));
  node.childLanes = splat(0);
  for (let lane = 0; lane < partCount; lane++) {
    const part = parts[lane];
    const size = reduceMax(withW(sub(part.high, part.low), 0));
    const reach = add(max(abs(part.low), abs(part.high)), splat(size));
    const padding = madd(reach, splat(PADDING), splat(LEAST_PADDING));
    node.low.setLane(lane, sub(part.low, padding));
    node.high.setLane(lane, add(part.high, padding));
    const isLeaf = part.count <= LEAF_SIZE;
    node.children[lane] = isLeaf ? ~((part.first << 2) | (part.count - 1)) : buildNode(part, depth + 1);
    leafCount += i32(isLeaf);
  }
  return index;
}

function divide(whole: Run, parts: Records<Run>, depth: i32): i32 {
  memory.copy(parts.address, changetype<usize>(whole), offsetof<Run>());
  let count = minInt(whole.count, 1);
  for (; count < 4; count++) {
    let largest = -1;
    for (let i = 0; i < count; i++) {
      if (parts[i].count > LEAF_SIZE && (largest < 0 || parts[i].area > parts[largest].area)) largest = i;
    }
    if (largest < 0) break;
    const run = parts[largest];
    const middle = depth > DEEPEST_CHOSEN_SPLIT ? splitInHalf(run) : splitByArea(boxes, run);
    parts[count].cover(boxes, middle, run.end);
    run.cover(boxes, run.first, middle);
  }
  return count;
}

function packLeaves(): void {
  for (let index = 0, packed = 0; index < nodeCount; index++) {
    const children = bvh.nodes[index].children;
    for (let lane = 0; lane < 4; lane++) {
      if (children[lane] >= 0) continue;
      const run = ~children[lane];
      packLeaf(bvh.leaves[packed], run >> 2, (run & 3) + 1);
      children[lane] = ~packed++;
    }
  }
}

function packLeaf(leaf: Leaf, first: i32, count: i32): void {
  for (let lane = 0; lane < LEAF_SIZE; lane++) {
    const triangle = intW(boxes[first + minInt(lane, count - 1)].low) ^ NUMBER_TAG;
    leaf.triangles[lane] = triangle;
    for (let corner = 0; corner < 3; corner++) {
      leaf.corner(corner).setLane(lane, lane < count ? world.position(triangle, corner) : splat(NaN));
    }
  }
}
