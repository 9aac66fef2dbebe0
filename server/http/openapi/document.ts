import { createRequire } from "node:module";
import type { Route } from "../route.js";
import { answerSchemas } from "./answers.js";
import { UPLOAD } from "./bodies.js";
import { errorResponses } from "./errors.js";
import { HEADERS } from "./headers.js";
import { optionParameters, sceneSchemas } from "./scene.js";

export interface OpenApiDocument {
  openapi: string;
  components: { schemas: object; [kind: string]: object };
  [key: string]: unknown;
}

const INTRODUCTION = `Turns 3D scenes and model files into pictures.

\`\`\`sh
curl --data-binary @part.stl 'localhost:3000/render?width=256' -o part.png
curl --json @scene.json localhost:3000/render -o scene.png
curl -F file=@chair.obj -F file=@chair.mtl -F file=@wood.jpg localhost:3000/render -o chair.png
\`\`\`

**Options** are the top-level keys of a scene. Each also works in the query string, where it wins over the body.
A dotted name, as in \`camera.azimuth=45\`, sets one nested key and keeps the others. An array or object is written as
JSON, as in \`camera={"fov":20}\`, and replaces the body's.

**Colours** are CSS strings, or linear \`[r, g, b]\` or \`[r, g, b, a]\` from 0 to 1. **Space** is right-handed with +y up,
and angles are degrees.

**Errors** are \`application/problem+json\`. \`code\` is for programs, and \`detail\` names the cause and what to do.

Every \`GET\` route also answers \`HEAD\`. Any other method on a known path gets a 405.`;

const TAGS = [
  { name: "Pictures", description: "Answers while the caller waits." },
  { name: "Jobs", description: "Long renders and backfills." },
  { name: "Service", description: "Probes and pages, which need no key." },
];

const BEARER = { type: "http", scheme: "bearer", description: "One of SHADELINE_API_KEYS, if the server has any." };

export function openApiDocument(routes: Route[]): OpenApiDocument {
  const { version, license } = createRequire(import.meta.url)("#package.json");
  const parameters = optionParameters();
  return {
    openapi: "3.1.0",
    info: { title: "Shadeline", version, description: INTRODUCTION, license: { name: license, identifier: license } },
    // Relative to this document, so that it holds behind a path prefix.
    servers: [{ url: ".", description: "This server" }],
    tags: TAGS,
    security: [{ bearer: [] }, {}],
    paths: pathsOf(routes, Object.keys(parameters)),
    components: {
      schemas: { ...sceneSchemas(), ...answerSchemas() },
      parameters,
      requestBodies: { Upload: UPLOAD },
      responses: { MethodNotAllowed: errorResponses(["method_not_allowed"])[405] },
      headers: HEADERS,
      securitySchemes: { bearer: BEARER },
    },
  };
}

function pathsOf(routes: Route[], optionNames: string[]): Record<string, object> {
  const paths: Record<string, object> = {};
  for (const route of routes) {
    const path = route.url.replace(/:(\w+)/g, "{$1}");
    const [method] = [route.method].flat();
    const shared = route.pathParameters && { parameters: route.pathParameters };
    paths[path] = { ...shared, ...paths[path], [method.toLowerCase()]: route.describe(optionNames) };
  }
  return paths;
}
