/**
 * Makes the part of higher precedence show where faces coincide, by offsetting it outward a fraction of a pixel.
 * Unlike a depth bias, that holds at any angle, and for every engine, shadow ray and occlusion map alike.
 */

import { type Box, cornersOf, emptyBox, expandByBox } from "../../scene/box.js";
import { multiply } from "../../scene/matrix.js";
import type { Part } from "../../scene/model.js";
import { dot, length, subtract } from "../../scene/vector.js";
import type { Core } from "../core.js";
import type { Viewpoint } from "./camera.js";
import { overlapLevels, type Solid, unionOf } from "./overlap-levels.js";
import type { RenderSpace } from "./render-space.js";

/** Snapping to 1/256 pixel moves each of two faces by up to √2/512 pixel. This clears both. */
const STEP_IN_PIXELS = 1 / 128;
/** Clears the rounding of coordinates and depths, as a share of their size. */
const MIN_STEP = 2 ** -18;
/** A deeper pile takes smaller steps, so that no face moves more than half a pixel. */
const MAX_STEPS = 64;

/** A run of the world's parts, with its box in render space. */
interface Run extends Solid {
  firstPart: number;
  endPart: number;
  precedence: number;
}

export interface Inlay extends Run {
  level: number;
}

/** The solids that must be offset. `parts` are in the world's order. */
export function findInlays(parts: (Part & { prepared: { bounds: Box } })[], space: RenderSpace): Inlay[] {
  const runs: Run[] = [];
  for (const [index, { precedence, mesh, material, matrix, prepared }] of parts.entries()) {
    if (precedence === undefined || mesh.kind) continue;
    const appearance = mesh.colors || mesh.uvs ? {} : material;
    let run = runs.at(-1);
    if (run?.endPart !== index || run.precedence !== precedence) {
      run = { firstPart: index, endPart: index, precedence, appearance, box: emptyBox() };
      runs.push(run);
    }
    run.endPart++;
    if (run.appearance !== appearance) run.appearance = {};
    expandByBox(run.box, prepared.bounds, multiply(space.matrix, matrix));
  }
  const levels = overlapLevels(runs.sort((a, b) => a.precedence - b.precedence));
  return runs.map((run, index) => ({ ...run, level: levels[index] })).filter(({ level }) => level > 0);
}

/** `height` is that of one frame, in pixels. */
export function offsetInlays(core: Core, inlays: Inlay[], viewpoints: Viewpoint[], height: number): void {
  if (inlays.length === 0) return;
  const corners = cornersOf(unionOf(inlays));
  const reach = Math.max(...corners.map(length));
  let step = 0;
  for (const { eye, axes, isOrthographic, halfHeight } of viewpoints) {
    const depth = Math.max(0, ...corners.map((corner) => dot(subtract(eye, corner), axes.back)));
    const pixel = (2 * halfHeight * (isOrthographic ? 1 : depth)) / height;
    step = Math.max(step, STEP_IN_PIXELS * pixel, MIN_STEP * (depth + reach));
  }
  step *= MAX_STEPS / inlays.reduce((highest, { level }) => Math.max(highest, level), MAX_STEPS);
  for (const { firstPart, endPart, level } of inlays) core.offsetParts(firstPart, endPart, level * step);
}
