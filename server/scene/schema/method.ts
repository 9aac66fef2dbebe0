/** The options that say how a picture is computed. Their defaults follow the engine. */
import { z } from "zod";
import { MAX_BOUNCES } from "../limits.js";
import { isUnlitView } from "./lighting.js";
import { refuse } from "./values.js";

/** What the sample grid of `tiled`, `scanline` and `raytrace` offers. */
const GRID_SAMPLES = [1, 4, 16, 64];

/** A schema can state one default for a key, so it states these. `resolveMethod` applies them. */
const DEFAULTS = { samples: 4, bounces: 4 };
const PATH_DEFAULTS = { samples: 64, bounces: 16 };

export const methodKeys = {
  samples: z
    .literal([1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096])
    .optional()
    .meta({
      default: DEFAULTS.samples,
      description: `Samples a pixel: 1, 4, 16 or 64. The pathtrace engine takes any power of two, and its default is ${PATH_DEFAULTS.samples}.`,
    }),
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
    .meta({
      default: DEFAULTS.bounces,
      description: `The depth of reflection and refraction in raytrace, and of all bounces in pathtrace, whose default is ${PATH_DEFAULTS.bounces}.`,
    }),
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
  const defaults = tracesPaths ? PATH_DEFAULTS : DEFAULTS;
  const { samples = defaults.samples, bounces = defaults.bounces, shadows = tracesRays(engine) } = scene;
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
