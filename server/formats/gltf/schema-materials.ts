/** Materials and textures, with the specification's defaults. Factors out of range are clamped. */

import { z } from "zod";
import { MAX_BRIGHTNESS } from "../../scene/limits.js";
import { withAlpha } from "./repair.js";
import { index, name, vec2 } from "./schema-values.js";

const upTo = (max: number) => z.number().transform((value) => Math.min(Math.max(value, 0), max));
const unit = upTo(1);
const positive = upTo(MAX_BRIGHTNESS);
const rgb = z.tuple([unit, unit, unit]);
const rgba = withAlpha(z.tuple([unit, unit, unit, unit])).default([1, 1, 1, 1]);

const transform = z.object({
  offset: vec2.default([0, 0]),
  rotation: z.number().default(0),
  scale: vec2.default([1, 1]),
  texCoord: index.optional(),
});

const reference = z
  .object({
    index,
    texCoord: index.default(0),
    scale: z.number().optional(),
    strength: unit.optional(),
    extensions: z.object({ KHR_texture_transform: transform.optional() }).optional(),
  })
  .optional();

const extensions = z.object({
  KHR_materials_unlit: z
    .unknown()
    .transform((value) => value !== null)
    .optional(),
  KHR_materials_emissive_strength: z.object({ emissiveStrength: positive.default(1) }).prefault({}),
  KHR_materials_ior: z.object({ ior: z.number().default(1.5) }).prefault({}),
  KHR_materials_specular: z
    .object({
      specularFactor: unit.default(1),
      specularTexture: reference,
      specularColorFactor: z.tuple([positive, positive, positive]).default([1, 1, 1]),
      specularColorTexture: reference,
    })
    .prefault({}),
  KHR_materials_clearcoat: z
    .object({
      clearcoatFactor: unit.default(0),
      clearcoatTexture: reference,
      clearcoatRoughnessFactor: unit.default(0),
      clearcoatRoughnessTexture: reference,
      clearcoatNormalTexture: reference,
    })
    .prefault({}),
  KHR_materials_sheen: z
    .object({
      sheenColorFactor: rgb.default([0, 0, 0]),
      sheenColorTexture: reference,
      sheenRoughnessFactor: unit.default(0),
      sheenRoughnessTexture: reference,
    })
    .prefault({}),
  KHR_materials_transmission: z
    .object({ transmissionFactor: unit.default(0), transmissionTexture: reference })
    .prefault({}),
  KHR_materials_volume: z
    .object({
      thicknessFactor: positive.default(0),
      attenuationDistance: z.number().optional(),
      attenuationColor: rgb.default([1, 1, 1]),
    })
    .prefault({}),
  KHR_materials_pbrSpecularGlossiness: z
    .object({
      diffuseFactor: rgba,
      diffuseTexture: reference,
      specularFactor: rgb.default([1, 1, 1]),
      glossinessFactor: unit.default(1),
      specularGlossinessTexture: reference,
    })
    .optional(),
});

export const material = z.object({
  pbrMetallicRoughness: z
    .object({
      baseColorFactor: rgba,
      baseColorTexture: reference,
      metallicFactor: unit.default(1),
      roughnessFactor: unit.default(1),
      metallicRoughnessTexture: reference,
    })
    .prefault({}),
  normalTexture: reference,
  occlusionTexture: reference,
  emissiveFactor: z.tuple([positive, positive, positive]).default([0, 0, 0]),
  emissiveTexture: reference,
  alphaMode: z
    .string()
    .toLowerCase()
    .pipe(z.enum(["opaque", "mask", "blend"]))
    .default("opaque"),
  alphaCutoff: positive.default(0.5),
  doubleSided: z.boolean().default(false),
  extensions: extensions.prefault({}),
});

const source = z.object({ source: index.optional() });

export const texture = source.extend({
  sampler: index.optional(),
  extensions: z
    .object({ EXT_texture_webp: source, EXT_texture_avif: source, KHR_texture_basisu: source })
    .partial()
    .default({}),
});

export const image = z.object({ name, uri: z.string().optional(), bufferView: index.optional() });

export const sampler = z
  .object({ magFilter: z.number(), minFilter: z.number(), wrapS: z.number(), wrapT: z.number() })
  .partial();

export type GltfMaterial = z.output<typeof material>;
export type TextureReference = NonNullable<z.output<typeof reference>>;
export type TextureTransform = z.output<typeof transform>;
