import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { hashFiles, listFiles } from "./files.mjs";

/**
 * Runs a step unless its inputs and outputs are as it left them, and says whether it ran.
 * @param {import("./steps.mjs").Step} step
 * @param {string} stampFile Where the hashes of the last run are kept.
 */
export async function runIfStale({ inputs, outputs, variant = "", run }, stampFile) {
  // Hashed before the run, so that an edit made during it counts as new.
  const inputHash = `${process.version} ${variant} ${hashFiles(inputs)}`;
  const stamp = () => `${inputHash} ${hashFiles(outputs)}\n`;
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp()) return false;

  for (const file of listFiles(outputs)) rmSync(file);
  await run();
  mkdirSync(dirname(stampFile), { recursive: true });
  writeFileSync(stampFile, stamp());
  return true;
}
