/** How a worker tells the pool how far a picture has got. */
import { parentPort } from "node:worker_threads";
import type { OnProgress } from "../render/bands.js";
import { tracesRays } from "../scene/schema/method.js";
import type { Scene } from "../scene/schema.js";

export interface Progress {
  /** From 0 to 1, in hundredths. */
  fraction: number;
  /** The options that the time depends on. */
  cost: Pick<Scene, "engine" | "samples" | "bounces" | "width" | "turntable">;
}

export interface ProgressMessage {
  serial: number;
  progress: Progress;
}

/** A still from a raster engine is quick, and reports nothing. */
export function reportProgress(serial: number, scene: Scene): OnProgress | undefined {
  const { engine, samples, bounces, width, turntable, views } = scene;
  if (!tracesRays(engine) && !turntable && !views) return undefined;
  let reported = -1;
  const report: OnProgress = (exact) => {
    const fraction = Math.floor(100 * exact) / 100;
    if (fraction <= reported) return;
    reported = fraction;
    const message: ProgressMessage = {
      serial,
      progress: { fraction, cost: { engine, samples, bounces, width, turntable } },
    };
    parentPort?.postMessage(message);
  };
  report(0);
  return report;
}
