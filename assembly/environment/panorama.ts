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
  const across = (Mathf.atan2(x, -z) + Mathf.PI) / PIXEL_ANGLE - 0.5;
  const down = Mathf.atan2(sqrt(x * x + z * z), yOf(direction)) / PIXEL_ANGLE - 0.5;
  const left = i32(floor(across)) & (PANORAMA_WIDTH - 1);
  const right = (left + 1) & (PANORAMA_WIDTH - 1);
  const upper = pixels.from(max(0, i32(floor(down))) * PANORAMA_WIDTH);
  const lower = pixels.from(min(PANORAMA_HEIGHT - 1, i32(floor(down)) + 1) * PANORAMA_WIDTH);
  const share = splat(across - floor(across));
  return mix(mix(upper[left], upper[right], share), mix(lower[left], lower[right], share), splat(down - floor(down)));
}
