import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { MissingPeer } from "../measure.js";
import { run } from "./compile.js";

const COMMIT = "5648295b19374b1d2619857c2511c3fc73415db0";
const PROJECT = fileURLToPath(new URL("../..", import.meta.url));
const FOLDER = join(PROJECT, "node_modules/.cache/first-release");

/** Builds the first release from git's history, once, and gives the path of its server. */
export async function firstRelease(): Promise<string> {
  const main = join(FOLDER, "dist/server/main.js");
  if (existsSync(main)) return main;
  await mkdir(FOLDER, { recursive: true });
  const archive = join(FOLDER, "source.tar");
  await run("git", ["archive", "--output", archive, COMMIT], { cwd: PROJECT }).catch(() => {
    throw new MissingPeer(`The first release is built from commit ${COMMIT}, so it needs a clone with its history.`);
  });
  await run("tar", ["-xf", archive], { cwd: FOLDER });
  await run("npm", ["ci"], { cwd: FOLDER });
  return main;
}
