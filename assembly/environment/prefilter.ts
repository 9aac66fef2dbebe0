// Convolves a panorama with the GGX lobe, taking N = V = R (Karis, "Real Shading in Unreal Engine 4"). It sums a
// quadtree over the whole sphere, finer near the lobe's peak, so there is no sampling noise and no light is missed.
import { mark, release } from "../math/arena";
import { Ints, Records, Vectors } from "../math/arrays";
import { reduceAdd } from "../math/lanes";
import { add, andNot, bitmask, div, lt, madd, max, mul, ONE, splat, sub, times, ZERO } from "../math/simd";
import { normalize } from "../math/vector";
import { FACES, faceSize, LEVELS, pointOnFace } from "./cube-maps";
import { PIXEL_ANGLE, samplePanorama } from "./panorama";
import { buildQuadtree, childOf, QuadtreeNode, ROOT_SIDE, ROOTS } from "./quadtree";

/** A quadrant is split while it is wider than this fraction of the angle over which the lobe changes there. */
const SPLIT_THRESHOLD: f32 = 0.4;
/** Pairs of a node's index and its quadrants' side in pixels. Each step down the tree adds at most three pairs. */
const stack = changetype<Ints>(memory.data(8 * (ROOTS + 32), 16));

export function prefilter(pixels: Vectors, maps: Vectors): void {
  const scratch = mark();
  const nodes = buildQuadtree(pixels);
  let texel = 0;
  for (let level = 0; level < LEVELS; level++) {
    const side = faceSize(level);
    const roughness = f32(level) / f32(LEVELS - 1);
    for (let face = 0; face < FACES; face++) {
      for (let row = 0; row <= side; row++) {
        for (let column = 0; column <= side; column++) {
          const u: f32 = (2 * f32(column)) / f32(side) - 1;
          const v: f32 = (2 * f32(row)) / f32(side) - 1;
          maps[texel++] =
            level === 0
              ? resample(pixels, face, u, v, 0.5 / f32(side))
              : convolveGgx(nodes, normalize(pointOnFace(face, u, v)), roughness * roughness);
        }
      }
    }
  }
  release(scratch);
}

/** Level 0: the mean of four samples about (u, v), so that no pixel of the panorama is skipped. */
function resample(pixels: Vectors, face: i32, u: f32, v: f32, offset: f32): v128 {
  let sum = ZERO;
  for (let corner = 0; corner < 4; corner++) {
    const point = pointOnFace(face, corner & 1 ? u + offset : u - offset, corner & 2 ? v + offset : v - offset);
    sum = add(sum, samplePanorama(pixels, point));
  }
  return times(sum, 0.25);
}

/** D_GGX · NoL, up to a constant. With N = V, NoH² is (1 + NoL) / 2. @inline */
function ggxWeight(NoL: v128, alpha2: f32): v128 {
  const d = madd(sub(ONE, NoL), splat(0.5 * (1 - alpha2)), splat(alpha2));
  return div(max(ZERO, NoL), mul(d, d));
}

/** ∫ radiance · D · NoL dω / ∫ D · NoL dω, about R. */
function convolveGgx(nodes: Records<QuadtreeNode>, R: v128, alpha: f32): v128 {
  const alpha2 = alpha * alpha;
  let red = ZERO;
  let green = ZERO;
  let blue = ZERO;
  let weightSum = ZERO;
  let top = 0;
  for (let root = 0; root < ROOTS; root++) {
    stack[top++] = root;
    stack[top++] = ROOT_SIDE / 2;
  }
  while (top > 0) {
    const side = stack[--top];
    const index = stack[--top];
    const node = nodes[index];
    const NoL = node.centre.dotVector(R);
    const splitAngle = side > 1 ? (f32(side) * PIXEL_ANGLE) / SPLIT_THRESHOLD : 0;
    const isSplit = lt(splat(1 + alpha2 - 0.5 * splitAngle * splitAngle), NoL);
    const weight = andNot(ggxWeight(node.lightCentre.dotVector(R), alpha2), isSplit);
    red = madd(node.red, weight, red);
    green = madd(node.green, weight, green);
    blue = madd(node.blue, weight, blue);
    weightSum = madd(node.solidAngle, andNot(ggxWeight(NoL, alpha2), isSplit), weightSum);
    for (let lanes = bitmask(isSplit); lanes !== 0; lanes &= lanes - 1) {
      stack[top++] = childOf(index, ctz(lanes));
      stack[top++] = side >> 1;
    }
  }
  return times(f32x4(reduceAdd(red), reduceAdd(green), reduceAdd(blue), 0), 1 / reduceAdd(weightSum));
}
