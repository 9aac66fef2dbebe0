import type { Rgba } from "../support/pixels.js";
import { scale, sum, type Vec } from "./vector.js";

const FOUR_SAMPLES = [
  [0.375, 0.125],
  [0.875, 0.375],
  [0.125, 0.625],
  [0.625, 0.875],
];

/** Sample positions within a pixel, one list for each sub-pixel. 16 and 64 repeat the pattern of 4. */
export function samplePattern(samples: number): number[][][] {
  if (samples === 1) return [[[0.5, 0.5]]];
  const side = Math.sqrt(samples / 4);
  return Array.from({ length: side * side }, (_, cell) =>
    FOUR_SAMPLES.map(([x, y]) => [((cell % side) + x) / side, (Math.floor(cell / side) + y) / side]),
  );
}

/** IEC 61966-2-1. */
export const encodeSrgb = (light: number): number =>
  light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;

export const decodeSrgb = (value: number): number =>
  value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;

/** The box filter over samples of linear r, g, b and straight alpha. Nothing is clamped before it. */
export function resolve(samples: Vec[], transfer = "srgb"): Rgba {
  const weight = samples.reduce((total, sample) => total + sample[3], 0);
  if (weight === 0) return [0, 0, 0, 0];
  const [r, g, b] = sum(samples.map((sample) => scale(sample, sample[3] / weight)))
    .map((light) => Math.min(Math.max(light, 0), 1))
    .map((light) => Math.round(255 * (transfer === "srgb" ? encodeSrgb(light) : light)));
  return [r, g, b, Math.round((255 * weight) / samples.length)];
}
