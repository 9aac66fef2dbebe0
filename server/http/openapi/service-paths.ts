/** The routes that need no key. */
import { errorResponses } from "./errors.js";
import { headers } from "./headers.js";
import { jsonResponse, textResponse } from "./responses.js";

function open(operationId: string, summary: string, responses: object, parameters?: object[]): object {
  return { get: { operationId, tags: ["Service"], summary, security: [], parameters, responses } };
}

/** The files that a page loads. */
function assets(operationId: string, summary: string, example: string, found: object): object {
  const file = { name: "name", in: "path", required: true, description: "Its name.", schema: { type: "string" } };
  const responses = { ...found, ...errorResponses(["not_found"]) };
  return open(operationId, summary, responses, [{ ...file, example }]);
}

/** The playground's files are checked by their ETag on each visit. */
function tagged(description: string, type: string): object {
  return {
    200: { ...textResponse(description, type), headers: headers("ETag") },
    304: { description: "It has not changed.", headers: headers("ETag") },
  };
}

const healthy = (description: string): object => jsonResponse(description, "Health", { ok: { status: "ok" } });

export const SERVICE_PATHS = {
  "/healthz": open("health", "Check that the process is alive", { 200: healthy("It is alive.") }),
  "/readyz": open("readiness", "Check that a render would be accepted", {
    200: healthy("It would."),
    ...errorResponses(["overloaded"]),
  }),
  "/metrics": open("metrics", "Get metrics for Prometheus", { 200: textResponse("The metrics.", "text/plain") }),
  "/openapi.json": open("openApi", "Get this document", {
    200: {
      description: "OpenAPI 3.1.",
      headers: headers(),
      content: { "application/json": { schema: { type: "object" } } },
    },
  }),
  "/docs": open("docs", "Read this document as a page", { 200: textResponse("The page.", "text/html") }),
  "/docs/{name}": assets("docsFile", "Get a script or style of that page", "start.js", {
    200: textResponse("The file.", "*/*"),
  }),
  "/": open("playground", "Try the renderer in a page", tagged("The page.", "text/html")),
  "/playground/{name}": assets("playgroundFile", "Get a file of that page", "index.html", tagged("The file.", "*/*")),
};
