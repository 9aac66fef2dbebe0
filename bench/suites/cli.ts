import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Case, compareTimes, elapsed, failed, type Row } from "../measure.js";
import { run } from "../peers/compile.js";
import { withF3d } from "../peers/f3d.js";
import { count, milliseconds, range, times } from "../report.js";
import { toGlb } from "../scenes/files.js";
import { knot } from "../scenes/knot.js";
import { premultiplied } from "../shadeline.js";

const BIN = fileURLToPath(new URL("../../dist/server/cli/bin.cjs", import.meta.url));
const SIZE = 512;
const [MIN_SHARE, MAX_SHARE] = [0.05, 0.7];

/** The knot is red, and backgrounds and shadows are grey. */
async function knotShare(picture: string): Promise<number> {
  const pixels = await premultiplied(await readFile(picture));
  let red = 0;
  for (let at = 0; at < pixels.length; at += 4) red += Number(pixels[at] > 1.2 * pixels[at + 2] + 8);
  return red / SIZE ** 2;
}

async function measure(folder: string, triangles: number): Promise<Row> {
  const [model, ours, theirs] = ["knot.glb", "shadeline.png", "f3d.png"].map((name) => join(folder, name));
  await writeFile(model, await toGlb(knot(triangles)));
  const shadeline = () => elapsed(() => run(process.execPath, [BIN, "render", model, "-o", ours]));
  const { oursMs, peerMs, spread } = await withF3d(SIZE, (f3d) =>
    compareTimes([shadeline, () => elapsed(() => f3d(model, theirs))], 1, 7),
  );
  const shares = await Promise.all([ours, theirs].map(knotShare));
  const cells = {
    Shadeline: milliseconds(oursMs),
    F3D: milliseconds(peerMs),
    Speed: times(peerMs / oursMs),
    Spread: range(spread),
    Knot: shares.map((share) => `${Math.round(100 * share)}%`).join(" and "),
    Target: "over 1×",
  };
  const showsKnot = shares.every((share) => share >= MIN_SHARE && share <= MAX_SHARE);
  return { cells, misses: failed({ "no knot in a picture": showsKnot, "too slow": oursMs < peerMs }) };
}

/** `shadeline render` against `f3d`, each as a whole cold process. */
export const cli: Case[] = [70_000, 1_000_000].map((triangles) => ({
  name: `${count(triangles)} triangles, ${SIZE}²`,
  peer: "F3D",
  run: (folder) => measure(folder, triangles),
}));
