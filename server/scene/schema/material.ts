import { z } from "zod";
import { MAX_BRIGHTNESS } from "../limits.js";
import { color, opaqueColor } from "./color.js";
import { closedObject, refuseKeys } from "./values.js";

const fraction = z.number().min(0).max(1);
const MAX_IOR = 100;

export const PHONG_KEYS = ["ambient", "specular", "shininess", "highlight", "reflectivity"] as const;
export const PBR_KEYS = ["metallic", "roughness"] as const;

/** No defaults here: materials are laid over one another key by key, so an absent key must stay absent. */
export const materialSchema = closedObject({
  type: z.enum(["phong", "unlit", "pbr"]).describe("The reflection model. Default phong, or pbr with its keys."),
  color: color.describe("The surface's colour. Its alpha multiplies the opacity. Default [0.8, 0.8, 0.8]."),
  opacity: fraction.describe("The share of what is behind that the surface hides. Default 1."),
  texture: z.string().min(1).describe("The name of an image among the files sent, which multiplies the colour."),
  emissive: opaqueColor.describe("Light that the surface gives off. Default black."),
  side: z.enum(["double", "front"]).describe("With front, back faces are culled. Default double."),
  ambient: opaqueColor.describe("Phong: the share of ambient light reflected. By default the surface's colour."),
  specular: opaqueColor.describe("Phong: the highlight's colour. Default black."),
  shininess: z.number().min(0).max(MAX_BRIGHTNESS).describe("Phong: the highlight's exponent. Default 32."),
  highlight: z.enum(["reflect", "halfway"]).describe("Phong: whether the highlight is R·V or N·H. Default reflect."),
  reflectivity: fraction.describe(
    "Phong: the share of the mirror ray's light that the raytrace engine adds. Default 0.",
  ),
  transmission: fraction.describe("The share of light that passes through the surface. Default 0."),
  ior: z
    .number()
    .min(1 / MAX_IOR)
    .max(MAX_IOR)
    .describe("The index of refraction. Default 1.5."),
  metallic: fraction.describe("PBR: 0 for plastic, paint or stone, 1 for bare metal. Default 0."),
  roughness: fraction.describe("PBR: 0 is polished, 1 is matt. Default 0.5."),
})
  .partial()
  .superRefine((material, context) => {
    const refuseAll = (keys: readonly (keyof typeof material)[], message: string): void =>
      refuseKeys(context, material, [...keys], message);
    const pbrKey = PBR_KEYS.find((key) => material[key] !== undefined);
    if (material.type === "unlit") {
      const reflectsNothing = "An unlit material reflects no light. Remove this key, or use the type";
      refuseAll([...PHONG_KEYS, "transmission", "ior"], `${reflectsNothing} "phong".`);
      refuseAll(PBR_KEYS, `${reflectsNothing} "pbr".`);
    } else if (material.type === "phong") {
      refuseAll(PBR_KEYS, 'This is for pbr materials. Remove this key, or use the type "pbr".');
    } else if (material.type === "pbr") {
      refuseAll(PHONG_KEYS, 'This is for phong materials. Use "metallic" and "roughness", or the type "phong".');
    } else if (pbrKey) {
      refuseAll(PHONG_KEYS, `This is for phong materials, and "${pbrKey}" is for pbr ones. Give one or the other.`);
    }
  });

export type MaterialOptions = z.output<typeof materialSchema>;
