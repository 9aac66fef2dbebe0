/** Colours packed as sRGB 0xRRGGBBAA, so that they fit typed arrays and compare as numbers. */

import type { Rgba } from "../../scene/model.js";
import { linearToSrgb, srgbToLinear } from "../../scene/srgb.js";

/** Nothing has an alpha of zero unless it is a layer, so this is free to mean "no colour". */
export const NO_COLOR = 0;
export const WHITE = 0xffffffff;
const LINEAR = Float64Array.from({ length: 256 }, (_, level) => srgbToLinear(level / 255));

export function parseColor(text: string): number | undefined {
  const [, digits] = /^#?([\da-f]{3}|[\da-f]{6}|[\da-f]{8})$/i.exec(text) ?? [];
  if (!digits) return undefined;
  return Number.parseInt((digits.length === 3 ? digits.replace(/./g, "$&$&") : digits).padEnd(8, "f"), 16);
}

export function opaque(color: number): number {
  return (color | 0xff) >>> 0;
}

export function toLinear(color: number): Rgba {
  return [LINEAR[color >>> 24], LINEAR[(color >>> 16) & 255], LINEAR[(color >>> 8) & 255], (color & 255) / 255];
}

/** `channel` gives red, green and blue in linear light. */
export function fromLinear(channel: (index: number) => number, alpha = 1): number {
  const level = (index: number): number => {
    const value = Math.min(Math.max(channel(index), 0), 1);
    return Math.round(255 * linearToSrgb(value));
  };
  const opacity = Math.round(255 * Math.min(Math.max(alpha, 0), 1));
  return ((level(0) << 24) | (level(1) << 16) | (level(2) << 8) | opacity) >>> 0;
}
