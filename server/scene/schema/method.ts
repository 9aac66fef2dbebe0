/** The options that say how a picture is computed. Their defaults follow the engine. */
import { z } from "zod";
import { MAX_BOUNCES } from "../limits.js";
import { isUnlitView } from "./lighting.js";
import { refuse } from "./values.js";

/** What the sample grid of `tiled`, `scanline` and `raytrace` offers. */
const GRID_SAMPLES = [1, 4, 16, 64];

export const methodKeys = {
  samples: z
    .literal([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096])
    .optional()
    .describe(
      "Samples a pixel: 1, 4, 16 or 64, by default 4. In the pathtrace engine any power of two, by default 64.",
    ),
  engine: z
    .enum(["tiled", "scanline", "raytrace", "pathtrace"])
    .default("tiled")
    .describe("How the picture is computed. In pathtrace, light bounces between all surfaces."),
  shadows: z.boolean().optional().describe("Whether lights cast shadows. By default only in raytrace and pathtrace."),
  bounces: z
    .int()
    .min(0)
    .max(MAX_BOUNCES)
    .optional()
    .describe("The depth of reflection and refraction in raytrace, by default 4; of all bounces in pathtrace, 16."),
  denoise: z.boolean().default(true).describe("Filters the noise out of a picture from the pathtrace engine."),
};

type MethodOptions = z.output<z.ZodObject<typeof methodKeys>>;

export interface ResolvedMethod extends Omit<Required<MethodOptions>, "samples"> {
  samples: number;
}

/** Whether the engine follows light through mirrors and glass. */
export function tracesRays(engine: MethodOptions["engine"]): boolean {
  return engine === "raytrace" || engine === "pathtrace";
}

/** The most samples that a grid can have, up to `samples`. */
export function gridSamples(samples: number): number {
  return Math.max(...GRID_SAMPLES.filter((count) => count <= samples));
}

export function resolveMethod(scene: MethodOptions & { shading: string }, context: z.RefinementCtx): ResolvedMethod {
  const { engine, denoise } = scene;
  const tracesPaths = engine === "pathtrace";
  const { samples = tracesPaths ? 64 : 4, bounces = tracesPaths ? 16 : 4, shadows = tracesRays(engine) } = scene;
  if (!tracesPaths && !GRID_SAMPLES.includes(samples)) {
    refuse(
      context,
      "samples",
      `Expected one of ${GRID_SAMPLES.join(", ")}. Only the engine "pathtrace" takes ${samples}.`,
    );
  }
  // An unlit view has no light to bounce, so the ray tracer draws it.
  if (tracesPaths && isUnlitView(scene.shading)) {
    return { engine: "raytrace", samples: gridSamples(samples), bounces, shadows, denoise };
  }
  return { engine, samples, bounces, shadows: shadows || tracesPaths, denoise };
}
