import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Contender } from "../measure.js";
import { compile, run } from "./compile.js";

const ONE_THREAD = { GALLIUM_DRIVER: "llvmpipe", LP_NUM_THREADS: "0" };

/** Mesa's software OpenGL on one thread, drawing what `toRaw` gives in the plain scene. */
export async function llvmpipe(folder: string, raw: Uint8Array, size: number, samples: number): Promise<Contender> {
  const program = await compile(folder, "llvmpipe", "OSMesa", "libosmesa6-dev");
  const [input, output] = [join(folder, "mesh.raw"), join(folder, "llvmpipe.rgba")];
  await writeFile(input, raw);
  return async (frames) => {
    const args = [input, size, samples, frames, output].map(String);
    const { stdout } = await run(program, args, { env: { ...process.env, ...ONE_THREAD } });
    return { times: stdout.trim().split("\n").map(Number), pixels: await readFile(output) };
  };
}
