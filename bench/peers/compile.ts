import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { MissingPeer } from "../measure.js";

export const run = promisify(execFile);

/** Builds the harness `name`.c in `folder`, once. `debianPackage` is what provides `library`. */
export async function compile(folder: string, name: string, library: string, debianPackage: string): Promise<string> {
  const program = join(folder, name);
  if (existsSync(program)) return program;
  const source = fileURLToPath(new URL(`${name}.c`, import.meta.url));
  await run("cc", ["-O2", source, "-o", program, `-l${library}`, "-lm"]).catch((error: Error) => {
    const advice = `It needs a C compiler and ${library}. On Debian 12: sudo apt install gcc ${debianPackage}`;
    throw new MissingPeer(`The ${name} harness did not compile. ${advice}\n${error.message}`);
  });
  return program;
}
