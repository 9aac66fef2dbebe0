/** A cloud that may have more points than the picture can show is read in batches, and thinned on the way. */

import type { Limits } from "../../scene/limits.js";
import type { Part } from "../../scene/model.js";
import { CloudCollector } from "../cloud/collector.js";
import type { ReadContext } from "../format.js";
import type { Body } from "./body.js";
import { addStoredColors } from "./colors.js";
import { Columns } from "./columns.js";
import type { Element } from "./header.js";
import { addIntensities, addNormals, findAxes } from "./vertices.js";

const BATCH_ROWS = 1 << 14;

export function readLargeCloud(body: Body, element: Element, limits: Limits, context: ReadContext): Part {
  const plan = new Columns({ ...element, count: Math.min(BATCH_ROWS, element.count) });
  const coordinates = plan.add(findAxes(plan), Float64Array, 3);
  const normals = addNormals(plan);
  const intensities = addIntensities(plan);
  const storedColors = addStoredColors(plan, body);
  const cloud = new CloudCollector(limits, context, element.count);
  let white: number | undefined;
  for (let first = 0; first < element.count; first += BATCH_ROWS) {
    const count = Math.min(BATCH_ROWS, element.count - first);
    body.read({ ...element, count }, plan);
    const colors = storedColors?.();
    if (colors?.white) white = Math.max(white ?? 0, colors.white);
    collect(cloud, count, coordinates, colors?.values, normals, intensities);
  }
  return cloud.finish(white);
}

function collect(
  cloud: CloudCollector,
  count: number,
  coordinates: Float64Array,
  colors?: Float32Array,
  normals?: Float32Array,
  intensities?: Float32Array,
): void {
  for (let row = 0; row < count; row++) {
    const slot = cloud.add(coordinates[3 * row], coordinates[3 * row + 1], coordinates[3 * row + 2]);
    if (slot < 0) continue;
    if (colors) cloud.setColor(slot, colors[4 * row], colors[4 * row + 1], colors[4 * row + 2], colors[4 * row + 3]);
    if (normals) cloud.setNormal(slot, normals[3 * row], normals[3 * row + 1], normals[3 * row + 2]);
    if (intensities) cloud.setIntensity(slot, intensities[row]);
  }
}
