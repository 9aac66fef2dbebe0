import { srgbToLinear } from "../../scene/srgb.js";

const BYTE_LEVELS = Float32Array.from({ length: 256 }, (_, level) => srgbToLinear(level / 255));
/** The same for 16 bits, filled in as levels are met. */
const wordLevels = new Float32Array(65536);

/**
 * Turns sRGB r, g, b and alpha into linear light, in place. NaN, for a value that is not given, becomes 1, and so does
 * an alpha that is zero throughout. Without `fullScale`, the largest value says whether white is 1, 255 or 65,535.
 */
export function decodeColors(colors: Float32Array, fullScale?: number): Float32Array {
  let brightest = 0;
  let mostOpaque = 0;
  for (let at = 0; at < colors.length; at++) {
    const value = colors[at];
    if (!Number.isFinite(value)) continue;
    if ((at & 3) === 3) mostOpaque = Math.max(mostOpaque, value);
    else brightest = Math.max(brightest, value);
  }
  const scale = fullScale ?? guessScale(brightest);
  // Writers mix scales, as in "255 0 0 1.0".
  const alphaScale = guessScale(mostOpaque);
  for (let at = 0; at < colors.length; at += 4) {
    for (let channel = at; channel < at + 3; channel++) colors[channel] = toLinear(colors[channel], scale);
    colors[at + 3] = mostOpaque > 0 ? clamp(colors[at + 3] / alphaScale) : 1;
  }
  return colors;
}

/** As `decodeColors`, for values that are known to be whole numbers from 0 to 255. */
export function decodeByteColors(colors: Float32Array): Float32Array {
  let mostOpaque = 0;
  for (let at = 3; at < colors.length; at += 4) if (colors[at] > mostOpaque) mostOpaque = colors[at];
  const alphaScale = guessScale(mostOpaque);
  for (let at = 0; at < colors.length; at += 4) {
    colors[at] = BYTE_LEVELS[colors[at] | 0];
    colors[at + 1] = BYTE_LEVELS[colors[at + 1] | 0];
    colors[at + 2] = BYTE_LEVELS[colors[at + 2] | 0];
    colors[at + 3] = mostOpaque > 0 ? colors[at + 3] / alphaScale : 1;
  }
  return colors;
}

/** Scanners overshoot 1 a little, which does not make their colours bytes. */
export function guessScale(largest: number): number {
  if (largest < 2) return 1;
  return largest < 512 ? 255 : 65535;
}

function toLinear(value: number, scale: number): number {
  if (scale === 255 && (value & 255) === value) return BYTE_LEVELS[value];
  if (scale !== 65535 || (value & 65535) !== value) return srgbToLinear(clamp(value / scale));
  wordLevels[value] ||= srgbToLinear(value / scale);
  return wordLevels[value];
}

function clamp(value: number): number {
  return value < 1 ? Math.max(value, 0) : 1;
}
