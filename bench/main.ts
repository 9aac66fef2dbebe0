import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { type Case, MissingPeer } from "./measure.js";
import { publish, type Result, report, verdict } from "./report.js";
import { raster } from "./suites/raster.js";

const SUITES: Record<string, Case[]> = { raster };

const ALL_CASES = Object.entries(SUITES).flatMap(([suite, cases]) =>
  cases.map((item) => ({ ...item, name: `${suite}: ${item.name}` })),
);

/** The cases whose name or peer holds every word. 70000 finds 70,000. */
function select(words: string[]): Case[] {
  const plain = (text: string): string => text.toLowerCase().replaceAll(",", "");
  const cases = ALL_CASES.filter(({ name, peer }) =>
    words.every((word) => plain(`${name} ${peer}`).includes(plain(word))),
  );
  if (cases.length > 0) return cases;
  throw new Error(`No case matches "${words.join(" ")}". There are:\n${ALL_CASES.map(({ name }) => name).join("\n")}`);
}

async function measure(cases: Case[], folder: string): Promise<Result[]> {
  const results: Result[] = [];
  const missing = new Set<string>();
  for (const item of cases) {
    if (missing.has(item.peer)) continue;
    console.error(`Measuring ${item.name}`);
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
  if (values.write && positionals.length > 0)
    throw new Error("--write replaces the whole table: leave out the filter.");
  const cases = select(positionals);

  const folder = await mkdtemp(join(tmpdir(), "shadeline-bench-"));
  const results = await measure(cases, folder).finally(() => rm(folder, { recursive: true }));
  if (results.length > 0) console.log(`\n${report(results)}`);
  if (results.length < cases.length) throw new Error("Some cases did not run, because a peer is missing.");
  if (values.write) await publish(report(results));
  if (results.some((result) => verdict(result) !== "met")) process.exitCode = 1;
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
