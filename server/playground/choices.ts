/** A label for each of an option's values. The compiler refuses a table that differs from the SDK's type. */
import type { Options } from "./sdk.js";

type Labels<Key extends keyof Options, Omitted = never> = Record<
  Exclude<Extract<Options[Key], string | number>, Omitted>,
  string
>;

/** These are quick enough to be compared side by side. */
export const QUICK_ENGINES = { tiled: "Tiled", scanline: "Scanline", raytrace: "Ray tracer" };

export const ENGINES: Labels<"engine"> = { ...QUICK_ENGINES, pathtrace: "Path tracer" };

export const LIT_SHADINGS = { flat: "Flat", gouraud: "Gouraud", phong: "Phong", "fast-phong": "Fast Phong" };

export const SHADINGS: Labels<"shading"> = {
  ...LIT_SHADINGS,
  wireframe: "Wireframe",
  normals: "Normals",
  depth: "Depth",
};

export const ENVIRONMENTS: Labels<"environment"> = { studio: "Studio", soft: "Soft", outdoor: "Outdoor", none: "None" };

export const TONE_MAPPINGS: Labels<"toneMapping"> = { neutral: "Neutral", aces: "ACES", none: "None" };

export const SAMPLES: Labels<"samples", 2 | 8 | 32 | 128 | 512 | 2048 | 4096> = {
  1: "1",
  4: "4",
  16: "16",
  64: "64",
  256: "256 (path tracer)",
  1024: "1024 (path tracer)",
};

export const FORMATS: Labels<"format", "jpg"> = { png: "PNG", webp: "WebP", jpeg: "JPEG", gif: "GIF" };

export const OVERLAYS: Record<NonNullable<Options["overlay"]>[number], string> = {
  outline: "Outline",
  edges: "Edges",
  normals: "Normals",
};
