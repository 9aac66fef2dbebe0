import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Pixels, type Rgba } from "./pixels.js";

export interface Tolerance {
  /** How far a channel may be off, of 255. */
  levels?: number;
  /** How many pixels may be further off than that. */
  outliers?: number;
}

/** The largest difference in any channel. Colour counts as far as it shows, so a clear pixel's does not. */
function distance(a: Rgba, b: Rgba): number {
  const shown = (pixel: Rgba, channel: number) => (pixel[channel] * pixel[3]) / 255;
  return Math.max(Math.abs(a[3] - b[3]), ...[0, 1, 2].map((k) => Math.abs(shown(a, k) - shown(b, k))));
}

/** Fails unless the pictures match, and then leaves expected.png, actual.png and difference.png in a temp folder. */
export async function expectSamePicture(actual: Pixels, expected: Pixels, tolerance: Tolerance = {}): Promise<void> {
  const { levels = 0, outliers = 0 } = tolerance;
  const { width, height } = expected;
  if (actual.width !== width || actual.height !== height) {
    throw new Error(`Expected a picture of ${width} × ${height}, got ${actual.width} × ${actual.height}.`);
  }
  const difference = new Pixels(width, height);
  const wrong: [number, number][] = [];
  for (const [x, y] of expected.where(() => true)) {
    const off = distance(actual.at(x, y), expected.at(x, y));
    if (off > levels) wrong.push([x, y]);
    difference.set(x, y, off > levels ? [Math.min(255, 96 + off), 0, 0, 255] : [off, off, off, 255]);
  }
  if (wrong.length <= outliers) return;

  const folder = await mkdtemp(join(tmpdir(), "shadeline-mismatch-"));
  for (const [name, pixels] of Object.entries({ expected, actual, difference })) {
    await pixels.save(join(folder, `${name}.png`));
  }
  const [x, y] = wrong[0];
  throw new Error(
    `${wrong.length} pixels are off by more than ${levels} levels (${outliers} may be). ` +
      `The first, (${x}, ${y}), is [${actual.at(x, y)}] and should be [${expected.at(x, y)}]. See ${folder}`,
  );
}
