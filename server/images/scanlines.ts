import { RequestError } from "../scene/errors.js";

const MAX_PIXELS = 16384 * 8192;
const MAX_SIDE = 32767;

/** A panorama in linear light, which need never be in memory as a whole. */
export interface Scanlines {
  width: number;
  height: number;
  /** If so, the scanlines are columns. */
  isTransposed: boolean;
  /**
   * Decodes one at a time, in rising or falling order: its row or column, and RGB from the left or the top, in an array
   * that is reused. No value is negative or NaN.
   */
  scanlines(): Generator<[index: number, rgb: Float32Array]>;
}

export function checkPanoramaSize(width: number, height: number): void {
  if (width < 1 || height < 1)
    throw new RequestError("unreadable_model", "It has no pixels. Save the environment again.");
  if (width * height <= MAX_PIXELS && Math.max(width, height) <= MAX_SIDE) return;
  throw new RequestError(
    "limit_exceeded",
    `It is ${width} × ${height} pixels, and the limit for an environment is ${MAX_PIXELS} in all ` +
      `and ${MAX_SIDE} a side. Scale it down: 1024 × 512 is plenty.`,
  );
}
