import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import sharp from "sharp";
import { type Measurement, withMean } from "../mean.js";
import { type Case, compareTimes, covered, elapsed, failed, type TimedRender } from "../measure.js";
import { browser } from "../peers/browser.js";
import { run } from "../peers/compile.js";
import { withF3d } from "../peers/f3d.js";
import { firstRelease } from "../peers/release.js";
import { modelPath, REAL_FILES, REAL_GLBS, uploadOf } from "../scenes/real-files.js";
import { withServer, withServerAt } from "../server.js";
import { premultiplied } from "../shadeline.js";

const BIN = fileURLToPath(new URL("../../dist/server/cli/bin.cjs", import.meta.url));
/** The default. */
const SIZE = 512;
const MIN_COVERAGE = 0.02;
const MIN_OVERLAP = 0.9;
/** A ground shadow is never as opaque as this. */
const MODEL_ALPHA = 200;

const percent = (share: number): string => `${Math.round(100 * share)}%`;
const timeOf = (render: TimedRender) => async () => (await render()).ms;
const pixelsOf = async (render: TimedRender): Promise<Uint8Array> => premultiplied((await render()).bytes);

/** The intersection of two silhouettes over their union. */
function overlapOf(a: Uint8Array, b: Uint8Array): number {
  let [both, either] = [0, 0];
  for (let at = 3; at < a.length; at += 4) {
    both += Number(Math.min(a[at], b[at]) >= MODEL_ALPHA);
    either += Number(Math.max(a[at], b[at]) >= MODEL_ALPHA);
  }
  return both / either;
}

function coverageCheck(shares: number[]): Pick<Measurement, "cells" | "misses"> {
  const misses = failed({ "a blank picture": Math.min(...shares) >= MIN_COVERAGE });
  return { cells: { Coverage: shares.map(percent).join(" and ") }, misses };
}

async function againstRelease(ours: TimedRender, old: TimedRender): Promise<Measurement> {
  const overlap = overlapOf(await pixelsOf(ours), await pixelsOf(old));
  const comparison = await compareTimes([ours, old].map(timeOf), 5, 9);
  const checks = { "pictures differ": overlap >= MIN_OVERLAP, slower: comparison.oursMs <= comparison.peerMs };
  return { ...comparison, cells: { Overlap: percent(overlap) }, misses: failed(checks) };
}

/** A whole HTTP request with no options, against the first release. */
export const release: Case[] = withMean("the first release", REAL_FILES, 2, async (sample) => {
  const { bytes, contentType } = await uploadOf(sample);
  return withServerAt(await firstRelease(), 1, (old) =>
    withServer(1, (ours) =>
      againstRelease(
        () => ours.render(bytes, "", contentType),
        () => old.render(bytes, "", contentType),
      ),
    ),
  );
});

async function againstBrowser(ours: TimedRender, three: TimedRender): Promise<Measurement> {
  const shares = [await pixelsOf(ours), await pixelsOf(three)].map((pixels) => covered(pixels) / SIZE ** 2);
  return { ...(await compareTimes([ours, three].map(timeOf), 5, 7)), ...coverageCheck(shares) };
}

/** The same request, against three.js. */
export const glbs: Case[] = withMean("three.js in Chromium", REAL_GLBS, 5, async (sample) => {
  const { bytes } = await uploadOf(sample);
  return browser(bytes, SIZE, (three) => withServer(1, (ours) => againstBrowser(() => ours.render(bytes), three)));
});

/** F3D's background is opaque, so the model is what differs from the corner. */
async function shareUnlikeCorner(picture: string): Promise<number> {
  const grey = await sharp(picture).greyscale().removeAlpha().raw().toBuffer();
  return grey.reduce((count, value) => count + Number(Math.abs(value - grey[0]) > 4), 0) / grey.length;
}

/** Debian's F3D reads no 3MF. */
const F3D_FILES = REAL_FILES.filter((sample) => !sample.startsWith("3mf"));

/** `shadeline render` against `f3d`, each as a whole cold process. */
export const cli: Case[] = withMean("F3D", F3D_FILES, 2.2, async (sample, folder) => {
  const model = await modelPath(sample);
  const [ours, theirs] = ["shadeline.png", "f3d.png"].map((name) => join(folder, name));
  const shadeline = () => elapsed(() => run(process.execPath, [BIN, "render", model, "-o", ours]));
  const comparison = await withF3d(SIZE, (f3d) =>
    compareTimes([shadeline, () => elapsed(() => f3d(model, theirs))], 1, 5),
  );
  const ourShare = covered(await premultiplied(await readFile(ours))) / SIZE ** 2;
  return { ...comparison, ...coverageCheck([ourShare, await shareUnlikeCorner(theirs)]) };
});
