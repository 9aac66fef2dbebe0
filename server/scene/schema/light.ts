import { z } from "zod";
import { MAX_AREA_SAMPLES, MAX_BRIGHTNESS } from "../limits.js";
import { opaqueColor } from "./color.js";
import { closedObject, direction, positive, vec3 } from "./values.js";

const common = {
  color: opaqueColor.prefault([1, 1, 1]).describe("The light's colour."),
  intensity: z.number().min(0).max(MAX_BRIGHTNESS).default(1).describe("Multiplies the colour."),
};

const attenuation = vec3.refine(
  (terms) => terms.every((term) => term >= 0) && terms.some((term) => term > 0),
  "Expected [constant, linear, quadratic], none negative and at least one above 0.",
);

const placed = {
  ...common,
  position: vec3.describe("Where the light is."),
  attenuation: attenuation.prefault([1, 0, 0]).describe("[c, l, q]: the light at distance r is 1 / (c + l r + q r²)."),
};

export const lightSchema = z.discriminatedUnion("type", [
  closedObject({ type: z.literal("ambient").describe("Reaches every surface alike."), ...common }),
  closedObject({
    type: z.literal("directional").describe("Parallel rays."),
    ...common,
    direction: direction.describe("The way the light travels."),
  }),
  closedObject({ type: z.literal("point").describe("Shines from one point."), ...placed }),
  closedObject({
    type: z.literal("spot").describe("Shines from one point, in a cone."),
    ...placed,
    direction: direction.describe("The cone's axis, the way the light travels."),
    angle: positive.max(180).default(30).describe("Degrees from the axis to the cone's edge."),
    penumbra: z.number().min(0).max(1).default(0).describe("The outer share of the angle over which the light fades."),
  }),
  closedObject({
    type: z.literal("area").describe("A parallelogram centred on its position, which casts soft shadows."),
    ...placed,
    u: vec3.describe("One edge, as a vector."),
    v: vec3.describe("The other edge."),
    samples: z.int().min(1).max(MAX_AREA_SAMPLES).default(16).describe("How many point lights are spread over it."),
  }),
]);

export type Light = z.output<typeof lightSchema>;
