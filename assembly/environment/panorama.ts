// An environment before filtering: an equirectangular picture with +y at the top, −z in the middle and +x to its right.
import { Vectors } from "../math/arrays";
import { xOf, yOf, zOf } from "../math/lanes";
import { mix, splat } from "../math/simd";

export const PANORAMA_HEIGHT = 256;
export const PANORAMA_WIDTH = 2 * PANORAMA_HEIGHT;
/** Radians across a pixel. */
export const PIXEL_ANGLE: f32 = Mathf.PI / f32(PANORAMA_HEIGHT);

/** The bilinear radiance in a direction of any length. */
export function samplePanorama(pixels: Vectors, direction: v128): v128 {
  const x = xOf(direction);
  const z = zOf(direction);
  const column = (Mathf.atan2(x, -z) + Mathf.PI) / PIXEL_ANGLE - 0.5;
  const row = Mathf.atan2(sqrt(x * x + z * z), yOf(direction)) / PIXEL_ANGLE - 0.5;
  const left = i32(floor(column)) & (PANORAMA_WIDTH - 1);
  const right = (left + 1) & (PANORAMA_WIDTH - 1);
  const upper = pixels.from(max(0, i32(floor(row))) * PANORAMA_WIDTH);
  const lower = pixels.from(min(PANORAMA_HEIGHT - 1, i32(floor(row)) + 1) * PANORAMA_WIDTH);
  const t = splat(column - floor(column));
  return mix(mix(upper[left], upper[right], t), mix(lower[left], lower[right], t), splat(row - floor(row)));
}
