import { subscribe } from "node:diagnostics_channel";
import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import Fastify from "fastify";
import { describe, expect, it } from "vitest";
import { openApiDocument } from "../../server/http/openapi/document.js";
import { CAUSES } from "../../server/http/openapi/errors.js";
import { addRoutes } from "../../server/http/route.js";
import { ROUTES } from "../../server/http/routes/index.js";
import { isOption } from "../../server/request/query.js";
import { sceneSchema } from "../../server/scene/schema.js";
import { BOX, ENDLESS, form, stl, useService } from "./service.js";

const registered = new Set();
subscribe("fastify.initialization", ({ fastify }) =>
  fastify.addHook("onRoute", ({ method, url }) => {
    for (const each of [method].flat()) registered.add(`${each} ${url.replace(/:(\w+)/g, "{$1}")}`);
  }),
);

const document = JSON.parse(JSON.stringify(openApiDocument(ROUTES)));
const { schemas, parameters, requestBodies } = document.components;
const operations = Object.entries(document.paths).flatMap(([path, { parameters: _, ...methods }]) =>
  Object.entries(methods).map(([method, operation]) => ({ path, method: method.toUpperCase(), ...operation })),
);

const ajv = new Ajv2020({ strict: false, validateFormats: false }).addSchema(document, "api");
function faults(schema, value) {
  ajv.validate(schema.$ref ? { $ref: `api${schema.$ref}` } : schema, value);
  return ajv.errors ?? [];
}

function* objectsIn(value) {
  if (typeof value !== "object" || value === null) return;
  yield value;
  for (const each of Object.values(value)) yield* objectsIn(each);
}

const service = useService({ SHADELINE_API_KEYS: "key", SHADELINE_FILES_ROOT: "examples" });
const TRANSPORT_HEADERS =
  /^(content-.*|date|connection|keep-alive|transfer-encoding|cache-control|x-content-type-options)$/;

/** Calls a route, and checks the answer's status, headers and body against the document. */
async function call(route, status, { query = "", name, body, headers } = {}) {
  const [method, path] = route.split(" ");
  const response = await service.call(`${path.replace(/\{\w+\}/, name)}?${query}`, {
    method,
    body: body?.constructor === Object ? JSON.stringify(body) : body,
    headers: { authorization: "Bearer key", ...headers },
  });
  const text = await response.text();
  expect(response.status, `${route}: ${text.slice(0, 300)}`).toBe(status);
  const described = document.paths[path][method.toLowerCase()].responses[status];
  const sent = [...response.headers.keys()].filter((header) => !TRANSPORT_HEADERS.test(header));
  expect(Object.keys(described.headers).map((header) => header.toLowerCase())).toEqual(expect.arrayContaining(sent));
  const type = response.headers.get("content-type")?.split(";")[0];
  const media = described.content?.[type] ?? described.content?.["*/*"];
  expect(Boolean(media), `${route} gives ${type}`).toBe(text !== "");
  const value = type?.endsWith("json") ? JSON.parse(text) : text;
  if (media) expect(faults(media.schema, value)).toEqual([]);
  if (status >= 400) expect(media.examples).toHaveProperty(value.code);
  return { value, headers: response.headers };
}

describe("the document", () => {
  it("is valid OpenAPI 3.1, and is what the server gives without a key", async () => {
    const served = await (await service.call("/openapi.json")).json();
    expect(served).toEqual(document);
    const validator = new Validator();
    expect(await validator.validate(served)).toEqual({ valid: true });
    expect(validator.version).toBe("3.1");
    for (const schema of Object.values(schemas)) expect(ajv.validateSchema(schema)).toBe(true);
  });

  it("has exactly the routes that the app has", () => {
    const withHead = operations.flatMap(({ method, path }) =>
      (method === "GET" ? ["GET", "HEAD"] : [method]).map((each) => `${each} ${path}`),
    );
    expect(withHead.sort()).toEqual([...registered].sort());
  });

  it("cannot miss a route, since one without a description is refused", async () => {
    const app = Fastify();
    await addRoutes(app, { routes: [] });
    expect(() => app.post("/render", () => "")).toThrow("POST /render has no OpenAPI description");
  });

  it("says which routes need a key", async () => {
    for (const { method, path, security = document.security } of operations) {
      const response = await service.call(path.replace(/\{\w+\}/, "x"), { method });
      await response.arrayBuffer();
      expect(response.status === 401, `${method} ${path}`).toBe(security.length > 0);
    }
  });

  it("describes every key of every schema", () => {
    const keys = [...objectsIn(schemas)].flatMap(({ properties = {} }) => Object.entries(properties));
    expect(keys.length).toBeGreaterThan(150);
    expect(keys.filter(([, { description }]) => !description)).toEqual([]);
  });

  it("has every option as a query parameter, and nothing else", () => {
    const names = Object.keys(parameters);
    expect(names.filter((name) => !name.includes("."))).toEqual(Object.keys(sceneSchema.in.shape));
    expect(names).toEqual(expect.arrayContaining(["camera.fov", "environment.rotation", "turntable.frames"]));
    expect(names.filter((name) => !isOption(name) || !parameters[name].description)).toEqual([]);
    expect(document.paths["/render"].post.parameters).toHaveLength(names.length);
  });

  it("has every error code, and examples that fit their schemas", () => {
    const shown = [...objectsIn(document)].filter(({ schema, examples }) => schema && examples);
    const examples = shown.flatMap(({ schema, examples }) =>
      Object.values(examples).map(({ value }) => [schema, value]),
    );
    for (const [schema, value] of examples) expect(faults(schema, value)).toEqual([]);
    expect(new Set(examples.flatMap(([, { code }]) => code ?? []))).toEqual(new Set(Object.keys(CAUSES)));
  });

  it.each([{ widht: 1 }, { samples: 3 }, { camera: { position: [1, 2] } }, { lights: [{ type: "point" }] }])(
    "refuses %j, as the server does",
    async (options) => {
      expect(faults({ $ref: "#/components/schemas/Scene" }, options)).not.toEqual([]);
      await call("POST /render", 400, { body: { ...BOX, ...options } });
    },
  );
});

describe("the server's answers fit the document", () => {
  const { content } = requestBodies.Upload;
  const examples = Object.values(content).flatMap(({ examples = {} }) => Object.entries(examples));

  it.each(examples)("for the example body %s", async (_, { value }) => {
    await call("POST /render", 200, { body: value, query: "strict=true" });
    await call("POST /inspect", 200, { body: value });
  });

  it("for the example form", async () => {
    const [scene] = content["multipart/form-data"].schema.properties.scene.examples;
    await call("POST /render", 200, { body: form(["scene", scene], ["file", stl(), "a.stl"]) });
  });

  it("for each format, and warnings", async () => {
    for (const format of schemas.Scene.properties.format.enum) {
      const query = `format=${format}&material.texture=absent.png`;
      expect((await call("POST /render", 200, { body: BOX, query })).headers.has("shadeline-warnings")).toBe(true);
    }
  });

  it("for the example thumbnail", async () => {
    const query = `width=16&src=${document.paths["/thumbnail"].get.parameters[0].example}`;
    const { headers } = await call("GET /thumbnail", 200, { query });
    await call("GET /thumbnail", 304, { query, headers: { "if-none-match": headers.get("etag") } });
    await call("GET /thumbnail", 404, { query: "src=absent.stl" });
    await call("GET /thumbnail", 403, { query: "src=../README.md" });
  });

  it.each([
    ["done", BOX, 200],
    ["failed", "no model", 415],
    ["running", ENDLESS, 404],
  ])("for a job that is %s", async (state, body, imageStatus) => {
    const name = (await call("POST /jobs", 202, { body })).value.id;
    await expect.poll(async () => (await call("GET /jobs/{id}", 200, { name })).value.state).toBe(state);
    await call("GET /jobs/{id}/image", imageStatus, { name });
    await call("DELETE /jobs/{id}", 204, { name });
    await call("GET /jobs/{id}", 404, { name });
  });

  it("for errors", async () => {
    await call("POST /render", 401, { headers: { authorization: "Bearer other" } });
    await call("POST /render", 413, { body: BOX, query: "width=100000" });
    await call("POST /inspect", 422, { body: stl(0) });
    await call("POST /jobs", 400, { body: BOX, query: "widht=1" });
    await call("GET /docs/{name}", 404, { name: "index.html" });
  });

  it.each(operations.filter(({ security }) => security?.length === 0))("for $path", async ({ path, parameters }) => {
    await call(`GET ${path}`, 200, { name: parameters?.[0].example });
  });
});
