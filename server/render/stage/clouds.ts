/** Point clouds in the studio look: which points are strays, how large the others are, and what colours them. */

import { elementCount } from "../../mesh/counts.js";
import { type Box, emptyBox, expandByBox } from "../../scene/box.js";
import { FALLBACK_COLOR } from "../../scene/materials.js";
import type { Matrix, Mesh, Part, Vec3 } from "../../scene/model.js";
import type { Scene } from "../../scene/schema.js";
import { length, subtract } from "../../scene/vector.js";
import { advisory } from "../../scene/warnings.js";
import { type Core, copyIn } from "../core.js";
import { showsMaterials } from "../visibility.js";

/** Percentiles come from this many points. */
const SAMPLE_SIZE = 1024;
/** At each end of a range, this share of the values may be outliers, or else this many. */
const TAIL = 0.015;
const MIN_TAIL = 3;
/** Among fewer values, none is an outlier. */
const MIN_COUNT_FOR_TAILS = 50;
/** A stray is outside the box of the other points by this fraction of its diagonal. */
const STRAY_DISTANCE = 0.5;
/** Fewer points than this outline their subject less surely, so a stray must be farther in proportion. */
const SURE_COUNT = 600;
/** The heights that span the ramp are at least this fraction of the cloud's side, so that a floor's noise does not. */
const MIN_RELIEF = 0.03;
/** In render space. Single precision cannot tell the points of a smaller cloud apart. */
const MIN_SIDE = 1e-7;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * Under a request's own lights, and in the unlit views, points are plain discs of one size. Otherwise they make a
 * surface, which loses its strays if the camera frames it, since they would make it a speck.
 */
export type CloudStyle = "discs" | "surface" | "framed";

export function cloudStyleOf(scene: Scene, parts: Part[]): CloudStyle {
  if (scene.lights || !showsMaterials(scene) || !parts.some(({ mesh }) => mesh.kind === "points")) return "discs";
  return scene.camera.position ? "surface" : "framed";
}

export function strayWarnings(count: number): string[] {
  if (count === 0) return [];
  return [advisory(`Left out ${count} stray ${count === 1 ? "point" : "points"}, far from the rest of the cloud.`)];
}

export function usesEyeDome({ material, objects }: Scene): boolean {
  return ![material, ...objects.map((object) => object.material)].some((each) => each?.type === "unlit");
}

/** Whether neither the file nor the request gives a part a colour. */
export function lacksColor({ mesh, material }: Part): boolean {
  if (mesh.colors || !material.isFallback) return false;
  return [0, 1, 2].every((channel) => material.color[channel] === FALLBACK_COLOR[channel]);
}

/** The range of one component of an attribute, without its tails. It is [0, 0] if no value is finite. */
function innerRange(mesh: Mesh, values: Float32Array, stride = 1, component = 0): [low: number, high: number] {
  const count = elementCount(mesh);
  const sample = new Float32Array(Math.min(count, SAMPLE_SIZE));
  let size = 0;
  for (let i = 0; i < sample.length; i++) {
    // Even steps could fall in time with a scanner's rows.
    const point = count > SAMPLE_SIZE ? Math.floor((((i + 1) * GOLDEN_RATIO) % 1) * count) : i;
    const value = values[stride * (mesh.indices?.[point] ?? point) + component];
    if (Number.isFinite(value)) sample[size++] = value;
  }
  if (size === 0) return [0, 0];
  const sorted = sample.subarray(0, size).sort();
  const tail = size < MIN_COUNT_FOR_TAILS ? 0 : Math.max(MIN_TAIL, Math.floor(TAIL * size));
  return [sorted[tail], sorted[size - 1 - tail]];
}

export interface Cloud {
  /** In mesh space, round all but the outermost points. */
  inner: Box;
  /** Points outside it are strays. */
  outer: Box;
}

export function measureCloud(mesh: Mesh): Cloud {
  const ranges = [0, 1, 2].map((axis) => innerRange(mesh, mesh.positions, 3, axis));
  const [min, max] = [0, 1].map((end) => ranges.map((range) => range[end]) as Vec3);
  const diagonals = STRAY_DISTANCE * Math.max(1, SURE_COUNT / elementCount(mesh));
  const reach = diagonals * length(subtract(max, min)) || Infinity;
  return {
    inner: { min, max },
    outer: { min: min.map((x) => x - reach) as Vec3, max: max.map((x) => x + reach) as Vec3 },
  };
}

/** Sizes and colours the instance that was added last. `matrix` takes it to render space. */
export function finishCloud(
  core: Core,
  part: Part,
  { handle, bounds }: { handle: number; bounds: Box },
  cloud: Cloud,
  matrix: Matrix,
): void {
  const [inner, whole] = [emptyBox(), emptyBox()];
  expandByBox(inner, cloud.inner, matrix);
  const min = bounds.min.map((x, axis) => Math.max(x, cloud.outer.min[axis])) as Vec3;
  const max = bounds.max.map((x, axis) => Math.min(x, cloud.outer.max[axis])) as Vec3;
  expandByBox(whole, { min, max }, matrix);
  const side = Math.max(...subtract(whole.max, whole.min));
  if (side > MIN_SIDE) core.sizeCloud(...whole.min, side);
  if (!lacksColor(part)) return;

  const { intensities } = part.mesh;
  const [low, high] = intensities ? innerRange(part.mesh, intensities) : [0, 0];
  if (intensities && low < high) {
    const scratch = core.markArena();
    const address = core.reserveIntensities(intensities.length);
    copyIn(core, address, intensities);
    core.colorByIntensity(handle, address, low, high);
    core.releaseArena(scratch);
    return;
  }
  const middle = (inner.min[1] + inner.max[1]) / 2;
  const half = Math.max(inner.max[1] - inner.min[1], MIN_RELIEF * side, MIN_SIDE) / 2;
  core.colorByHeight(handle, middle - half, middle + half);
}
