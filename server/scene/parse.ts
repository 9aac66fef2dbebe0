import { fieldError } from "./errors.js";
import { findIgnoredOptions } from "./ignored-options.js";
import { invalidScene, issueMessage } from "./issues.js";
import type { JsonObject } from "./json.js";
import {
  type Limits,
  MAX_FRAMES,
  MAX_LIGHT_SAMPLES,
  MAX_LIGHTS,
  MAX_OBJECTS,
  MAX_SEGMENTS,
  MAX_SIDE,
  MAX_WEBP_SIDE,
} from "./limits.js";
import { type Scene, sceneSchema } from "./schema.js";
import { keysThatSplatsIgnore } from "./splat-options.js";

const PIXEL_SETTING = " (SHADELINE_MAX_PIXELS)";

/** Checks a scene against the schema and the limits, and applies its defaults. `own` is what the caller itself gave. */
export function parseScene(input: JsonObject, limits: Limits, own: JsonObject = input): Scene {
  // Counted first, so that an endless list is not checked item by item.
  if (Array.isArray(input.lights)) checkLimit("lights", input.lights.length, MAX_LIGHTS, "lights");
  if (Array.isArray(input.objects)) checkLimit("objects", input.objects.length, MAX_OBJECTS, "objects");
  if (Array.isArray(input.views)) checkLimit("views", input.views.length, MAX_FRAMES, "views");
  if (Array.isArray(input.overlay)) checkLimit("overlay", input.overlay.length, MAX_FRAMES, "overlays");

  const result = sceneSchema.safeParse(input, { error: issueMessage });
  if (!result.success) throw invalidScene(result.error.issues);
  const scene = result.data;

  checkPictureSize(scene, limits);
  const lightSamples = (scene.lights ?? []).reduce(
    (sum, light) => sum + (light.type === "area" ? light.samples : 1),
    0,
  );
  checkLimit("lights", lightSamples, MAX_LIGHT_SAMPLES, "lights, each sample of an area light counted,");
  scene.objects.forEach(({ geometry }, i) => {
    if (!("segments" in geometry)) return;
    checkLimit(`objects[${i}].geometry.segments`, geometry.segments, MAX_SEGMENTS, "segments");
  });
  const ignoredOptions = findIgnoredOptions(scene, own);
  const ignoredBySplats = keysThatSplatsIgnore(scene, own);
  return {
    ...scene,
    ...(ignoredOptions.length > 0 && { ignoredOptions }),
    ...(ignoredBySplats.length > 0 && { ignoredBySplats }),
  };
}

function checkPictureSize({ width, height, format, turntable }: Scene, limits: Limits): void {
  const maxSide = format === "webp" ? MAX_WEBP_SIDE : MAX_SIDE;
  checkLimit("width", width, maxSide, `pixels on a side of a ${format}`);
  checkLimit("height", height, maxSide, `pixels on a side of a ${format}`);
  checkLimit("width", width * height, limits.maxPixels, `pixels (${width} x ${height})`, PIXEL_SETTING);
  if (!turntable) return;
  const { frames } = turntable;
  const pixels = `pixels (${frames} frames of ${width} x ${height})`;
  checkLimit("turntable.frames", frames * width * height, limits.maxPixels, pixels, PIXEL_SETTING);
  checkLimit("turntable.frames", frames, MAX_FRAMES, "frames");
}

function checkLimit(path: string, count: number, limit: number, things: string, setting = ""): void {
  if (count <= limit) return;
  const message = `${count} ${things} is over the limit of ${limit}${setting}. Ask for fewer.`;
  throw fieldError(path, message, "limit_exceeded");
}
