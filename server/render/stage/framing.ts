/**
 * Finds where a camera must stand for the vertices themselves, not a box or a ball round them, to just fit.
 * Everything here is along the camera's axes: x right, y up, z toward the camera.
 */

import { type Axes, toWorld } from "../../scene/axes.js";
import type { Vec3 } from "../../scene/model.js";
import type { Core } from "../core.js";

/** For x, then y. */
export type Pair = [number, number];

/** Along one axis, the pair of planes that touch the world: where their middle is, and half their gap, at z = 0. */
interface Slab {
  middle: number;
  half: number;
}

/** A fraction of the picture's side. */
const CENTRING_TOLERANCE = 2e-4;
const MAX_CENTRING_STEPS = 12;
/** How far the eye stays from a spike that points at it, as a fraction of the distance that the model's width needs. */
const CLEARANCE = 0.05;

/** For each of up to four directions d, the maximum of d · p over the points p that must be in the picture. */
export type SupportFunction = (directions: Vec3[]) => number[];

/** The support function of the core's vertices, along the axes of render space. */
export function supportOfVertices(core: Core): SupportFunction {
  return (directions) => {
    for (const [lane, direction] of directions.entries()) core.setExtentDirection(lane, ...direction);
    return [...new Float32Array(core.memory.buffer, core.measureExtents(), directions.length)];
  };
}

/** Turns a support function along the axes of render space into one along a camera's. */
export function supportOf(world: SupportFunction, axes: Axes): SupportFunction {
  return (directions) => world(directions.map((direction) => toWorld(axes, direction)));
}

/** The slabs that bound the world in x and y. Their planes diverge by the slopes, like the sides of a frustum. */
export function slabs(support: SupportFunction, [slopeX, slopeY]: Pair): [Slab, Slab] {
  const [right, left, top, bottom] = support([
    [1, 0, slopeX],
    [-1, 0, slopeX],
    [0, 1, slopeY],
    [0, -1, slopeY],
  ]);
  return [
    { middle: (right - left) / 2, half: (right + left) / 2 },
    { middle: (top - bottom) / 2, half: (top + bottom) / 2 },
  ];
}

/** The eye that centres the world, and fits it within `slopes` of the view's axis. */
export function framePerspective(support: SupportFunction, slopes: Pair, minDistance = -Infinity): Vec3 {
  const parallel = slabs(support, [0, 0]);
  const [front] = support([[0, 0, 1]]);
  let fitted = slabs(support, slopes);
  const distanceFor = ([x, y]: [Slab, Slab]): number => Math.max(x.half / slopes[0], y.half / slopes[1]);
  const clear = front + Math.max(CLEARANCE * distanceFor(parallel), 1e-6);
  const distance = Math.max(distanceFor(fitted), clear, minDistance);

  // One axis has room to spare. Its silhouette is centred when the two planes that touch it meet at the eye.
  // The secant method finds the slope at which they do.
  const gap = (slab: Slab, slope: number): number => slab.half - slope * distance;
  let [earlier, earlierSlopes, currentSlopes] = [parallel, [0, 0] as Pair, slopes];
  for (let step = 0; step < MAX_CENTRING_STEPS; step++) {
    const next = currentSlopes.map((slope, axis) => {
      const [now, before] = [gap(fitted[axis], slope), gap(earlier[axis], earlierSlopes[axis])];
      const isCentred = Math.abs(now) <= CENTRING_TOLERANCE * slopes[axis] * (distance - front) || now === before;
      return isCentred ? slope : Math.max(0, slope - (now * (slope - earlierSlopes[axis])) / (now - before));
    }) as Pair;
    if (next.every((slope, axis) => slope === currentSlopes[axis])) break;
    [earlier, earlierSlopes, currentSlopes] = [fitted, currentSlopes, next];
    fitted = slabs(support, next);
  }
  return [fitted[0].middle, fitted[1].middle, distance];
}
