// Builds what is stale. Usage: main.mjs [LAST_STEP]
import { fileURLToPath } from "node:url";
import { runIfStale } from "./stale.mjs";
import { STEPS } from "./steps.mjs";

/** @type {import("./files.mjs").Pattern[]} */
const TOOLS = [["package-lock.json"], ["server/build"]];

const lastStep = process.argv[2];
if (lastStep && !(lastStep in STEPS)) throw new Error(`The steps are ${Object.keys(STEPS).join(", ")}.`);

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
for (const [name, step] of Object.entries(STEPS)) {
  const start = performance.now();
  try {
    const hasRun = await runIfStale({ ...step, inputs: [...step.inputs, ...TOOLS] }, `dist/stamps/${name}`);
    // Not to standard output, which `npm pack --json` and the server's log use.
    if (hasRun) console.error(`Built ${name} in ${((performance.now() - start) / 1000).toFixed(1)} s`);
  } catch (error) {
    console.error(`Could not build ${name}: ${error instanceof Error ? error.message : error}`);
    process.exit(1);
  }
  if (name === lastStep) break;
}
