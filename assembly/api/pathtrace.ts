// Path tracing, into records of floats that the server holds by address. `pathtrace/pixel.ts` draws their layout.
import { Records, records } from "../math/arrays";
import { createPathIntegrator, PathIntegrator } from "../pathtrace/integrator";
import { PathPixel } from "../pathtrace/pixel";
import { View } from "../scene/view";

let integrator = changetype<PathIntegrator>(0);
let hasFloor: bool = false;
let floorHeight: f32 = 0;

/** Whether the pictures to come have a level floor at height `y`, which only catches shadow. */
export function setPathFloor(isPresent: bool, y: f32): void {
  hasFloor = isPresent;
  floorHeight = y;
}

/** Starts a picture that will have `samples` paths in each pixel. The view's grid has one sample. */
export function beginPaths(view: usize, samples: i32): void {
  integrator = createPathIntegrator(changetype<View>(view), samples, hasFloor, floorHeight);
}

export function makePathPixels(count: i32): usize {
  return records<PathPixel>(count).address;
}

export function pathPixelBytes(): i32 {
  return i32(offsetof<PathPixel>());
}

/**
 * Adds samples to a run of pixels, numbered by rows, whose records start at `pixels`. The sums do not depend on how
 * the work is cut into calls, provided that each pixel gets its samples in order.
 */
export function tracePaths(pixels: usize, firstPixel: i32, pixelCount: i32, firstSample: i32, sampleCount: i32): void {
  integrator.trace(changetype<Records<PathPixel>>(pixels), firstPixel, pixelCount, firstSample, sampleCount);
}

/** Turns the sums of pixels that have all their samples into means. */
export function finishPaths(pixels: usize, pixelCount: i32, samples: i32): void {
  for (let pixel = 0; pixel < pixelCount; pixel++) changetype<Records<PathPixel>>(pixels)[pixel].finish(samples);
}
