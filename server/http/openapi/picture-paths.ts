import type { Facts } from "../../render/inspect.js";
import { errorResponses } from "./errors.js";
import { headers } from "./headers.js";
import { jsonResponse, MODEL_ERRORS, pictureResponse } from "./responses.js";

const FACTS: Facts = {
  format: "3mf",
  triangles: 12,
  vertices: 8,
  lines: 0,
  points: 0,
  bounds: { min: [0, 0, 0], max: [10, 20, 30] },
  unit: "millimeter",
  materials: 1,
  textures: 0,
  animations: [],
  cameras: [],
  models: [],
  warnings: [],
};

const THUMBNAIL_PARAMETERS = [
  {
    name: "src",
    in: "query",
    required: true,
    description: "A path under SHADELINE_FILES_ROOT, or a URL on one of SHADELINE_ALLOWED_ORIGINS.",
    schema: { type: "string", minLength: 1 },
    example: "kettle.glb",
  },
  {
    name: "If-None-Match",
    in: "header",
    description: "An earlier answer's ETag. If the picture would be the same, the answer is 304.",
    schema: { type: "string" },
  },
];

/** After the options, since `sig` must come last. */
const SIGNATURE_PARAMETERS = [
  {
    name: "expires",
    in: "query",
    description: "When a signed URL stops working, in Unix seconds.",
    schema: { type: "integer", minimum: 0 },
  },
  {
    name: "sig",
    in: "query",
    description:
      "Needed if the server has SHADELINE_SIGNING_KEY, and otherwise refused. It is the last parameter: " +
      "HMAC-SHA256 of the path and query as sent, up to `&sig=`, in base64url without padding.",
    schema: { type: "string" },
  },
];

function optionRefs(names: string[]): object[] {
  return names.map((name) => ({ $ref: `#/components/parameters/${name}` }));
}

/** What an operation has that takes a model or a scene. */
export function upload(options: string[]): { parameters: object[]; requestBody: object } {
  return { parameters: optionRefs(options), requestBody: { $ref: "#/components/requestBodies/Upload" } };
}

export function picturePaths(options: string[]): object {
  const render = {
    operationId: "render",
    tags: ["Pictures"],
    summary: "Draw a model or a scene",
    description: "What can be drawn is drawn, and `Shadeline-Warnings` says what was left out.",
    ...upload(options),
    responses: { 200: pictureResponse(), ...errorResponses(MODEL_ERRORS) },
  };
  const inspect = {
    operationId: "inspect",
    tags: ["Pictures"],
    summary: "Count and measure a model or a scene",
    description: "Takes the bodies and options of `/render`, and draws nothing.",
    ...upload(options),
    responses: { 200: jsonResponse("The facts.", "Facts", { box: FACTS }), ...errorResponses(MODEL_ERRORS) },
  };
  return { "/render": { post: render }, "/inspect": { post: inspect }, "/thumbnail": { get: thumbnail(options) } };
}

function thumbnail(options: string[]): object {
  const drawing = optionRefs(options.filter((name) => name !== "objects"));
  return {
    operationId: "thumbnail",
    tags: ["Pictures"],
    summary: "Draw a stored model, cacheably",
    description: "For an `<img>` tag. A server with a signing key asks for `sig`, and for no bearer key.",
    parameters: [...THUMBNAIL_PARAMETERS, ...drawing, ...SIGNATURE_PARAMETERS],
    responses: {
      200: pictureResponse("ETag", "Cache-Control"),
      304: { description: "The picture has not changed.", headers: headers("ETag", "Cache-Control") },
      ...errorResponses([...MODEL_ERRORS, "bad_signature"]),
    },
  };
}
