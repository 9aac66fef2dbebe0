import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { type Contender, MissingPeer } from "../measure.js";
import { toRaw } from "../scenes/files.js";
import type { Mesh } from "../scenes/knot.js";

const run = promisify(execFile);
const SOURCE = fileURLToPath(new URL("llvmpipe.c", import.meta.url));
const ONE_THREAD = { GALLIUM_DRIVER: "llvmpipe", LP_NUM_THREADS: "0" };

async function compile(folder: string): Promise<string> {
  const program = join(folder, "llvmpipe");
  if (existsSync(program)) return program;
  await run("cc", ["-O2", SOURCE, "-o", program, "-lOSMesa"]).catch((error: Error) => {
    const advice = "It needs a C compiler and OSMesa. On Debian or Ubuntu: sudo apt install gcc libosmesa6-dev";
    throw new MissingPeer(`The llvmpipe harness did not compile. ${advice}\n${error.message}`);
  });
  return program;
}

/** Mesa's software OpenGL on one thread, drawing the plain scene. */
export async function llvmpipe(folder: string, mesh: Mesh, size: number, samples: number): Promise<Contender> {
  const program = await compile(folder);
  const [input, output] = [join(folder, "mesh.raw"), join(folder, "llvmpipe.rgba")];
  await writeFile(input, toRaw(mesh));
  return async (frames) => {
    const args = [input, size, samples, frames, output].map(String);
    const { stdout } = await run(program, args, { env: { ...process.env, ...ONE_THREAD } });
    return { times: stdout.trim().split("\n").map(Number), pixels: await readFile(output) };
  };
}
