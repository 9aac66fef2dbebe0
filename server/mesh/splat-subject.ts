/**
 * Finds the subject of a capture, which is what the camera frames. Training leaves stray splats far from it, and often
 * a thin shell of background, so the box round all the centres may be a thousand times its size.
 */

import { type Box, emptyBox } from "../scene/box.js";
import type { Matrix, Splats, Vec3 } from "../scene/model.js";
import type { SplatMesh } from "./splats.js";

/** A sample of the subject's splats, each as a ball: x, y, z and radius. Empty if no splat can be seen. */
export type Subject = Float64Array;

interface Sample {
  centre: Vec3;
  radius: number;
  /** Its opacity. Size is left out, since the largest splats are background. */
  mass: number;
}

const MAX_SAMPLES = 4096;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** A fainter splat adds nothing to any pixel. */
export const MIN_OPACITY = 1 / 255;
/** At this many standard deviations, an opaque splat has faded to 4%. */
const REACH = 2.5;
/** A splat is stray beyond `FENCE` times the radius that holds this share of the mass. */
const BULK = 0.85;
const FENCE = 4;
/** Density is measured on a grid with this many cells along the longest side. */
const CELLS = 20;
/** A splat is also stray where the density is below this share of the median. */
const MIN_DENSITY = 0.015;
const MAX_PASSES = 4;

const known = new WeakMap<Splats, Subject>();

export function subjectOf(mesh: SplatMesh): Subject {
  const subject = known.get(mesh.splats) ?? findSubject(mesh);
  known.set(mesh.splats, subject);
  return subject;
}

/** The greatest d · p over the points p of a subject that `matrix` has placed. */
export function extentOf(subject: Subject, m: Matrix, [dx, dy, dz]: Readonly<Vec3>): number {
  const along = (at: number): number => dx * m[at] + dy * m[at + 1] + dz * m[at + 2];
  const [x, y, z] = [along(0), along(4), along(8)];
  const stretch = Math.hypot(x, y, z);
  let extent = -Infinity;
  for (let at = 0; at < subject.length; at += 4) {
    const reach = x * subject[at] + y * subject[at + 1] + z * subject[at + 2] + stretch * subject[at + 3];
    if (reach > extent) extent = reach;
  }
  return extent + along(12);
}

/** Grows `box` to hold a subject that `matrix` has placed. */
export function expandBySubject({ min, max }: Box, subject: Subject, matrix: Matrix): void {
  for (let axis = 0; axis < 3; axis++) {
    const toward = (sign: number) => [0, 1, 2].map((each) => (each === axis ? sign : 0)) as Vec3;
    min[axis] = Math.min(min[axis], -extentOf(subject, matrix, toward(-1)));
    max[axis] = Math.max(max[axis], extentOf(subject, matrix, toward(1)));
  }
}

function findSubject(mesh: SplatMesh): Subject {
  let samples = sampleOf(mesh);
  if (samples.length === 0) return new Float64Array(0);
  // Once far splats are gone, a finer grid can tell nearer ones from the subject.
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    samples = withinFence(samples);
    const box = boxOf(samples);
    const size = longestSide(box);
    if (size > 0) samples = whereDense(samples, box);
    if (2 * longestSide(boxOf(samples)) >= size) break;
  }
  // A few huge splats must not widen the frame.
  const maxRadius = quantile(samples, (at) => samples[at].radius, BULK);
  const subject = new Float64Array(4 * samples.length);
  for (const [at, { centre, radius }] of samples.entries()) {
    subject.set(centre, 4 * at);
    subject[4 * at + 3] = Math.min(radius, maxRadius);
  }
  return subject;
}

/** One visible splat from each run of the file. Its place in the run varies, so that no regular pattern is followed. */
function sampleOf({ positions, splats: { scales, colors } }: SplatMesh): Sample[] {
  const count = positions.length / 3;
  const runs = Math.min(count, MAX_SAMPLES);
  const samples: Sample[] = [];
  for (let run = 0; run < runs; run++) {
    const start = Math.floor((run * count) / runs);
    const length = Math.floor(((run + 1) * count) / runs) - start;
    const first = Math.floor(((run * GOLDEN_RATIO) % 1) * length);
    for (let step = 0; step < length; step++) {
      const splat = start + ((first + step) % length);
      const at = 3 * splat;
      const opacity = colors[4 * splat + 3];
      const radius = REACH * Math.max(Math.abs(scales[at]), Math.abs(scales[at + 1]), Math.abs(scales[at + 2]));
      const sum = positions[at] + positions[at + 1] + positions[at + 2] + radius + opacity;
      if (opacity < MIN_OPACITY || !Number.isFinite(sum)) continue;
      samples.push({
        centre: [positions[at], positions[at + 1], positions[at + 2]],
        radius,
        mass: Math.min(opacity, 1),
      });
      break;
    }
  }
  return samples;
}

function withinFence(samples: Sample[]): Sample[] {
  const [x, y, z] = [0, 1, 2].map((axis) => quantile(samples, (at) => samples[at].centre[axis], 0.5));
  const distances = samples.map(({ centre }) =>
    Math.sqrt((centre[0] - x) ** 2 + (centre[1] - y) ** 2 + (centre[2] - z) ** 2),
  );
  const fence = FENCE * quantile(samples, (at) => distances[at] + samples[at].radius, BULK);
  return samples.filter((_, at) => distances[at] <= fence);
}

/** A splat's density is the mass of the others in the 3 × 3 × 3 cells round it. */
function whereDense(samples: Sample[], box: Box): Sample[] {
  // There is an empty cell at each end, and one more for the box's far faces.
  const side = CELLS + 3;
  const scale = CELLS / longestSide(box);
  const along = (centre: Vec3, axis: number): number => 1 + Math.floor((centre[axis] - box.min[axis]) * scale);
  const cells = samples.map(({ centre }) => along(centre, 0) + side * (along(centre, 1) + side * along(centre, 2)));
  let masses = new Float32Array(side ** 3);
  for (const [at, cell] of cells.entries()) masses[cell] += samples[at].mass;
  for (const stride of [1, side, side * side]) {
    const sums = new Float32Array(masses.length);
    for (let cell = stride; cell < sums.length - stride; cell++) {
      sums[cell] = masses[cell - stride] + masses[cell] + masses[cell + stride];
    }
    masses = sums;
  }
  const densityAt = (at: number): number => Math.max(0, masses[cells[at]] - samples[at].mass);
  const least = MIN_DENSITY * quantile(samples, densityAt, 0.5);
  return samples.filter((_, at) => densityAt(at) >= least);
}

/** The least value such that the samples up to it hold `share` of the mass, by quickselect. */
function quantile(samples: Sample[], valueAt: (at: number) => number, share: number): number {
  const values = new Float64Array(samples.length);
  const masses = new Float64Array(samples.length);
  let wanted = 0;
  for (let at = 0; at < samples.length; at++) {
    values[at] = valueAt(at);
    masses[at] = samples[at].mass;
    wanted += share * masses[at];
  }
  for (let count = values.length; ; ) {
    const pivot = values[Math.floor(count / GOLDEN_RATIO)];
    let [below, equal] = [0, 0];
    for (let at = 0; at < count; at++) {
      if (values[at] < pivot) below += masses[at];
      else if (values[at] === pivot) equal += masses[at];
    }
    const isBelow = wanted <= below;
    if (!isBelow) wanted -= below + equal;
    let kept = 0;
    for (let at = 0; at < count; at++) {
      if (isBelow ? values[at] >= pivot : values[at] <= pivot) continue;
      values[kept] = values[at];
      masses[kept++] = masses[at];
    }
    if (wanted <= 0 || kept === 0) return pivot;
    count = kept;
  }
}

function boxOf(samples: Sample[]): Box {
  const { min, max } = emptyBox();
  for (const { centre } of samples) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], centre[axis]);
      max[axis] = Math.max(max[axis], centre[axis]);
    }
  }
  return { min, max };
}

function longestSide({ min, max }: Box): number {
  return Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
}
