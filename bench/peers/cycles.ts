import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { MissingPeer, type TimedRender } from "../measure.js";
import { run } from "./compile.js";

const HARNESS = fileURLToPath(new URL("cycles.py", import.meta.url));
const ADVICE = "On Debian 12: sudo apt install blender python3-numpy";

/** Blender's Cycles on one thread. Its time leaves out starting Blender and importing the scene. */
export async function cycles(folder: string, sceneFolder: string, samples: number): Promise<TimedRender> {
  const blender = ["--background", "--factory-startup", "--threads", "1", "--python-exit-code", "1"];
  await run("blender", [...blender, "--python-expr", "import numpy"]).catch(() =>
    Promise.reject(new MissingPeer(`Blender did not run, or has no numpy. ${ADVICE}`)),
  );
  const picture = join(folder, "cycles.png");
  return async () => {
    const { stdout } = await run("blender", [
      ...blender,
      "--python",
      HARNESS,
      "--",
      sceneFolder,
      `${samples}`,
      picture,
    ]);
    const ms = Number(/^milliseconds: (\S+)/m.exec(stdout)?.[1]);
    if (!(ms > 0)) throw new Error(`Blender gave no time:\n${stdout}`);
    return { ms, bytes: await readFile(picture) };
  };
}
