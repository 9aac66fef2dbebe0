/** Sets up ambient occlusion and the ground shadow for one frame. */

import type { Box } from "../../scene/box.js";
import type { Vec3 } from "../../scene/model.js";
import { add, dot, length, subtract, times } from "../../scene/vector.js";
import type { Core } from "../core.js";
import type { KeyLight } from "../environment/presets.js";
import { createView, type Viewpoint } from "./camera.js";
import type { World } from "./world.js";

export interface OcclusionOptions {
  ambientOcclusion: boolean;
  groundShadow: boolean;
  width: number;
  height: number;
  /** In world space. Its soft shadow becomes part of the ambient occlusion. */
  key?: KeyLight;
}

/** The occlusion map's longer side is half the picture's, within these bounds. */
const MIN_MAP_SIDE = 192;
const MAX_MAP_SIDE = 640;
/** The occlusion radius, as a fraction of the model's size or of the picture's, whichever is less. */
const RADIUS = 0.08;

/** Replaces the previous frame's occlusion and ground shadow with this frame's, or with none. */
export function stageOcclusion(core: Core, options: OcclusionOptions, viewpoint: Viewpoint, world: World): void {
  core.clearOcclusion();
  core.clearGround();
  if (options.ambientOcclusion) loadAmbientOcclusion(core, options, viewpoint, world.space.bounds);
  if (options.groundShadow) loadGroundShadow(core, viewpoint, world);
}

/** The path tracer uses neither map. It traces its ground shadow, on a floor that is seen only from above. */
export function stageFloor(core: Core, groundShadow: boolean, viewpoint: Viewpoint, world: World): void {
  core.clearOcclusion();
  core.clearGround();
  const floor = groundShadow ? lowestPoint(world) : 0;
  core.setPathFloor(groundShadow && looksDownOn(floor, viewpoint), floor);
}

function looksDownOn(floor: number, { eye, axes, isOrthographic }: Viewpoint): boolean {
  return isOrthographic ? axes.back[1] > 0 : eye[1] > floor;
}

function loadAmbientOcclusion(
  core: Core,
  { width, height, key }: OcclusionOptions,
  viewpoint: Viewpoint,
  box: Box,
): void {
  const longer = Math.max(width, height);
  const side = Math.min(Math.max(longer / 2, MIN_MAP_SIDE), MAX_MAP_SIDE);
  const scale = side / longer;
  const columns = 4 * Math.ceil((width * scale) / 4);
  const rows = Math.ceil(height * scale);
  const halfHeight = (viewpoint.halfHeight * rows) / (height * scale);
  const view = createView(core, core.makeGrid(columns, rows, 1), { ...viewpoint, halfHeight });
  const modelSide = (apparentSize(box, viewpoint) * rows) / (2 * halfHeight);
  const radius = RADIUS * Math.min(modelSide || 0, side);
  const { right, up, back } = viewpoint.axes;
  const { toward, shadow } = key ?? { toward: back, shadow: 0 };
  const toKey: Vec3 = [dot(toward, right), -dot(toward, up), -dot(toward, back)];
  core.mapAmbientOcclusion(view, radius, scale, width, height, ...toKey, shadow);
}

/** A box's diagonal, in the units of `halfHeight`. */
function apparentSize({ min, max }: Box, { eye, axes, isOrthographic }: Viewpoint): number {
  const depth = dot(subtract(eye, times(add(min, max), 0.5)), axes.back);
  return length(subtract(max, min)) / (isOrthographic ? 1 : Math.abs(depth));
}

function loadGroundShadow(core: Core, viewpoint: Viewpoint, world: World): void {
  const { min, max } = world.space.bounds;
  const floor = lowestPoint(world);
  const footprint = Math.max(max[0] - min[0], max[2] - min[2]);
  if (!looksDownOn(floor, viewpoint) || footprint === 0) return;
  core.mapGroundShadow((min[0] + max[0]) / 2, floor, (min[2] + max[2]) / 2, footprint, max[1] - floor);
}

/** The y of the lowest vertex. The scene's box will not do: it is loose round a rotated model, which would hover. */
function lowestPoint({ support }: World): number {
  return -support([[0, -1, 0]])[0];
}
