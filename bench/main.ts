import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { type Case, MissingPeer } from "./measure.js";
import { publish, publishChart, type Result, report } from "./report.js";
import { captures, splats } from "./suites/captures.js";
import { gcode } from "./suites/gcode.js";
import { growth } from "./suites/growth.js";
import { loaders } from "./suites/loaders.js";
import { look } from "./suites/look.js";
import { memory } from "./suites/memory.js";
import { overhead } from "./suites/overhead.js";
import { parse } from "./suites/parse.js";
import { efficiency, photo } from "./suites/paths.js";
import { raster } from "./suites/raster.js";
import { rays } from "./suites/rays.js";
import { cli, glbs, release } from "./suites/real.js";
import { requests } from "./suites/requests.js";
import { scale } from "./suites/scale.js";
import { second } from "./suites/second.js";
import { shading } from "./suites/shading.js";
import { stages } from "./suites/stages.js";
import { textures } from "./suites/textures.js";
import { bounces, reflections } from "./suites/whitted.js";
import { workers } from "./suites/workers.js";

const SUITES: Record<string, Case[]> = {
  release,
  glbs,
  cli,
  stages,
  second,
  raster,
  rays,
  reflections,
  bounces,
  photo,
  efficiency,
  requests,
  overhead,
  workers,
  scale,
  gcode,
  memory,
  textures,
  look,
  shading,
  parse,
  loaders,
  growth,
  splats,
  captures,
};

/** The suites that the chart shows. */
const CHARTED = ["release", "glbs", "cli", "raster", "rays", "requests"];

const ALL_CASES = Object.entries(SUITES).flatMap(([suite, cases]) =>
  cases.map((item) => ({ ...item, suite, title: `${suite}: ${item.name}` })),
);

/** The suites that are named, or else the cases whose title or peer holds every word. 70000 finds 70,000. */
function select(words: string[]): typeof ALL_CASES {
  const namesSuites = words.length > 0 && words.every((word) => Object.hasOwn(SUITES, word));
  if (namesSuites) return ALL_CASES.filter(({ suite }) => words.includes(suite));
  const plain = (text: string): string => text.toLowerCase().replaceAll(",", "");
  const cases = ALL_CASES.filter(({ title, peer }) =>
    words.every((word) => plain(`${title} ${peer}`).includes(plain(word))),
  );
  if (cases.length > 0) return cases;
  throw new Error(
    `No case matches "${words.join(" ")}". There are:\n${ALL_CASES.map(({ title }) => title).join("\n")}`,
  );
}

function requireWholeSuites(cases: typeof ALL_CASES): void {
  const leftOut = ALL_CASES.find((item) => !cases.includes(item) && cases.some(({ suite }) => suite === item.suite));
  if (!leftOut) return;
  throw new Error(`--write replaces whole tables, but the filter leaves out "${leftOut.title}". Name only the suite.`);
}

async function measure(cases: typeof ALL_CASES, folder: string): Promise<Result[]> {
  const results: Result[] = [];
  const missing = new Set<string>();
  for (const item of cases) {
    if (missing.has(item.peer)) continue;
    console.error(`Measuring ${item.title}`);
    try {
      results.push({ ...item, ...(await item.run(folder)) });
    } catch (error) {
      // One failure should not cost the minutes that the other cases took.
      console.error(error instanceof MissingPeer ? error.message : error);
      if (error instanceof MissingPeer) missing.add(item.peer);
    }
  }
  return results;
}

/** A table is replaced only if its whole suite ran, and the chart only if all of its suites did. */
async function write(results: Result[]): Promise<void> {
  const ran = (suite: string): boolean =>
    results.filter((result) => result.suite === suite).length === SUITES[suite].length;
  await publish(report(results.filter(({ suite }) => ran(suite))));
  if (CHARTED.every(ran)) await publishChart(results);
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({ options: { write: { type: "boolean" } }, allowPositionals: true });
  const cases = select(positionals);
  if (values.write) requireWholeSuites(cases);

  const folder = await mkdtemp(join(tmpdir(), "shadeline-bench-"));
  const results = await measure(cases, folder).finally(() => rm(folder, { recursive: true }));
  for (const [suite, lines] of report(results)) console.log(`\n${suite}\n\n${lines}`);
  if (values.write) await write(results);
  if (results.length < cases.length) throw new Error("Some cases did not run. The reasons are above.");
  if (results.some(({ misses }) => misses.length > 0)) process.exitCode = 1;
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
