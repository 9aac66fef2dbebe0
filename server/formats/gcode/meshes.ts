/** Chooses how finely to draw a print, from the size of a pixel and the number of beads that can be seen. */

import { checkTriangles } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import type { Mesh } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { Density } from "./density.js";
import { findExposure } from "./exposure.js";
import { Section } from "./section.js";
import { selectBeads } from "./selection.js";
import { Sweep } from "./sweep.js";
import { type Measures, STRIDE, type Toolpath } from "./toolpath.js";

const USUAL_PIXELS = 512;
/** A layer's height in pixels where its ridge starts to show, and where it is whole. Finer ridges make moiré. */
const RELIEF_PIXELS = [2.5, 6];
/** Likewise for the groove between layers. It comes later, because ambient occlusion samples it at half the size. */
const GROOVE_PIXELS = [7, 12];
/** In pixels. */
const TOLERANCE = 0.1;
/** About what fits in 600 MiB, here and in the renderer. */
const MAX_TRIANGLES = 5_000_000;
/** For each point of a toolpath, with its share of caps. */
const [BOX_TRIANGLES, ROUNDED_TRIANGLES] = [8, 12];
const MAX_MERGED_LAYERS = 63;

/** A mesh for each filament. */
export function meshBeads(
  toolpath: Toolpath,
  measures: Measures,
  limits: Limits,
  view: Partial<ReadContext>,
): Map<number, Mesh> {
  const { min, max } = measures.bounds;
  const diagonal = Math.hypot(...max.map((high, axis) => high - min[axis]));
  const pixel = view.pixelSize ?? diagonal / (view.framedPixels ?? USUAL_PIXELS);
  const budget = Math.min(MAX_TRIANGLES, limits.maxTriangles);
  const exposure = findExposure(toolpath, measures);
  const tolerance = Math.min(TOLERANCE * pixel, measures.width / 8);
  const select = (layers: number): Toolpath => selectBeads(toolpath, exposure, measures, { tolerance, layers }, limits);
  const count = ({ end }: Toolpath): number => end / STRIDE;

  let beads = select(1);
  const ramp = ([low, high]: number[]): number =>
    Math.min(Math.max((measures.height / pixel - low) / (high - low), 0), 1);
  const relief = ROUNDED_TRIANGLES * count(beads) > budget ? 0 : ramp(RELIEF_PIXELS);
  for (let layers = 1; BOX_TRIANGLES * count(beads) > budget && layers < MAX_MERGED_LAYERS; ) {
    // An odd number keeps both directions of infill that alternates.
    layers = Math.min(Math.ceil((layers * BOX_TRIANGLES * count(beads)) / budget) | 1, MAX_MERGED_LAYERS);
    const fewer = select(layers);
    // A flat print has no layers to spare.
    if (count(fewer) > 0.9 * count(beads) && BOX_TRIANGLES * count(fewer) > budget) break;
    beads = fewer;
  }
  const perRing = relief > 0 ? ROUNDED_TRIANGLES : BOX_TRIANGLES;
  checkTriangles(perRing * count(beads), limits);
  const section = new Section(
    relief,
    relief * ramp(GROOVE_PIXELS),
    relief < 1 ? new Density(toolpath, measures, pixel) : undefined,
  );
  const spareRings = Math.min(1.25 * budget, 0.9 * limits.maxTriangles) / perRing - count(beads);
  return new Sweep(beads, section, spareRings).run();
}
