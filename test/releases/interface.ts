/** The names that a release offers, as lists of lines that can be compared between releases. */
import { execFileSync } from "node:child_process";

const BODIES = ["Scene", "Facts", "Job", "Problem"];
const BOUNDS = ["minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum", "default"];

/** A line for each key, choice, bound and default of a JSON Schema. */
function* describeSchema(document, schema, path) {
  if (!schema) return;
  if (schema.$ref) return yield* describeSchema(document, resolve(document, schema), path);
  yield path;
  for (const value of schema.enum ?? ("const" in schema ? [schema.const] : [])) yield `${path} = ${value}`;
  for (const key of BOUNDS) if (key in schema) yield `${path} ${key} ${JSON.stringify(schema[key])}`;
  for (const [key, inner] of Object.entries(schema.properties ?? {})) {
    yield* describeSchema(document, inner, `${path}.${key}`);
  }
  yield* describeSchema(document, schema.items, `${path}[]`);
  for (const inner of [schema.oneOf, schema.anyOf, schema.allOf].flat()) yield* describeSchema(document, inner, path);
}

function resolve(document, item) {
  const keys = item.$ref?.split("/").slice(1);
  return keys ? keys.reduce((parent, key) => parent[key], document) : item;
}

function* describeOperation(document, operation, route) {
  yield route;
  for (const parameter of operation.parameters ?? []) yield `${route} takes ${resolve(document, parameter).name}`;
  for (const type of Object.keys(resolve(document, operation.requestBody ?? {}).content ?? {})) {
    yield `${route} takes ${type}`;
  }
  for (const [status, response] of Object.entries(operation.responses)) {
    const { headers = {}, content = {} } = resolve(document, response);
    if (status < "400") for (const name of Object.keys({ ...headers, ...content })) yield `${route} ${status} ${name}`;
  }
}

const sorted = (lines) => [...new Set(lines)].sort();

export async function describeApi(origin) {
  const document = await (await fetch(`${origin}/openapi.json`)).json();
  const routes = Object.entries(document.paths).flatMap(([path, { parameters, ...operations }]) =>
    Object.entries(operations).flatMap(([method, operation]) => [
      ...describeOperation(document, operation, `${method.toUpperCase()} ${path}`),
    ]),
  );
  const schemas = BODIES.flatMap((name) => [...describeSchema(document, document.components.schemas[name], name)]);
  return { routes: sorted(routes), schemas: sorted(schemas) };
}

export function describeFlags(bin) {
  const flagsOf = (command) => {
    const help = String(execFileSync(process.execPath, [bin, ...command, "--help"]));
    const flags = [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w.-]+)/gm)].flatMap((match) => match.slice(1));
    return flags.filter(Boolean).map((flag) => [...command, flag].join(" "));
  };
  return sorted([[], ["render"], ["inspect"], ["serve"], ["worker"]].flatMap(flagsOf));
}

export function describeExports(library, sdk) {
  const client = sdk.createClient("http://localhost");
  const holders = { library, sdk, client, "client.jobs": client.jobs };
  return sorted(
    Object.entries(holders).flatMap(([name, holder]) => Object.keys(holder).map((key) => `${name}.${key}`)),
  );
}
