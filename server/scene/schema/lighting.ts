/** The studio lighting options, whose defaults are all on or all off together. */
import { z } from "zod";
import { MAX_BRIGHTNESS } from "../limits.js";
import type { Rgba } from "../model.js";
import { closedObject, positive, refuse } from "./values.js";

const PRESETS = ["studio", "soft", "outdoor"] as const;

const environmentObject = closedObject({
  file: z
    .string()
    .min(1)
    .optional()
    .describe("The name of a panorama among the files sent: Radiance, OpenEXR, JPEG, PNG, WebP or AVIF."),
  preset: z.enum(PRESETS).optional().describe("A built-in environment. Without a file, the default is studio."),
  intensity: z.number().min(0).max(MAX_BRIGHTNESS).default(1).describe("Multiplies the environment's light."),
  rotation: z.number().default(0).describe("Degrees round the vertical axis."),
}).superRefine(({ file, preset }, context) => {
  if (file !== undefined && preset) refuse(context, "preset", 'Give "file" or "preset", not both.');
});

const environment = z.union([z.enum(["none", ...PRESETS]), environmentObject], {
  error: `Expected one of none, ${PRESETS.join(", ")}, or an object such as {"file": "room.hdr"}.`,
});

export const lightingKeys = {
  environment: environment.optional().describe("Light from all around. By default studio, or none with lights."),
  ambientOcclusion: z
    .boolean()
    .optional()
    .describe("Darkens grooves and holes. By default on, unless lights are given."),
  groundShadow: z.boolean().optional().describe("A soft shadow below. By default on, unless lights are given."),
  toneMapping: z
    .enum(["none", "neutral", "aces"])
    .optional()
    .describe("How bright light is brought into range. By default neutral, or none with lights."),
  exposure: positive.max(MAX_BRIGHTNESS).optional().describe("Multiplies the light before tone mapping. Default 1."),
};

export type EnvironmentOption = z.output<typeof environment>;

type LightingOptions = z.output<z.ZodObject<typeof lightingKeys>>;

export interface ResolvedLighting extends Required<LightingOptions> {
  /** Unlit colours show as they are, unless the caller asks for tone mapping or an exposure. */
  toneMapsUnlit: boolean;
  /** Transparent if the environment was asked for. */
  background: Rgba;
  showsEnvironment: boolean;
}

interface RelatedOptions {
  lights?: unknown;
  shading: string;
  format?: string;
  background: Rgba | "environment";
}

const UNLIT_VIEWS = ["wireframe", "normals", "depth"];

export function isUnlitView(shading: string): boolean {
  return UNLIT_VIEWS.includes(shading);
}

export function resolveLighting(scene: LightingOptions & RelatedOptions): ResolvedLighting {
  const isLit = !isUnlitView(scene.shading);
  const given: LightingOptions = isLit ? scene : {};
  const isStudio = isLit && scene.lights === undefined;
  const environment = withPreset(given.environment ?? (isStudio ? "studio" : "none"));
  const showsEnvironment = scene.background === "environment" && environment !== "none";
  const background: Rgba = scene.background === "environment" ? [0, 0, 0, 0] : scene.background;
  // With one bit of alpha, a shadow can only be dithered.
  const holdsShadow = scene.format !== "gif" || background[3] === 1 || showsEnvironment;
  return {
    environment,
    background,
    showsEnvironment,
    ambientOcclusion: given.ambientOcclusion ?? isStudio,
    groundShadow: given.groundShadow ?? (isStudio && holdsShadow),
    toneMapping: given.toneMapping ?? (isStudio ? "neutral" : "none"),
    exposure: given.exposure ?? 1,
    toneMapsUnlit: given.toneMapping !== undefined || given.exposure !== undefined,
  };
}

function withPreset(option: EnvironmentOption): EnvironmentOption {
  return typeof option === "string" || option.file !== undefined ? option : { preset: "studio", ...option };
}
