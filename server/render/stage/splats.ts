/** Stages Gaussian splats. They are not part of the world's triangles, so they are framed by their subject. */

import { expandBySubject, extentOf, MIN_OPACITY, type Subject, subjectOf } from "../../mesh/splat-subject.js";
import { isSplats, type SplatMesh } from "../../mesh/splats.js";
import { type Box, emptyBox, expandByBox } from "../../scene/box.js";
import { multiply } from "../../scene/matrix.js";
import type { Matrix, Mesh, Part, Vec3 } from "../../scene/model.js";
import { type Core, copyIn } from "../core.js";
import type { RenderSpace } from "./render-space.js";

interface PreparedSplats {
  handle: number;
  subject: Subject;
  /** Round the centres of all that can be seen, strays included. */
  bounds: Box;
  nonFiniteCount: number;
}

export interface StagedSplats {
  /** Those with anything to show. */
  instances: (PreparedSplats & { matrix: Matrix })[];
  /** Both are in world space. */
  subjectBounds: Box;
  bounds: Box;
  warnings: string[];
}

export function prepareSplats(core: Core, parts: Part[]): StagedSplats {
  const staged: StagedSplats = { instances: [], subjectBounds: emptyBox(), bounds: emptyBox(), warnings: [] };
  const known = new Map<Mesh["splats"], PreparedSplats>();
  for (const { mesh, matrix } of parts) {
    if (!isSplats(mesh)) continue;
    const prepared = known.get(mesh.splats) ?? { handle: load(core, mesh), subject: subjectOf(mesh), ...measure(mesh) };
    known.set(mesh.splats, prepared);
    if (prepared.subject.length === 0) continue;
    staged.instances.push({ ...prepared, matrix });
    expandBySubject(staged.subjectBounds, prepared.subject, matrix);
    expandByBox(staged.bounds, prepared.bounds, matrix);
  }
  const count = [...known.values()].reduce((sum, { nonFiniteCount }) => sum + nonFiniteCount, 0);
  if (count > 0)
    staged.warnings.push(`Left out ${count} ${count === 1 ? "splat" : "splats"} with a non-finite vertex.`);
  return staged;
}

/** Call it once the world has been created. */
export function placeSplats(core: Core, { instances }: StagedSplats, space: RenderSpace): void {
  for (const { handle, matrix } of instances) {
    copyIn(core, core.instanceMatrix() >>> 0, Float64Array.from(multiply(space.matrix, matrix)));
    core.addSplatsInstance(handle);
  }
}

/** The greatest d · p over the points p of the subjects, in render space. */
export function extentOfSplats({ instances }: StagedSplats, space: RenderSpace, direction: Vec3): number {
  let extent = -Infinity;
  for (const { subject, matrix } of instances) {
    extent = Math.max(extent, extentOf(subject, multiply(space.matrix, matrix), direction));
  }
  return extent;
}

function load(core: Core, { positions, splats }: SplatMesh): number {
  const { scales, rotations, colors, shDegree, sh, shCodebook, isLinear = false, sortsByDistance = false } = splats;
  const handle = core.openSplats(positions.length / 3, shDegree, isLinear, sortsByDistance);
  if (splats.isAntialiased) core.markSplatsAntialiased();
  copyIn(core, core.splatPositions() >>> 0, positions);
  copyIn(core, core.splatScales() >>> 0, scales);
  copyIn(core, core.splatRotations() >>> 0, rotations);
  copyIn(core, core.splatColors() >>> 0, colors);
  if (sh && shDegree > 0) {
    copyIn(core, core.splatHarmonics(sh instanceof Uint8Array) >>> 0, sh);
    if (sh instanceof Uint8Array && shCodebook) copyIn(core, core.splatCodebook() >>> 0, shCodebook);
  }
  return handle;
}

function measure({ positions, splats: { colors } }: SplatMesh): Pick<PreparedSplats, "bounds" | "nonFiniteCount"> {
  const { min, max } = emptyBox();
  let nonFiniteCount = 0;
  for (let at = 0, alphaAt = 3; at < positions.length; at += 3, alphaAt += 4) {
    const x = positions[at];
    const y = positions[at + 1];
    const z = positions[at + 2];
    if (!Number.isFinite(x + y + z)) nonFiniteCount++;
    else if (colors[alphaAt] >= MIN_OPACITY) {
      if (x < min[0]) min[0] = x;
      if (y < min[1]) min[1] = y;
      if (z < min[2]) min[2] = z;
      if (x > max[0]) max[0] = x;
      if (y > max[1]) max[1] = y;
      if (z > max[2]) max[2] = z;
    }
  }
  return { bounds: { min, max }, nonFiniteCount };
}
