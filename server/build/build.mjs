import { fileURLToPath } from "node:url";
import { runIfStale } from "./stale.mjs";
import { STEPS } from "./steps.mjs";

/** @type {import("./files.mjs").Pattern[]} */
const TOOLS = [["package-lock.json"], ["server/build/steps.mjs"]];

/**
 * The names of the steps from the first to `last`, or of all.
 * @param {string} [last]
 */
export function stepsUpTo(last) {
  const names = Object.keys(STEPS);
  if (last && !names.includes(last)) throw new Error(`The steps are ${names.join(", ")}.`);
  return last ? names.slice(0, names.indexOf(last) + 1) : names;
}

/**
 * Runs those of the named steps that are stale.
 * @param {string[]} names
 */
export async function build(names) {
  process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
  for (const name of names) {
    const start = performance.now();
    const step = { ...STEPS[name], inputs: [...STEPS[name].inputs, ...TOOLS] };
    const hasRun = await runIfStale(step, `dist/stamps/${name}`).catch((error) => {
      throw new Error(`Could not build ${name}: ${error.message}`);
    });
    const title = step.variant ? `${name} (${step.variant})` : name;
    // Not to standard output, which `npm pack --json` and the server's log use.
    if (hasRun) console.error(`Built ${title} in ${((performance.now() - start) / 1000).toFixed(1)} s`);
  }
}
