import { z } from "zod";
import { MAX_BRIGHTNESS } from "../limits.js";
import { color, opaqueColor } from "./color.js";
import { closedObject, refuseKeys } from "./values.js";

const share = z.number().min(0).max(1);
const MAX_IOR = 100;

/** No defaults here: materials are laid over one another key by key, so an absent key must stay absent. */
export const materialSchema = closedObject({
  type: z.enum(["phong", "unlit"]).describe("The reflection model. Default phong."),
  color: color.describe("The surface's colour. Its alpha multiplies the opacity. Default [0.8, 0.8, 0.8]."),
  opacity: share.describe("The share of what is behind that the surface hides. Default 1."),
  texture: z.string().min(1).describe("The name of an image among the files sent, which multiplies the colour."),
  emissive: opaqueColor.describe("Light that the surface gives off. Default black."),
  side: z.enum(["double", "front"]).describe("With front, back faces are culled. Default double."),
  ambient: opaqueColor.describe("Phong: the share of ambient light reflected. By default the surface's colour."),
  specular: opaqueColor.describe("Phong: the highlight's colour. Default black."),
  shininess: z.number().min(0).max(MAX_BRIGHTNESS).describe("Phong: the highlight's exponent. Default 32."),
  highlight: z.enum(["reflect", "halfway"]).describe("Phong: whether the highlight is R·V or N·H. Default reflect."),
  reflectivity: share.describe("Phong: the share of the mirror ray's light that the raytrace engine adds. Default 0."),
  transmission: share.describe("Phong: the share of light that passes through, in rays and shadows. Default 0."),
  ior: z
    .number()
    .min(1 / MAX_IOR)
    .max(MAX_IOR)
    .describe("Phong: the index of refraction. Default 1.5."),
})
  .partial()
  .superRefine((material, context) => {
    if (material.type !== "unlit") return;
    const message = 'An unlit material reflects no light. Remove this key, or use the type "phong".';
    refuseKeys(
      context,
      material,
      ["ambient", "specular", "shininess", "highlight", "reflectivity", "transmission", "ior"],
      message,
    );
  });

export type MaterialOptions = z.output<typeof materialSchema>;
