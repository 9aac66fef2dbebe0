// A quadtree over a panorama. A patch knows both its own centre and the centre of its light, so that a small sun
// keeps its place and its energy however coarse the patch that holds it.
import { Floats, lanesOf, Records, records, Vectors } from "../math/arrays";
import { reduceAdd, xOf, yOf, zOf } from "../math/lanes";
import { add, mul, times } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { PANORAMA_HEIGHT, PANORAMA_WIDTH, PIXEL_ANGLE } from "./panorama";

/** The four quarters of a patch, a lane each. Centres are means of unit vectors. */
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
const DARKEST: f32 = 1e-20;

/** @inline */
export function childOf(node: i32, lane: i32): i32 {
  return ROOTS + 4 * node + lane;
}

export function buildQuadtree(pixels: Vectors): Records<QuadtreeNode> {
  const nodes = records<QuadtreeNode>((PANORAMA_WIDTH * PANORAMA_HEIGHT) / 3);
  for (let root = 0; root < ROOTS; root++) {
    fill(nodes, root, pixels, (root % ROOT_COLUMNS) * ROOT_SIDE, (root / ROOT_COLUMNS) * ROOT_SIDE, ROOT_SIDE / 2);
  }
  return nodes;
}

function fill(nodes: Records<QuadtreeNode>, node: i32, pixels: Vectors, left: i32, top: i32, half: i32): void {
  for (let lane = 0; lane < 4; lane++) {
    const column = left + (lane & 1) * half;
    const row = top + (lane >> 1) * half;
    if (half === 1) {
      setPixel(nodes[node], lane, pixels[row * PANORAMA_WIDTH + column], column, row);
    } else {
      fill(nodes, childOf(node, lane), pixels, column, row, half / 2);
      setSum(nodes[node], lane, nodes[childOf(node, lane)]);
    }
  }
}

function setPixel(node: QuadtreeNode, lane: i32, radiance: v128, column: i32, row: i32): void {
  const longitude = (f32(column) + 0.5) * PIXEL_ANGLE - Mathf.PI;
  const fromTop = (f32(row) + 0.5) * PIXEL_ANGLE;
  const ring = Mathf.sin(fromTop);
  const direction = f32x4(ring * Mathf.sin(longitude), Mathf.cos(fromTop), -ring * Mathf.cos(longitude), 0);
  const solidAngle = ring * PIXEL_ANGLE * PIXEL_ANGLE;
  node.solidAngles[lane] = solidAngle;
  node.centre.setLane(lane, direction);
  node.lightCentre.setLane(lane, direction);
  node.power.setLane(lane, times(radiance, solidAngle));
}

function setSum(node: QuadtreeNode, lane: i32, child: QuadtreeNode): void {
  const power = f32x4(reduceAdd(child.red), reduceAdd(child.green), reduceAdd(child.blue), 0);
  const centre = meanOf(child.centre, child.solidAngle);
  const isDark = xOf(power) + yOf(power) + zOf(power) < DARKEST;
  node.solidAngles[lane] = reduceAdd(child.solidAngle);
  node.centre.setLane(lane, centre);
  node.lightCentre.setLane(
    lane,
    isDark ? centre : meanOf(child.lightCentre, add(child.red, add(child.green, child.blue))),
  );
  node.power.setLane(lane, power);
}

function meanOf(points: Vec3, weights: v128): v128 {
  const shares = times(weights, 1 / reduceAdd(weights));
  return f32x4(reduceAdd(mul(points.x, shares)), reduceAdd(mul(points.y, shares)), reduceAdd(mul(points.z, shares)), 0);
}
