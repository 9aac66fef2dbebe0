/** The OpenAPI document, and Swagger UI to read it with. Nothing is built or read until it is asked for. */
import { createReadStream } from "node:fs";
import { createRequire } from "node:module";
import type { FastifyInstance } from "fastify";
import { notFound } from "../problems.js";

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

export function addDocsRoutes(app: FastifyInstance): void {
  let json: string | undefined;
  app.get("/openapi.json", async (_, reply) => {
    const { openApiDocument } = await import("./document.js");
    json ??= JSON.stringify(openApiDocument());
    return reply.type("application/json").send(json);
  });

  app.get("/docs", async ({ url }, reply) => {
    // The page's URLs are relative, to work behind a path prefix, and a closing slash would move them.
    if (url.split("?")[0].endsWith("/")) return reply.redirect("../docs");
    return reply.type("text/html; charset=utf-8").header("content-security-policy", POLICY).send(PAGE);
  });

  app.get<{ Params: { name: string } }>("/docs/:name", async (request, reply) => {
    const { name } = request.params;
    if (name === "start.js") return reply.type(SCRIPT).send(START);
    const type = SWAGGER_FILES.get(name);
    if (!type) throw notFound(request);
    // Only the package's files are used. Its plugin wants to make the document itself.
    const path = createRequire(import.meta.url).resolve(`@fastify/swagger-ui/static/${name}`);
    return reply.type(type).header("cache-control", "public, max-age=3600").send(createReadStream(path));
  });
}
