import type { Facts } from "../../render/inspect.js";
import { authorizeAndAdmit, type ModelRequest, runOptions } from "../model-request.js";
import { errorResponses } from "../openapi/errors.js";
import { optionRefs, UPLOAD_REF } from "../openapi/requests.js";
import { jsonResponse, MODEL_ERRORS } from "../openapi/responses.js";
import { defineRoute } from "../route.js";

const EXAMPLE: Facts = {
  format: "3mf",
  triangles: 12,
  vertices: 8,
  lines: 0,
  points: 0,
  splats: 0,
  bounds: { min: [0, 0, 0], max: [10, 20, 30] },
  unit: "millimeter",
  upAxis: "z",
  materials: 1,
  textures: 0,
  animations: [],
  cameras: [],
  variants: [],
  models: [],
  plates: [],
  warnings: [],
};

export const inspect = defineRoute<ModelRequest>({
  method: "POST",
  url: "/inspect",
  describe: (optionNames) => ({
    operationId: "inspect",
    tags: ["Pictures"],
    summary: "Count and measure a model or a scene",
    description: "Takes the bodies and options of `/render`, and draws nothing.",
    parameters: optionRefs(optionNames),
    requestBody: UPLOAD_REF,
    responses: { 200: jsonResponse("The facts.", "Facts", { box: EXAMPLE }), ...errorResponses(MODEL_ERRORS) },
  }),
  create: ({ service: { renderer }, guards }) => ({
    onRequest: authorizeAndAdmit(guards),
    handler: (request) => renderer.inspect({ body: request.body, query: request.query }, runOptions(request)),
  }),
});
