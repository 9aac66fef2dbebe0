/** The schema and the reading of the material extensions that the table of features describes. */
import { z } from "zod";
import type { Feature, Parameter } from "../../scene/material/feature.js";
import { FEATURES, type Pbr, type TextureSlot } from "../../scene/material/index.js";
import type { Material } from "../../scene/model.js";
import { positive, reference, type TextureReference, unit } from "./schema-textures.js";

const RANGES = {
  unit,
  positive,
  any: z.number(),
  distance: z.number().transform((distance) => (distance > 0 ? distance : Infinity)),
};

function factorSchema(row: Parameter, gltf: NonNullable<Parameter["gltf"]>): z.ZodType {
  const number = RANGES[gltf.range];
  const value = gltf.default ?? row.default;
  const schema: z.ZodType = Array.isArray(value) ? z.tuple([number, number, number]) : number;
  return schema.default(value);
}

/** Each factor is followed by its texture, as in the specifications, and faults are reported in that order. */
function extensionSchema({ parameters, sharedParameters, slots }: Feature): z.ZodType {
  const factors = Object.values({ ...parameters, ...sharedParameters });
  const textures = Object.values(slots);
  const shape: Record<string, z.ZodType> = {};
  for (let i = 0; i < Math.max(factors.length, textures.length); i++) {
    const [factor, texture] = [factors[i]?.gltf, textures[i]?.gltf];
    if (factor) shape[factor.key] = factorSchema(factors[i], factor);
    if (texture) shape[texture.key] = reference;
  }
  // Few materials have any one extension, so its defaults are not parsed again for each.
  const defaults = factors.flatMap((row) => (row.gltf ? [[row.gltf.key, row.gltf.default ?? row.default]] : []));
  return z.object(shape).default(Object.fromEntries(defaults));
}

/** By extension name. */
export const featureSchemas: object = Object.fromEntries(
  FEATURES.flatMap((feature) => (feature.extension ? [[feature.extension, extensionSchema(feature)]] : [])),
);

/** The rows of one kind that have a key in an extension. They are listed once, as a file may have many materials. */
function gltfRows<Gltf>(rowsOf: (feature: Feature) => Record<string, { gltf?: Gltf }> | undefined) {
  return FEATURES.flatMap(({ extension }, i) =>
    Object.entries(rowsOf(FEATURES[i]) ?? {}).flatMap(([name, { gltf }]) =>
      extension && gltf ? [{ ...gltf, name, extension }] : [],
    ),
  );
}

const PARAMETERS = gltfRows((feature) => feature.parameters);
const SHARED_PARAMETERS = gltfRows((feature) => feature.sharedParameters);
const TEXTURES = gltfRows((feature) => feature.slots);

/** A material's `extensions` after parsing, when every feature's extension is there with its defaults. */
type Parsed<Value> = Record<string, Record<string, Value>>;

export type References = Partial<Record<TextureSlot, TextureReference>>;

export function readFeatureParameters(extensions: object, material: Material): void {
  const values = extensions as Parsed<never>;
  for (const { name, extension, key } of PARAMETERS) material.pbr[name as keyof Pbr] = values[extension][key];
  for (const { name, extension, key } of SHARED_PARAMETERS) material[name as keyof Material] = values[extension][key];
  for (const { scale: name, extension, key } of TEXTURES) {
    const scale = name && (extensions as Parsed<TextureReference | undefined>)[extension][key]?.scale;
    if (typeof scale === "number") Object.assign(material.pbr, { [name as string]: scale });
  }
}

export function addFeatureReferences(extensions: object, references: References): References {
  for (const { name, extension, key } of TEXTURES) {
    const texture = (extensions as Parsed<TextureReference | undefined>)[extension][key];
    if (texture) references[name as TextureSlot] = texture;
  }
  return references;
}
