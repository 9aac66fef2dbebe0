import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type * as Formats from "../../server/formats/index.js";
import { elementCount } from "../../server/mesh/counts.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { type Case, compareTimes, failed, MissingPeer, median, type Row } from "../measure.js";
import { onOneCore } from "../one-core.js";
import { type TimedParse, withLoaders } from "../peers/browser.js";
import { milliseconds, range, times } from "../report.js";
import { SAMPLES } from "../scenes/real-files.js";

const MIN_SPEED = 2;
/** The built code, since tsx slows every closure in the source by giving it a name. */
const BUILT = new URL("../../dist/server/formats/index.js", import.meta.url);
const FOLDER = join(SAMPLES, "../samples-2");
/** Chromium's clock ticks every 0.1 ms, which is about what the smallest files take. */
const REPEATS = 10;
const WARM_UP_ROUNDS = 3;
const ROUNDS = 7;
/** Programs differ in which triangles of no area they keep. */
const TRIANGLE_TOLERANCE = 0.01;

interface Samples {
  files: Map<string, Uint8Array>;
  /** What the format's own software finds, where it is known. */
  triangles: Map<string, number | undefined>;
}

/** Each sample's model file, without its side files: three.js's loaders read one file. */
async function readSamples(prefix: string): Promise<Samples> {
  if (!existsSync(FOLDER)) {
    throw new MissingPeer(`There is no ${FOLDER}. Set SHADELINE_SAMPLES to the folder "samples" beside it.`);
  }
  const listed: Record<string, { file: string; triangles?: number }> = JSON.parse(
    await readFile(join(FOLDER, "expected.json"), "utf8"),
  );
  const samples: Samples = { files: new Map(), triangles: new Map() };
  for (const [sample, { file, triangles }] of Object.entries(listed)) {
    if (!sample.startsWith(prefix)) continue;
    samples.files.set(`${sample}/${file}`, await readFile(join(FOLDER, sample, file)));
    samples.triangles.set(`${sample}/${file}`, triangles);
  }
  return samples;
}

async function shadeline(files: Samples["files"]): Promise<TimedParse> {
  const { readModel }: typeof Formats = await import(BUILT.href);
  return async (name, repeats) => {
    const sent = new Map([[name, files.get(name) as Uint8Array]]);
    const start = performance.now();
    let { parts } = await readModel(name, sent, DEFAULT_LIMITS);
    for (let k = 1; k < repeats; k++) ({ parts } = await readModel(name, sent, DEFAULT_LIMITS));
    const ms = (performance.now() - start) / repeats;
    return { ms, triangles: parts.reduce((sum, { mesh }) => sum + (mesh.kind ? 0 : elementCount(mesh)), 0) };
  };
}

const sampleOf = (name: string): string => name.split("/")[0];

const isNear = (a: number, b: number): boolean => b > 0 && Math.abs(a - b) <= TRIANGLE_TOLERANCE * b;

/**
 * The files in which both find the same triangles. The others are named on stderr, and count against Shadeline if
 * three.js has the expected number.
 */
async function readAlike(expected: Samples["triangles"], parsers: TimedParse[]) {
  const names: string[] = [];
  let isRight = true;
  for (const [name, triangles = 0] of expected) {
    const found: number[] = [];
    for (const parse of parsers) found.push((await parse(name, 1).catch(() => undefined))?.triangles ?? 0);
    const [ours, peer] = found;
    if (isNear(ours, peer)) names.push(name);
    else {
      console.error(`  ${sampleOf(name)} is left out: Shadeline finds ${ours} triangles, and three.js ${peer}`);
      if (isNear(peer, triangles)) isRight = false;
    }
  }
  return { names, isRight };
}

async function measure({ files, triangles }: Samples, peer: TimedParse): Promise<Row> {
  const parsers = [await shadeline(files), peer];
  const { names, isRight } = await readAlike(triangles, parsers);
  if (names.length === 0) throw new Error("The two read no sample alike.");
  const byFile = parsers.map(() => names.map((): number[] => []));
  const timers = parsers.map((parse, side) => async () => {
    let total = 0;
    for (const [at, name] of names.entries()) {
      const { ms } = await parse(name, REPEATS);
      byFile[side][at].push(ms);
      total += ms;
    }
    return total;
  });
  const { oursMs, peerMs, spread } = await compareTimes(timers, WARM_UP_ROUNDS, ROUNDS);

  const [ours, theirs] = byFile.map((side) => side.map((rounds) => median(rounds.slice(WARM_UP_ROUNDS))));
  const speeds = names.map((_, at) => theirs[at] / ours[at]);
  for (const [at, name] of names.entries()) {
    console.error(`  ${sampleOf(name)}: ${milliseconds(ours[at])}, ${times(speeds[at])}`);
  }
  return {
    cells: {
      Samples: `${names.length} of ${files.size}`,
      Shadeline: milliseconds(oursMs),
      "three.js": milliseconds(peerMs),
      Speed: times(peerMs / oursMs),
      Spread: range(spread),
      "By sample": range([Math.min(...speeds), Math.max(...speeds)]),
      Target: `≥ ${MIN_SPEED}×`,
    },
    misses: failed({ "triangle counts differ": isRight, "too slow": peerMs >= MIN_SPEED * oursMs }),
  };
}

/** The readers of scene formats against three.js's loaders, on the public samples. */
export const loaders: Case[] = Object.entries({ FBX: "fbx-", USD: "usd-", COLLADA: "dae-" }).map(([name, prefix]) => ({
  name,
  peer: "three.js",
  async run() {
    const samples = await readSamples(prefix);
    return onOneCore(() => withLoaders(samples.files, (peer) => measure(samples, peer)));
  },
}));
