// A quadtree over a panorama. Each quadrant keeps its geometric centre and the centroid of its light, so that a small
// sun keeps its direction and its energy however large the quadrant that holds it.
//
//   the roots, 8 × 4 over the panorama      a node's lanes      node n's children
//   |  0 |  1 | ... |  7 |                  | 0 | 1 |           ROOTS + 4 n + lane
//   | ...                |                  | 2 | 3 |
//   | 24 | 25 | ... | 31 |
import { Floats, lanesOf, Records, records, Vectors } from "../math/arrays";
import { reduceAdd, xOf, yOf, zOf } from "../math/lanes";
import { add, mul, times } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { PANORAMA_HEIGHT, PANORAMA_WIDTH, PIXEL_ANGLE } from "./panorama";

/** The four quadrants of a square of pixels, one in each lane. Centres are means of unit vectors. */
@unmanaged
export class QuadtreeNode {
  solidAngle: v128;
  centreX: v128;
  centreY: v128;
  centreZ: v128;
  lightX: v128;
  lightY: v128;
  lightZ: v128;
  /** Radiance times solid angle. */
  red: v128;
  green: v128;
  blue: v128;

  @inline get centre(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<QuadtreeNode>("centreX"));
  }
  @inline get lightCentre(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<QuadtreeNode>("lightX"));
  }
  @inline get power(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<QuadtreeNode>("red"));
  }
  @inline get solidAngles(): Floats {
    return lanesOf<QuadtreeNode, f32>(this, offsetof<QuadtreeNode>("solidAngle"));
  }
}

/** Nodes 0 to `ROOTS` − 1 tile the sphere. */
export const ROOTS = 32;
const ROOT_COLUMNS = 8;
/** Pixels along a root's side. */
export const ROOT_SIDE = PANORAMA_WIDTH / ROOT_COLUMNS;
const MIN_POWER: f32 = 1e-20;

/** @inline */
export function childOf(node: i32, lane: i32): i32 {
  return ROOTS + 4 * node + lane;
}

export function buildQuadtree(pixels: Vectors): Records<QuadtreeNode> {
  const nodes = records<QuadtreeNode>((PANORAMA_WIDTH * PANORAMA_HEIGHT) / 3);
  for (let root = 0; root < ROOTS; root++) {
    buildNode(nodes, root, pixels, (root % ROOT_COLUMNS) * ROOT_SIDE, (root / ROOT_COLUMNS) * ROOT_SIDE, ROOT_SIDE / 2);
  }
  return nodes;
}

function buildNode(nodes: Records<QuadtreeNode>, node: i32, pixels: Vectors, left: i32, top: i32, half: i32): void {
  for (let lane = 0; lane < 4; lane++) {
    const column = left + (lane & 1) * half;
    const row = top + (lane >> 1) * half;
    if (half === 1) {
      setPixel(nodes[node], lane, pixels[row * PANORAMA_WIDTH + column], column, row);
    } else {
      buildNode(nodes, childOf(node, lane), pixels, column, row, half / 2);
      setSum(nodes[node], lane, nodes[childOf(node, lane)]);
    }
  }
}

function setPixel(node: QuadtreeNode, lane: i32, radiance: v128, column: i32, row: i32): void {
  const phi = (f32(column) + 0.5) * PIXEL_ANGLE - Mathf.PI;
  const theta = (f32(row) + 0.5) * PIXEL_ANGLE;
  const sinTheta = Mathf.sin(theta);
  const direction = f32x4(sinTheta * Mathf.sin(phi), Mathf.cos(theta), -sinTheta * Mathf.cos(phi), 0);
  const solidAngle = sinTheta * PIXEL_ANGLE * PIXEL_ANGLE;
  node.solidAngles[lane] = solidAngle;
  node.centre.setLane(lane, direction);
  node.lightCentre.setLane(lane, direction);
  node.power.setLane(lane, times(radiance, solidAngle));
}

function setSum(node: QuadtreeNode, lane: i32, child: QuadtreeNode): void {
  const power = f32x4(reduceAdd(child.red), reduceAdd(child.green), reduceAdd(child.blue), 0);
  const centre = weightedMean(child.centre, child.solidAngle);
  const isDark = xOf(power) + yOf(power) + zOf(power) < MIN_POWER;
  node.solidAngles[lane] = reduceAdd(child.solidAngle);
  node.centre.setLane(lane, centre);
  node.lightCentre.setLane(
    lane,
    isDark ? centre : weightedMean(child.lightCentre, add(child.red, add(child.green, child.blue))),
  );
  node.power.setLane(lane, power);
}

function weightedMean(points: Vec3, weights: v128): v128 {
  const normalizedWeights = times(weights, 1 / reduceAdd(weights));
  return f32x4(
    reduceAdd(mul(points.x, normalizedWeights)),
    reduceAdd(mul(points.y, normalizedWeights)),
    reduceAdd(mul(points.z, normalizedWeights)),
    0,
  );
}
