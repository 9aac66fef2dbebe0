/** The options that draw one model several times, and the formats that can hold the result. */
import { z } from "zod";
import { MAX_FRAMES, MAX_TURNTABLE_SECONDS } from "../limits.js";
import type { Camera } from "./camera.js";
import { closedObject, positive, refuse } from "./values.js";

/** Browsers play shorter frames at a tenth of a second each. */
const SHORTEST_FRAME_SECONDS = 0.02;

export const format = z
  .enum(["png", "webp", "jpeg", "jpg", "gif"])
  .transform((name): "png" | "webp" | "jpeg" | "gif" => (name === "jpg" ? "jpeg" : name));

const turntableObject = closedObject({
  frames: z.int().min(2).default(24).describe("How many pictures make one turn."),
  seconds: positive.max(MAX_TURNTABLE_SECONDS).default(3).describe("How long one turn takes."),
});

export const turntable = z
  .union([z.boolean(), turntableObject], { error: 'Expected true, or an object such as {"frames": 24, "seconds": 3}.' })
  .transform((value) => (value === true ? turntableObject.parse({}) : value || undefined));

const viewName = z.enum(["front", "back", "left", "right", "top", "bottom", "iso"]);

export const views = z.array(viewName).min(1, "Expected at least one view, such as front.");

export type Turntable = z.output<typeof turntableObject>;
export type ViewName = z.output<typeof viewName>;

interface FrameOptions {
  format?: z.output<typeof format>;
  turntable?: Turntable;
  views?: ViewName[];
  camera: Camera;
  width: number;
  height: number;
}

/** The grid of a sheet of `count` views: square, or one column wider. */
export function sheetGrid(count: number): { columns: number; rows: number } {
  const columns = Math.ceil(Math.sqrt(count));
  return { columns, rows: Math.ceil(count / columns) };
}

export function checkFrames(scene: FrameOptions, context: z.RefinementCtx): void {
  if (scene.turntable) checkTurntable(scene, scene.turntable, context);
  if (scene.views) checkViews(scene, scene.views, context);
}

function checkTurntable(scene: FrameOptions, { frames, seconds }: Turntable, context: z.RefinementCtx): void {
  if (scene.views) refuse(context, "views", 'A sheet of views is a still. Give "views" or "turntable", not both.');
  if (scene.format === "png" || scene.format === "jpeg") {
    refuse(context, "format", `A turntable is animated, and a ${scene.format} is not. Use "webp" or "gif".`);
  }
  // Past MAX_FRAMES, the limit is the cause to name.
  if (frames <= MAX_FRAMES && seconds / frames < SHORTEST_FRAME_SECONDS * (1 - 1e-9)) {
    const rate = `${frames} frames in ${seconds} seconds is over the ${1 / SHORTEST_FRAME_SECONDS} a second`;
    refuse(context, "turntable", `${rate} that browsers play. Ask for fewer frames or more seconds.`);
  }
}

function checkViews({ camera, width, height }: FrameOptions, names: ViewName[], context: z.RefinementCtx): void {
  const key = (["position", "name"] as const).find((each) => camera[each] !== undefined);
  const aimed = key ?? (camera.isAimed ? "azimuth and elevation" : undefined);
  if (aimed) refuse(context, "camera", `Each of the "views" aims the camera itself. Leave out its ${aimed}.`);
  const repeated = names.findIndex((name, index) => names.indexOf(name) < index);
  if (repeated >= 0) refuse(context, ["views", repeated], `"${names[repeated]}" is listed twice. List it once.`);
  const { columns, rows } = sheetGrid(names.length);
  if (width < columns || height < rows) {
    refuse(context, "views", `${names.length} views need a picture of at least ${columns} x ${rows} pixels.`);
  }
}
