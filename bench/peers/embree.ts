import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { toRaw } from "../scenes/files.js";
import type { Mesh } from "../scenes/knot.js";
import { compile, run } from "./compile.js";

export interface Traced {
  ms: number;
  /** How many camera rays met the mesh. */
  hits: number;
}

/** Embree on one thread. Each call of the result builds a BVH and traces the plain scene. */
export async function embree(folder: string, mesh: Mesh, size: number): Promise<() => Promise<Traced>> {
  const program = await compile(folder, "embree", "embree3", "libembree-dev");
  const input = join(folder, "mesh.raw");
  await writeFile(input, toRaw(mesh));
  return async () => {
    const [ms, hits] = (await run(program, [input, String(size)])).stdout.split(" ").map(Number);
    return { ms, hits };
  };
}
