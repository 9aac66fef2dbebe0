import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { type Case, MissingPeer } from "./measure.js";
import { publish, type Result, report } from "./report.js";
import { look } from "./suites/look.js";
import { parse } from "./suites/parse.js";
import { raster } from "./suites/raster.js";
import { shading } from "./suites/shading.js";

const SUITES: Record<string, Case[]> = { raster, look, shading, parse };

const ALL_CASES = Object.entries(SUITES).flatMap(([suite, cases]) =>
  cases.map((item) => ({ ...item, suite, title: `${suite}: ${item.name}` })),
);

/** The cases whose title or peer holds every word. 70000 finds 70,000. */
function select(words: string[]): typeof ALL_CASES {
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
      if (!(error instanceof MissingPeer)) throw error;
      console.error(error.message);
      missing.add(item.peer);
    }
  }
  return results;
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({ options: { write: { type: "boolean" } }, allowPositionals: true });
  const cases = select(positionals);
  if (values.write) requireWholeSuites(cases);

  const folder = await mkdtemp(join(tmpdir(), "shadeline-bench-"));
  const results = await measure(cases, folder).finally(() => rm(folder, { recursive: true }));
  const figures = report(results);
  for (const [suite, lines] of figures) console.log(`\n${suite}\n\n${lines}`);
  if (results.length < cases.length) throw new Error("Some cases did not run, because a peer is missing.");
  if (values.write) await publish(figures);
  if (results.some(({ misses }) => misses.length > 0)) process.exitCode = 1;
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
