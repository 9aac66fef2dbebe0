// Offsets a solid of the world: each face moves outward along its own normal, and the faces stay joined.
import { mark, release } from "../math/arena";
import { Ints, Triples, Vectors, zeros } from "../math/arrays";
import { xOf, yOf, zOf } from "../math/lanes";
import { add, sub, times, ZERO } from "../math/simd";
import { cross, dot, normalize } from "../math/vector";
import { world } from "../scene/world";
import { triangleNormal } from "./face";
import { weld } from "./weld";

/** The normal of a thinner triangle is mostly rounding error. In units of its distance from the origin. */
const MIN_HEIGHT: f32 = 2e-6;
/** Tikhonov's λ. It settles the directions that no face constrains, and limits a mitre to 16 times the distance. */
const DAMPING: f32 = 1e-3;
/** A surface is closed if its area vectors cancel to this share of its area. */
const CLOSED: f64 = 1e-3;

/** Moves the faces of the parts from `firstPart` up to `endPart`, which are one solid. Shading normals stay. */
export function offsetParts(firstPart: i32, endPart: i32, distance: f32): void {
  const first = world.parts[firstPart].firstTriangle;
  const end = world.parts[endPart - 1].endTriangle;
  let firstVertex = i32.MAX_VALUE;
  let endVertex = 0;
  for (let corner = 3 * first; corner < 3 * end; corner++) {
    firstVertex = min(firstVertex, world.indices[corner]);
    endVertex = max(endVertex, world.indices[corner] + 1);
  }
  const scratch = mark();
  const positions = changetype<Triples>(world.positions.addressOf(firstVertex));
  const welding = weld(positions, endVertex - firstVertex, end - first);
  const equations = zeros<v128>(4 * welding.count);
  for (let triangle = first; triangle < end; triangle++) addFace(equations, welding.remap, firstVertex, triangle);
  const outward = isInsideOut(first, end) ? -distance : distance;
  for (let vertex = 0; vertex < endVertex - firstVertex; vertex++) {
    const welded = welding.remap[vertex];
    if (welded >= 0) positions[vertex] = add(positions[vertex], times(solve(equations.from(4 * welded)), outward));
  }
  release(scratch);
}

/**
 * A vertex's step d should have N · d = 1 for each face round it. Its four vectors are the normal equations of that
 * least-squares problem: the rows of Σ w N Nᵀ, and Σ w N. The weight w grows with the face's angle at the vertex.
 */
function addFace(equations: Vectors, remap: Ints, firstVertex: i32, triangle: i32): void {
  if (isSliver(world.position(triangle, 0), world.position(triangle, 1), world.position(triangle, 2))) return;
  const N = triangleNormal(triangle);
  for (let corner = 0; corner < 3; corner++) {
    const P = world.position(triangle, corner);
    const toNext = normalize(sub(world.position(triangle, (corner + 1) % 3), P));
    const toPrevious = normalize(sub(world.position(triangle, (corner + 2) % 3), P));
    const chord = sub(toNext, toPrevious);
    const weighted = times(N, sqrt(dot(chord, chord)));
    const rows = equations.from(4 * remap[world.vertex(triangle, corner) - firstVertex]);
    rows[0] = add(rows[0], times(weighted, xOf(N)));
    rows[1] = add(rows[1], times(weighted, yOf(N)));
    rows[2] = add(rows[2], times(weighted, zOf(N)));
    rows[3] = add(rows[3], weighted);
  }
}

/** Also true where a corner is not finite. */
function isSliver(a: v128, b: v128, c: v128): bool {
  const ab = sub(b, a);
  const ac = sub(c, a);
  const area = cross(ab, ac);
  return !(dot(area, area) > MIN_HEIGHT * MIN_HEIGHT * dot(a, a) * max(dot(ab, ab), dot(ac, ac)));
}

/** By Cramer's rule. */
function solve(rows: Vectors): v128 {
  const damping = DAMPING * (xOf(rows[0]) + yOf(rows[1]) + zOf(rows[2]));
  const x = add(rows[0], f32x4(damping, 0, 0, 0));
  const y = add(rows[1], f32x4(0, damping, 0, 0));
  const z = add(rows[2], f32x4(0, 0, damping, 0));
  const determinant = dot(x, cross(y, z));
  if (!(determinant > f32.MIN_NORMAL_VALUE)) return ZERO;
  const b = rows[3];
  return times(f32x4(dot(b, cross(y, z)), dot(b, cross(z, x)), dot(b, cross(x, y)), 0), 1 / determinant);
}

/** Whether the triangles close round a negative volume. An open surface has no inside, and moves to its front. */
function isInsideOut(first: i32, end: i32): bool {
  const origin = world.position(first, 0);
  let volume: f64 = 0;
  let totalArea: f64 = 0;
  let areaSum = ZERO;
  for (let triangle = first; triangle < end; triangle++) {
    const a = world.position(triangle, 0);
    const area = cross(sub(world.position(triangle, 1), a), sub(world.position(triangle, 2), a));
    volume += dot(sub(a, origin), area);
    totalArea += sqrt(dot(area, area));
    areaSum = add(areaSum, area);
  }
  return volume < 0 && sqrt(dot(areaSum, areaSum)) < CLOSED * totalArea;
}
