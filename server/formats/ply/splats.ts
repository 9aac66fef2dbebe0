/** Gaussian splats as training saves them: vertices with the optimiser's own values, before their activations. */

import { narrowInPlace } from "../../mesh/narrow.js";
import { allocateSplats, SH_C0, SPLAT_MATERIAL } from "../../mesh/splats.js";
import { guessScale } from "../../mesh/surface/colors.js";
import { exponentiate } from "../../parsing/exponential.js";
import type { Limits } from "../../scene/limits.js";
import { IDENTITY } from "../../scene/matrix.js";
import { claimMemory } from "../../scene/memory.js";
import type { Part } from "../../scene/model.js";
import type { Body } from "./body.js";
import { findChannels, largest } from "./colors.js";
import { Columns } from "./columns.js";
import { findHarmonics } from "./harmonics.js";
import { type Element, findScalar, type Property } from "./header.js";
import { needsDoubles } from "./vertices.js";

interface SplatProperties {
  axes: Property[];
  /** Three; two for the flat discs of 2DGS; or one for spheres. */
  scales: Property[];
  /** x, y, z, w. */
  rotation?: Property[];
  opacity?: Property;
  dc?: Property[];
  /** Plain colours, perhaps with an alpha. */
  channels: Property[];
}

/** Undefined for vertices that are only points. */
export function findSplatProperties(element: Element): SplatProperties | undefined {
  const plan = new Columns(element);
  const numbered = (stem: string, ...lists: number[][]) =>
    plan.find(lists.map((list) => list.map((number) => `${stem}_${number}`)));
  const axes = plan.find([["x", "y", "z"]]);
  const scales = numbered("scale", [0, 1, 2], [0, 1], [0]);
  const rotation = numbered("rot", [1, 2, 3, 0]);
  const opacity = findScalar(element, "opacity");
  const channels = findChannels(element);
  if (!axes || !scales || !channels || !(rotation || opacity)) return undefined;
  return { axes, scales, rotation, opacity, channels, dc: numbered("f_dc", [0, 1, 2]) };
}

export function readSplats(body: Body, element: Element, found: SplatProperties, limits: Limits): Part {
  const harmonics = findHarmonics(element, body.warnings);
  const mesh = allocateSplats(element.count, harmonics.degree, limits);
  const { scales, rotations, colors, sh } = mesh.splats;
  const plan = new Columns(element);
  const isWide = needsDoubles(body, found.axes);
  if (isWide) claimMemory(2 * mesh.positions.byteLength);
  const doubles = isWide ? plan.add(found.axes, Float64Array) : undefined;
  if (!doubles) plan.fill(mesh.positions, found.axes);
  plan.fill(scales, found.scales, 3);
  if (found.rotation) plan.fill(rotations, found.rotation);
  else for (let w = 3; w < rotations.length; w += 4) rotations[w] = 1;
  const alpha: Property | undefined = found.opacity ?? found.channels[3];
  plan.fill(colors, [...(found.dc ?? found.channels.slice(0, 3)), ...(alpha ? [alpha] : [])], 4);
  if (sh) plan.fill(sh, harmonics.properties);
  body.read(element, plan);

  const { positions, matrix } = doubles ? narrowInPlace(doubles) : { positions: mesh.positions, matrix: IDENTITY };
  activateScales(scales, found.scales.length, 1 / matrix[0]);
  if (found.dc) scaleColors(colors, SH_C0, 0.5);
  else scaleColors(colors, 1 / Math.max(found.channels[0].type.isFloat ? 1 : 255, guessScale(largest(colors))), 0);
  if (found.opacity) activateOpacities(colors);
  else scaleAlphas(colors);
  return { mesh: { ...mesh, positions }, material: SPLAT_MATERIAL, matrix };
}

/** `given` of each three are logarithms. `factor` follows centres that were rescaled. */
function activateScales(scales: Float32Array, given: number, factor: number): void {
  exponentiate(scales);
  if (given === 3 && factor === 1) return;
  for (let at = 0; at < scales.length; at += 3) {
    if (given === 1) scales[at + 1] = scales[at + 2] = scales[at];
    if (given === 2) scales[at + 2] = 0;
    for (let axis = 0; axis < 3; axis++) scales[at + axis] *= factor;
  }
}

function scaleColors(colors: Float32Array, factor: number, bias: number): void {
  for (let at = 0; at < colors.length; at += 4) {
    for (let channel = at; channel < at + 3; channel++) colors[channel] = bias + factor * colors[channel];
  }
}

function activateOpacities(colors: Float32Array): void {
  for (let at = 3; at < colors.length; at += 4) colors[at] = 1 / (1 + Math.exp(-colors[at]));
}

/** An alpha that is missing, or zero throughout, is opaque. */
function scaleAlphas(colors: Float32Array): void {
  let most = 0;
  for (let at = 3; at < colors.length; at += 4) if (colors[at] > most && colors[at] < Infinity) most = colors[at];
  const scale = guessScale(most);
  for (let at = 3; at < colors.length; at += 4) colors[at] = most > 0 ? colors[at] / scale : 1;
}
