/** The core reads only normal maps, so a height map is turned into one. */
import type { Raster } from "../../images/codec.js";
import { claimMemory } from "../../scene/memory.js";
import type { Channel } from "../../scene/model.js";
import { channelOf } from "./channels.js";

/** MTL gives heights no unit. White stands this share of the image's longer side above black... */
const RELIEF = 1 / 40;
/** ...or less, if the slopes' root mean square would pass this: photographs are often used as height maps. */
const MAX_RMS_SLOPE = 0.4;
/** A prime, so that the samples do not fall in step with a pattern. */
const SAMPLE_COUNT = 4099;
/** Channels that differ by no more than this are grey, allowing for JPEG's errors. */
const GREY_SPREAD = 24;

export function toNormalMap(bump: Raster, channel?: Channel): Raster {
  return isNormalMap(bump) ? bump : heightsToNormals(channelOf(bump, channel), bump.width, bump.height);
}

/**
 * A tangent-space normal map holds vectors of about unit length, which point out of the surface and on average lean by
 * no more than about 45°. Grey pixels do not count, since the unused parts of an atlas are black, white or grey.
 */
function isNormalMap({ pixels, channels, width, height }: Raster): boolean {
  const count = Math.min(SAMPLE_COUNT, width * height);
  let [colored, plausible, sumX, sumY, sumZ] = [0, 0, 0, 0, 0];
  for (let sample = 0; sample < count; sample++) {
    const at = channels * Math.floor((sample * width * height) / count);
    const rgb = [pixels[at], pixels[at + 1], pixels[at + 2]];
    if (Math.max(...rgb) - Math.min(...rgb) <= GREY_SPREAD) continue;
    const [x, y, z] = rgb.map((byte) => byte / 127.5 - 1);
    const squaredLength = x * x + y * y + z * z;
    colored++;
    // Some tools leave blue at 255 and do not normalise.
    if (z >= 0 && squaredLength > 0.5 && squaredLength < 2.2) plausible++;
    sumX += x;
    sumY += y;
    sumZ += z;
  }
  return colored > 0.05 * count && plausible > 0.8 * colored && Math.abs(sumX) + Math.abs(sumY) < 1.1 * sumZ;
}

function heightsToNormals(heights: Uint8Array, width: number, height: number): Raster {
  const across = new Float32Array(width);
  const down = new Float32Array(width);
  let sumOfSquares = 0;
  for (let y = 0; y < height; y++) {
    findGradients(heights, y, across, down);
    for (let x = 0; x < width; x++) sumOfSquares += across[x] * across[x] + down[x] * down[x];
  }
  const rms = Math.sqrt(sumOfSquares / heights.length);
  const scale = Math.min((RELIEF * Math.max(width, height)) / 255, MAX_RMS_SLOPE / rms);

  claimMemory(3 * heights.length);
  const pixels = new Uint8Array(3 * heights.length);
  for (let y = 0, at = 0; y < height; y++) {
    findGradients(heights, y, across, down);
    for (let x = 0; x < width; x++, at += 3) {
      // A normal leans downhill, and its y points up the image.
      const right = -scale * across[x];
      const up = scale * down[x];
      const toByte = 127.5 / Math.sqrt(right * right + up * up + 1);
      pixels[at] = 128 + right * toByte;
      pixels[at + 1] = 128 + up * toByte;
      pixels[at + 2] = 128 + toByte;
    }
  }
  return { width, height, pixels, channels: 3, hasAlphaChannel: false };
}

/** One row's central differences. They are one-sided at the edges, so an image that does not tile gets no seam. */
function findGradients(heights: Uint8Array, y: number, across: Float32Array, down: Float32Array): void {
  const width = across.length;
  const row = y * width;
  const above = Math.max(row - width, 0);
  const below = Math.min(row + width, heights.length - width);
  const perRow = below - above > width ? 0.5 : 1;
  for (let x = 0; x < width; x++) {
    const left = Math.max(x - 1, 0);
    const right = Math.min(x + 1, width - 1);
    across[x] = (heights[row + right] - heights[row + left]) * (right - left > 1 ? 0.5 : 1);
    down[x] = (heights[below + x] - heights[above + x]) * perRow;
  }
}
