/** Materials, with the specification's defaults. Factors out of range are clamped. */

import { z } from "zod";
import { featureSchemas } from "./material-features.js";
import { withAlpha } from "./repair.js";
import { positive, reference, unit } from "./schema-textures.js";

const rgb = z.tuple([unit, unit, unit]);
const rgba = withAlpha(z.tuple([unit, unit, unit, unit])).default([1, 1, 1, 1]);

/** Those named here change keys of the base material. The rest come from the table of features. */
const extensions = z.object({
  KHR_materials_unlit: z
    .unknown()
    .transform((value) => value !== null)
    .optional(),
  KHR_materials_emissive_strength: z.object({ emissiveStrength: positive.default(1) }).prefault({}),
  KHR_materials_ior: z.object({ ior: z.number().default(1.5) }).prefault({}),
  ...featureSchemas,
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

export const MATERIAL_EXTENSIONS = Object.keys(extensions.shape);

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

export type GltfMaterial = z.output<typeof material>;
