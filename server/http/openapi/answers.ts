/** What the routes answer with. `satisfies` ties each schema to the type that the server sends. */
import { z } from "zod";
import { FORMAT_IDS } from "../../formats/names.js";
import type { JobStatus } from "../../jobs/store.js";
import type { Facts } from "../../render/inspect.js";
import type { ErrorCode, Problem } from "../../scene/errors.js";
import { upAxis } from "../../scene/schema/values.js";
import { CAUSES } from "./errors.js";
import { namedSchemas, type Shape } from "./shapes.js";

const count = z.int().min(0);
const names = z.array(z.string());
const point = z.tuple([z.number(), z.number(), z.number()]);
const warnings = names.describe("What was left out or mended.");

const facts = z.object({
  format: z.enum([...FORMAT_IDS, "scene"]).describe("The file's format, or scene for objects or mixed formats."),
  triangles: count.describe("Triangles with finite corners, in every placed instance."),
  vertices: count.describe("The vertices in use, in every instance. For STL, distinct positions."),
  lines: count.describe("Line segments, in every instance."),
  points: count.describe("Points, in every instance."),
  splats: count.describe("Gaussian splats, in every instance. They are not among the points."),
  bounds: z
    .object({ min: point.describe("The least x, y and z."), max: point.describe("The greatest x, y and z.") })
    .describe("The tight box: in a model's own axes and units, or in a scene's world space."),
  unit: z
    .string()
    .nullable()
    .describe("The file's unit, such as millimeter, inch or 0.3 meter; null where it has none."),
  upAxis: upAxis.describe("The axis of bounds that is drawn upward by default."),
  materials: count.describe("The different materials in use."),
  textures: count.describe("Their images."),
  animations: names.describe("Names for the option animation. One without a name is listed by its index."),
  cameras: names.describe("Names for the option camera.name. One without a name is listed by its index."),
  variants: names.describe("Names for the option variant. One without a name is listed by its index."),
  models: names.describe("The models in a form or zip: names for the option file."),
  plates: z
    .array(
      z.object({
        number: z.int().min(1).describe("For the option plate."),
        name: z.string().describe("Empty if it has none."),
      }),
    )
    .describe("A slicer project's plates, empty ones too. The counts and bounds are those of the chosen plate."),
  warnings,
}) satisfies z.ZodType<Facts>;

const errorCode = z.enum(Object.keys(CAUSES) as ErrorCode[]);

const fieldError = z.object({
  path: z.string().describe("Such as objects[0].geometry.indices[7]."),
  message: z.string().describe("What is wrong there."),
});

const problem = z.object({
  status: z.int().min(400).describe("The HTTP status."),
  code: errorCode.describe("The kind of error, for programs."),
  title: z.string().describe("The kind of error, in words."),
  detail: z.string().describe("The cause, and what to do about it."),
  errors: z.array(fieldError).optional().describe("Faults in a scene or in options, each at its path."),
}) satisfies z.ZodType<Problem>;

const timing = z.object({
  parse: z.number().describe("Milliseconds from bytes to meshes and textures."),
  prepare: z.number().describe("Milliseconds of work that no camera changes."),
  render: z.number().describe("Milliseconds from framing to finished pixels."),
  encode: z.number().describe("Milliseconds of compression."),
});

const id = z.string().describe("The job's id, a random UUID.");

const jobReceipt = z.object({
  id,
  state: z.enum(["queued", "running", "done", "failed"]).describe("For a repeated request, the first job's state."),
});

const job = z.discriminatedUnion("state", [
  z.object({ id, state: z.literal("queued").describe("It waits for a worker.") }),
  z.object({
    id,
    state: z.literal("running").describe("There is no picture yet."),
    progress: z
      .number()
      .min(0)
      .max(1)
      .describe("How much has been drawn. It stays 0 for a still from a raster engine."),
  }),
  z.object({
    id,
    state: z.literal("done").describe("The picture is ready."),
    contentType: z.string().describe("The picture's media type."),
    size: count.describe("The picture's size in bytes."),
    timing: timing.describe("How long each stage took."),
    warnings,
  }),
  z.object({ id, state: z.literal("failed").describe("There will be no picture."), error: problem.describe("Why.") }),
]) satisfies z.ZodType<JobStatus>;

export function answerSchemas(): Record<string, Shape> {
  return namedSchemas("output", {
    Facts: facts,
    Job: job,
    JobReceipt: jobReceipt,
    Timing: timing,
    Problem: problem,
    ErrorCode: errorCode,
    FieldError: fieldError,
    Health: z.object({ status: z.literal("ok").describe("Always ok.") }),
  });
}
