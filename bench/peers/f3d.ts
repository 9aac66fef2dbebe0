import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Readable } from "node:stream";
import { MissingPeer } from "../measure.js";
import { run } from "./compile.js";

const ADVICE = "On Debian 12: sudo apt install f3d xvfb";

/** One whole process, from a model file to a PNG file. */
export type DrawFile = (model: string, picture: string) => Promise<unknown>;

/** Starts a display for F3D, and stops it when `use` is done. */
export async function withF3d<T>(size: number, use: (draw: DrawFile) => Promise<T>): Promise<T> {
  await run("f3d", ["--version"]).catch(() => Promise.reject(new MissingPeer(`F3D did not run. ${ADVICE}`)));
  // Xvfb picks a free display, and writes its number once it is ready.
  const screen = ["-displayfd", "3", "-screen", "0", "1024x768x24", "-nolisten", "tcp"];
  const xvfb = spawn("Xvfb", screen, { stdio: ["ignore", "ignore", "ignore", "pipe"] });
  try {
    const display = await new Promise<string>((resolve, reject) => {
      const fail = (): void => reject(new MissingPeer(`Xvfb did not start. ${ADVICE}`));
      once(xvfb, "exit").then(fail, fail);
      (xvfb.stdio[3] as Readable).on("data", (number) => resolve(`:${String(number).trim()}`));
    });
    const env = { ...process.env, DISPLAY: display };
    return await use((model, picture) =>
      run("f3d", [model, "--output", picture, "--resolution", `${size},${size}`], { env }),
    );
  } finally {
    xvfb.kill();
  }
}
