// Gives each point of a cloud a radius that closes the gaps round it, from the distance to its sixth nearest neighbour.
// That distance is about 1.4 spacings both on a grid and among random points. Neighbours are sought only among those
// next to the point on a Morton curve, which takes linear time and errs on the large side.

import { mark, release } from "../math/arena";
import { Floats, Ints, values, zeros } from "../math/arrays";
import { xOf, yOf, zOf } from "../math/lanes";
import { add, div, dot3, gt, max, min, ONE, select, splat, sqrt, sub, times, ZERO } from "../math/simd";
import { isNonZero } from "../math/vector";
import { Part, world } from "../scene/world";
import { sortByMortonCode } from "./morton";

/** How many places along the curve are searched, each way. */
const WINDOW = 10;
/** A radius, over the distance to the sixth neighbour. */
const RADIUS_PER_DISTANCE: f32 = 0.68;
/** A distance is at most this many times the harmonic mean of those about it, so that a stray point stays small. */
const MAX_OVER_LOCAL: f32 = 1.15;
const LOCAL_WINDOW = 4;
/** Noise is a small share of a cloud. The distance at this percentile stands for the sparsest real surface. */
const SPARSEST: f32 = 0.985;
/** Over that distance: the most that counts, and that past which a point is on no surface, and gets the median. */
const MAX_OVER_SPARSEST: f32 = 1.2;
const NOISE_OVER_SPARSEST: f32 = 2.5;
/** As a fraction of the cloud's longest side. */
const MAX_RADIUS: f32 = 0.035;
/** Pads the ends of the curve. The world is about one unit across. */
const FAR: f32 = 1e6;
const MIN_DISTANCE: f32 = 1e-12;
/** A positive float's bits, less these, order it to an eighth of an octave. */
const FINE_BITS = 20;

/** Sets `world.pointRadii` for a part, most of whose points lie in the cube with a corner at `low`. */
export function sizePoints(part: Part, low: v128, side: f32): void {
  const scratch = mark();
  const total = part.endTriangle - part.firstTriangle;
  const order = sortByMortonCode(part.firstTriangle, total, low, side);
  const x = paddedList(total);
  const y = paddedList(total);
  const z = paddedList(total);
  // A repeated point is no neighbour, and keeps a radius of zero.
  let count = 0;
  let previous = splat(FAR);
  for (let i = 0; i < total; i++) {
    const position = world.position(i32(order[i]), 0);
    order[count] = order[i];
    x[count] = xOf(position);
    y[count] = yOf(position);
    z[count] = zOf(position);
    count += i32(isNonZero(sub(position, previous)));
    previous = position;
  }
  pad(x, count);
  pad(y, count);
  pad(z, count);

  const distances = paddedList(count);
  for (let i = 0; i < count; i += 4) distances.store4(i, sixthDistances(x, y, z, i));
  pad(distances, count);
  // The coordinates are no longer needed.
  const radii = x;
  for (let i = 0; i < count; i += 4)
    radii.store4(i, min(distances.load4(i), times(harmonicMeans(distances, i), MAX_OVER_LOCAL)));
  const histogram = zeros<i32>(1 << (31 - FINE_BITS));
  for (let i = 0; i < count; i++) histogram[reinterpret<i32>(radii[i]) >> FINE_BITS] += 1;
  const median = splat(percentile(histogram, count, 0.5));
  const sparsest = splat(percentile(histogram, count, SPARSEST));
  for (let i = 0; i < count; i += 4) {
    const isNoise = gt(radii.load4(i), times(sparsest, NOISE_OVER_SPARSEST));
    const onSurface = select(isNoise, median, min(radii.load4(i), times(sparsest, MAX_OVER_SPARSEST)));
    radii.store4(i, min(times(onSurface, RADIUS_PER_DISTANCE), splat(MAX_RADIUS * side)));
  }
  for (let i = 0; i < count; i++) world.pointRadii[world.vertex(i32(order[i]), 0)] = radii[i];
  release(scratch);
}

function paddedList(count: i32): Floats {
  return values<f32>(count + 2 * WINDOW + 4).from(WINDOW);
}

function pad(list: Floats, count: i32): void {
  for (let i = -WINDOW; i < 0; i++) list[i] = FAR;
  for (let i = 0; i < WINDOW + 4; i++) list[count + i] = FAR;
}

/** For four points in a row. */
function sixthDistances(x: Floats, y: Floats, z: Floats, at: i32): v128 {
  const ownX = x.load4(at);
  const ownY = y.load4(at);
  const ownZ = z.load4(at);
  // The six least squared distances so far, in order.
  let d1 = splat(FAR);
  let d2 = d1;
  let d3 = d1;
  let d4 = d1;
  let d5 = d1;
  let d6 = d1;
  for (let other = at - WINDOW; other <= at + WINDOW; other++) {
    if (other === at) continue;
    const dx = sub(x.load4(other), ownX);
    const dy = sub(y.load4(other), ownY);
    const dz = sub(z.load4(other), ownZ);
    const d = dot3(dx, dy, dz, dx, dy, dz);
    d6 = min(d6, max(d5, d));
    d5 = min(d5, max(d4, d));
    d4 = min(d4, max(d3, d));
    d3 = min(d3, max(d2, d));
    d2 = min(d2, max(d1, d));
    d1 = min(d1, d);
  }
  return max(sqrt(d6), splat(MIN_DISTANCE));
}

/** @inline */
function harmonicMeans(distances: Floats, at: i32): v128 {
  let sum = ZERO;
  for (let i = -LOCAL_WINDOW; i <= LOCAL_WINDOW; i++) sum = add(sum, div(ONE, distances.load4(at + i)));
  return div(splat(2 * f32(LOCAL_WINDOW) + 1), sum);
}

/** Rounded up, by at most an eighth. */
function percentile(histogram: Ints, count: i32, fraction: f32): f32 {
  let bucket = 0;
  for (let seen = histogram[0]; f32(seen) < fraction * f32(count); seen += histogram[bucket]) bucket++;
  return reinterpret<f32>((bucket + 1) << FINE_BITS);
}
