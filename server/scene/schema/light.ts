import { z } from "zod";
import { MAX_BRIGHTNESS } from "../limits.js";
import { opaqueColor } from "./color.js";
import { closedObject, direction, vec3 } from "./values.js";

const common = {
  color: opaqueColor.prefault([1, 1, 1]).describe("The light's colour."),
  intensity: z.number().min(0).max(MAX_BRIGHTNESS).default(1).describe("Multiplies the colour."),
};

const attenuation = vec3.refine(
  (terms) => terms.every((term) => term >= 0) && terms.some((term) => term > 0),
  "Expected [constant, linear, quadratic], none negative and at least one above 0.",
);

export const lightSchema = z.discriminatedUnion("type", [
  closedObject({ type: z.literal("ambient").describe("Reaches every surface alike."), ...common }),
  closedObject({
    type: z.literal("directional").describe("Parallel rays."),
    ...common,
    direction: direction.describe("The way the light travels."),
  }),
  closedObject({
    type: z.literal("point").describe("Shines from one point."),
    ...common,
    position: vec3.describe("Where the light is."),
    attenuation: attenuation
      .prefault([1, 0, 0])
      .describe("[c, l, q]: the light at distance r is 1 / (c + l r + q r²)."),
  }),
]);

export type Light = z.output<typeof lightSchema>;
