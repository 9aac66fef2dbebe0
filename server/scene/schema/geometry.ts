import { z } from "zod";
import { MAX_ADDRESS_LENGTH } from "../limits.js";
import { meshSchema } from "./mesh.js";
import { closedObject, creaseAngle, oneOrThree, plate, positive, refuse, repairTJunctions, upAxis } from "./values.js";

const radius = positive.default(1).describe("The radius.");
const height = positive.default(1).describe("The length along y.");
const roundSegments = z.int().min(3).default(48).describe("Steps round the y axis.");
const flatSegments = z.int().min(1).default(1).describe("Steps along each edge.");

const planeSize = z
  .union([positive, z.tuple([positive, positive])], { error: "Expected one number above 0, or two as [x, z]." })
  .transform((size): [number, number] => (typeof size === "number" ? [size, size] : size));

const model = closedObject({
  type: z.literal("model").describe("A model file."),
  file: z.string().min(1).optional().describe("The name of a file in the multipart request."),
  data: z.string().optional().describe("The file's bytes in base64."),
  url: z
    .string()
    .min(1)
    .max(MAX_ADDRESS_LENGTH)
    .optional()
    .describe("A path under the server's root, or a URL on an allowed origin."),
  plate: plate.optional().describe("Wins over the scene's plate."),
  upAxis: upAxis.optional().describe("Wins over the scene's upAxis."),
  creaseAngle: creaseAngle.optional().describe("Wins over the scene's creaseAngle."),
  repairTJunctions,
}).superRefine(({ file, data, url }, context) => {
  const given = [file, data, url].filter((each) => each !== undefined);
  if (given.length !== 1) refuse(context, [], 'Give exactly one of "file", "data" and "url".');
});

export const geometrySchema = z.discriminatedUnion("type", [
  meshSchema,
  closedObject({
    type: z.literal("box").describe("A box centred on the origin."),
    size: oneOrThree(positive).prefault(1).describe("One length for every edge, or [x, y, z]."),
    segments: flatSegments,
  }),
  closedObject({ type: z.literal("sphere").describe("A sphere round the origin."), radius, segments: roundSegments }),
  closedObject({
    type: z.literal("plane").describe("A rectangle centred on the origin, facing +y."),
    size: planeSize.prefault(1).describe("One length for both edges, or [x, z]."),
    segments: flatSegments,
  }),
  closedObject({
    type: z.literal("cylinder").describe("A closed cylinder centred on the origin."),
    radius,
    height,
    segments: roundSegments,
  }),
  closedObject({
    type: z.literal("cone").describe("A closed cone centred on the origin, pointing at +y."),
    radius,
    height,
    segments: roundSegments,
  }),
  closedObject({
    type: z.literal("torus").describe("A ring centred on the origin."),
    radius: radius.describe("From the origin to the middle of the tube."),
    tube: positive.default(0.4).describe("The tube's radius."),
    segments: roundSegments.describe("Steps round the ring."),
  }),
  model,
]);

export type Geometry = z.output<typeof geometrySchema>;
