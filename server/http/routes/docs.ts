/** The OpenAPI document, and Swagger UI to read it with. Nothing is built or read until it is asked for. */
import { createReadStream } from "node:fs";
import { createRequire } from "node:module";
import { errorResponses } from "../openapi/errors.js";
import { headers } from "../openapi/headers.js";
import { fileNameParameter } from "../openapi/requests.js";
import { textResponse } from "../openapi/responses.js";
import { notFound } from "../problems.js";
import { defineRoute } from "../route.js";

const SCRIPT = "text/javascript; charset=utf-8";

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Shadeline API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="docs/swagger-ui.css">
<body style="margin: 0">
<main id="docs"></main>
<script src="docs/swagger-ui-bundle.js"></script>
<script src="docs/start.js"></script>
</body>
</html>
`;

const START = `SwaggerUIBundle({
  dom_id: "#docs",
  url: new URL("openapi.json", location.href).href,
  deepLinking: true,
  validatorUrl: null,
});
`;

const POLICY = "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'";

const SWAGGER_FILES = new Map([
  ["swagger-ui-bundle.js", SCRIPT],
  ["swagger-ui.css", "text/css; charset=utf-8"],
]);

export const openApi = defineRoute({
  method: "GET",
  url: "/openapi.json",
  describe: () => ({
    operationId: "openApi",
    tags: ["Service"],
    summary: "Get this document",
    security: [],
    responses: {
      200: {
        description: "OpenAPI 3.1.",
        headers: headers(),
        content: { "application/json": { schema: { type: "object" } } },
      },
    },
  }),
  create({ routes }) {
    let json: string | undefined;
    return {
      async handler(_, reply) {
        const { openApiDocument } = await import("../openapi/document.js");
        json ??= JSON.stringify(openApiDocument(routes));
        return reply.type("application/json").send(json);
      },
    };
  },
});

export const docsPage = defineRoute({
  method: "GET",
  url: "/docs",
  describe: () => ({
    operationId: "docs",
    tags: ["Service"],
    summary: "Read this document as a page",
    security: [],
    responses: { 200: textResponse("The page.", "text/html") },
  }),
  create: () => ({
    async handler({ url }, reply) {
      // The page's URLs are relative, to work behind a path prefix, and a closing slash would move them.
      if (url.split("?")[0].endsWith("/")) return reply.redirect("../docs");
      return reply.type("text/html; charset=utf-8").header("content-security-policy", POLICY).send(PAGE);
    },
  }),
});

export const docsFile = defineRoute<{ Params: { name: string } }>({
  method: "GET",
  url: "/docs/:name",
  describe: () => ({
    operationId: "docsFile",
    tags: ["Service"],
    summary: "Get a script or style of that page",
    security: [],
    parameters: [fileNameParameter("start.js")],
    responses: { 200: textResponse("The file.", "*/*"), ...errorResponses(["not_found"]) },
  }),
  create: () => ({
    async handler(request, reply) {
      const { name } = request.params;
      if (name === "start.js") return reply.type(SCRIPT).send(START);
      const type = SWAGGER_FILES.get(name);
      if (!type) throw notFound(request);
      // Only the package's files are used. Its plugin wants to make the document itself.
      const path = createRequire(import.meta.url).resolve(`@fastify/swagger-ui/static/${name}`);
      return reply.type(type).header("cache-control", "public, max-age=3600").send(createReadStream(path));
    },
  }),
});
