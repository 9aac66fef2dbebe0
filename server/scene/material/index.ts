/** The table of material features, from which the types, defaults, texture slots and glTF schema all derive. */
import { anisotropy } from "./anisotropy.js";
import { base } from "./base.js";
import { clearcoat } from "./clearcoat.js";
import { diffuseTransmission } from "./diffuse-transmission.js";
import { dispersion } from "./dispersion.js";
import type { Feature, Slot } from "./feature.js";
import { iridescence } from "./iridescence.js";
import { sheen } from "./sheen.js";
import { specular } from "./specular.js";
import { specularGlossiness } from "./specular-glossiness.js";
import { transmission } from "./transmission.js";
import { volume } from "./volume.js";

/** Textures are read, and warned of, in this order. */
const TABLE = [
  base,
  specular,
  specularGlossiness,
  clearcoat,
  sheen,
  anisotropy,
  iridescence,
  diffuseTransmission,
  transmission,
  volume,
  dispersion,
] as const;

export const FEATURES: readonly Feature[] = TABLE;

type AnyFeature = (typeof TABLE)[number];
type KeyOfAny<Union> = Union extends unknown ? keyof Union : never;
type DefaultOf<Rows, Name> = Rows extends Record<Name & string, { default: infer Value }> ? Value : never;
type Parameters = AnyFeature["parameters"];
type CoreValuesOf<F extends AnyFeature> = F extends { toCore(...args: never[]): infer Values }
  ? Values
  : F["parameters"];

/** glTF's metallic-roughness model and its extensions, with their meanings. */
export type Pbr = { [Name in KeyOfAny<Parameters>]: DefaultOf<Parameters, Name> };
export type TextureSlot = KeyOfAny<AnyFeature["slots"]>;
/** The names that the core's `Parameter` must have, but for the first letter's case. */
export type CoreParameter = KeyOfAny<CoreValuesOf<AnyFeature>>;

export const DEFAULT_PBR = Object.fromEntries(
  FEATURES.flatMap(({ parameters }) => Object.entries(parameters).map(([name, row]) => [name, row.default])),
) as Pbr;

export const SLOTS: Record<TextureSlot, Slot> = Object.assign({}, ...FEATURES.map(({ slots }) => slots));
