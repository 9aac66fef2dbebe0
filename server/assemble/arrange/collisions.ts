/**
 * Tells the parts of an assembly from models that only share an origin. Boxes cannot: the colours of a two-colour print
 * have almost the same box. So this measures the volume that two models share, along a sample of vertical rays.
 */

import type { Box } from "../../scene/box.js";
import type { Part } from "../../scene/model.js";
import { length, subtract } from "../../scene/vector.js";
import { castRays, type Ray, type Span, type TestBudget } from "./solid.js";

/** With y up, and in one unit. */
export interface Solid {
  parts: Part[];
  box: Box;
}

/** Rays through one solid, each with its spans there. An open surface has none. */
type Sample = (Ray & { spans: Span[] })[];

const RAYS = 256;
/** A second or two of work. Past it, the result is decided by the models tested so far. */
const MAX_TESTS = 200_000_000;
const TESTS_PER_RAY = 200;
/** The fraction of the smaller solid that may be inside the larger, as a peg is in its socket. */
const TOLERATED_OVERLAP = { sameAnchor: 0.02, sameFloor: 0.3, other: 0.75 };
/** Positions within this fraction of the smaller solid's size are the same. */
const TOLERANCE = 0.01;
/** The steps of the R2 sequence, which covers a square evenly and lines up with no edge. */
const R2 = [0.7548776662466927, 0.5698402909980532];

/** For each solid, the indices of those that it collides with. Undefined for a pile that is too large to test. */
export function findCollisions(solids: Solid[]): Set<number>[] | undefined {
  const budget = { tests: MAX_TESTS };
  const collisions = solids.map(() => new Set<number>());
  const samples = new Map<number, Sample>();
  const sampleAt = (index: number): Sample => {
    if (!samples.has(index)) samples.set(index, sampleOf(solids[index], budget));
    return samples.get(index) as Sample;
  };
  const order = [...solids.keys()].sort((a, b) => diagonal(solids[a].box) - diagonal(solids[b].box));
  for (const [rank, index] of order.entries()) {
    const large = solids[index];
    const near = order.slice(0, rank).filter((other) => boxOverlap(solids[other].box, large.box) > 0);
    if (near.length === 0) continue;
    budget.tests -= near.length * RAYS * TESTS_PER_RAY;
    const volume = volumeOf(sampleAt(index), large.box);
    const rays = near.flatMap(sampleAt);
    const spans = volume > 0 && rays.length > 0 ? castRays(large.parts, large.box, rays, budget) : [];
    if (budget.tests <= 0) {
      const colliding = collisions.filter(({ size }) => size > 0).length;
      return 2 * colliding >= rank ? undefined : collisions;
    }
    for (const other of near) {
      const sample = sampleAt(other);
      const { box } = solids[other];
      const minVolume = Math.min(volume, volumeOf(sample, box));
      const shared = minVolume > 0 ? sharedVolume(sample, box, spans.splice(0, sample.length)) / minVolume : undefined;
      if (!collides(box, large.box, shared)) continue;
      collisions[index].add(other);
      collisions[other].add(index);
    }
  }
  return collisions;
}

export function diagonal({ min, max }: Box): number {
  return length(subtract(max, min));
}

/** `shared` is the volume in both, as a fraction of the smaller volume. It is undefined if either has no volume. */
function collides(small: Box, large: Box, shared: number | undefined): boolean {
  const isSame = (a: number, b: number) => Math.abs(a - b) <= TOLERANCE * diagonal(small);
  const sameMin = (axis: number) => isSame(small.min[axis], large.min[axis]);
  const sameMax = (axis: number) => isSame(small.max[axis], large.max[axis]);
  const sameMiddle = (axis: number) => isSame(middle(small, axis), middle(large, axis));
  const isConcentric = [0, 1, 2].every(sameMiddle);
  // Exporters put a model's middle, the middle of its base or a corner of its base at one point.
  const sameCorner = sameMin(0) && (sameMin(2) || sameMax(2));
  const sameAnchor = isConcentric || (sameMin(1) && (sameCorner || (sameMiddle(0) && sameMiddle(2))));
  if (shared === undefined) {
    const holdsOrigin = (box: Box) => [0, 2].every((axis) => box.min[axis] < 0 && box.max[axis] > 0);
    const standTogether = sameMin(1) && holdsOrigin(small) && holdsOrigin(large);
    return sameAnchor || standTogether || Math.min(boxOverlap(small, large), boxOverlap(large, small)) > 0.5;
  }
  const isEnclosed = isConcentric && ![0, 1, 2].some(sameMin) && boxOverlap(small, large) > 1 - TOLERANCE;
  return isEnclosed || shared > TOLERATED_OVERLAP[sameAnchor ? "sameAnchor" : sameMin(1) ? "sameFloor" : "other"];
}

function middle({ min, max }: Box, axis: number): number {
  return (min[axis] + max[axis]) / 2;
}

/** The fraction of `box` that is in `other`. A flat box counts by its area. */
function boxOverlap(box: Box, other: Box): number {
  let fraction = 1;
  for (let axis = 0; axis < 3; axis++) {
    const common = Math.min(box.max[axis], other.max[axis]) - Math.max(box.min[axis], other.min[axis]);
    if (common < 0) return 0;
    if (box.max[axis] > box.min[axis]) fraction *= common / (box.max[axis] - box.min[axis]);
  }
  return fraction;
}

function sampleOf({ parts, box }: Solid, budget: TestBudget): Sample {
  const along = (axis: number, step: number) => box.min[axis] + (step % 1) * (box.max[axis] - box.min[axis]);
  const rays = Array.from({ length: RAYS }, (_, n) => ({ x: along(0, 0.3 + n * R2[0]), z: along(2, 0.6 + n * R2[1]) }));
  const results = castRays(parts, box, rays, budget);
  const sample = rays.map((ray, at) => ({ ...ray, spans: results[at] ?? [] })).filter(({ spans }) => total(spans) > 0);
  const open = results.filter((spans) => spans === undefined).length;
  return open > sample.length / 4 ? [] : sample;
}

function volumeOf(sample: Sample, box: Box): number {
  return areaOfRay(box) * sample.reduce((sum, { spans }) => sum + total(spans), 0);
}

/** `others` holds the spans of the same rays in another solid. */
function sharedVolume(sample: Sample, box: Box, others: (Span[] | undefined)[]): number {
  return areaOfRay(box) * sample.reduce((sum, { spans }, at) => sum + commonLength(spans, others[at] ?? []), 0);
}

function areaOfRay({ min, max }: Box): number {
  return ((max[0] - min[0]) * (max[2] - min[2])) / RAYS;
}

/** Each list is in order, and its spans are apart. */
function commonLength(a: Span[], b: Span[]): number {
  let common = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length; a[i][1] < b[j][1] ? i++ : j++) {
    common += Math.max(0, Math.min(a[i][1], b[j][1]) - Math.max(a[i][0], b[j][0]));
  }
  return common;
}

function total(spans: Span[]): number {
  return spans.reduce((sum, [start, end]) => sum + end - start, 0);
}
