/** What a program may hand to the library, and the request that each kind makes. */
import { fileURLToPath } from "node:url";
import { types } from "node:util";
import type { RenderRequest } from "../../request/index.js";
import { mergeOptions } from "../../request/query.js";
import { sceneInFile } from "../../request/scene-json.js";
import { RequestError } from "../../scene/errors.js";
import { isJsonObject, type JsonObject } from "../../scene/json.js";
import { MAX_FILES, MAX_JSON_DEPTH } from "../../scene/limits.js";
import type { SceneInput } from "../../scene/schema.js";
import { type LoadOptions, load } from "./load.js";
import { checkSize, readPath } from "./read.js";

type Numbers =
  Float32Array | Float64Array | Uint8Array | Uint16Array | Uint32Array | Int8Array | Int16Array | Int32Array;

/** Lets a typed array stand wherever a list of numbers of any length does. */
type WithTypedArrays<T> = number[] extends T
  ? T | Numbers
  : T extends object
    ? { [Key in keyof T]: WithTypedArrays<T[Key]> }
    : T;

/** A scene, as `POST /render` takes it. A mesh may hold typed arrays. */
export type Scene = WithTypedArrays<SceneInput>;
/** They win over the scene's own. Objects merge key by key. */
export type Options = Omit<SceneInput, "objects">;
export type Bytes = Uint8Array | ArrayBuffer | Blob;

/** A model with its side files, or a scene with the files that it names. */
export interface NamedFiles {
  scene?: Scene;
  files: Record<string, Bytes> | File[];
}

/** A path and a scene may read side files from disk. Bytes and named files never do. */
export type Input = string | URL | Bytes | Scene | NamedFiles | File[];

const UNNAMED_MODEL = "model";
const UNNAMED_SCENE = "(scene)";

export async function toRequest(input: Input, given: Options, settings: LoadOptions): Promise<RenderRequest> {
  if (!isJsonObject(given)) throw new RequestError("invalid_request", "The options must be an object.");
  const loadOptions = { ...settings, options: copyPlain(given) as JsonObject };
  if (typeof input === "string" || input instanceof URL) {
    const path = input instanceof URL && input.protocol === "file:" ? fileURLToPath(input) : String(input);
    return (await load({ path, bytes: await readPath(path, loadOptions.limits.maxUploadBytes) }, loadOptions)).request;
  }
  if (isBytes(input)) return fromBytes(input, loadOptions);
  if (Array.isArray(input)) return fromFiles({ files: input }, loadOptions);
  if (!isJsonObject(input)) {
    throw new RequestError("invalid_request", "The input must be a path, bytes, a scene or { files }.");
  }
  if ("files" in input) return fromFiles(input as unknown as NamedFiles, loadOptions);
  return (await load({ path: UNNAMED_SCENE, scene: copyPlain(input) as JsonObject }, loadOptions)).request;
}

async function fromBytes(input: Bytes, loadOptions: LoadOptions): Promise<RenderRequest> {
  const request = await fromFiles({ files: { [UNNAMED_MODEL]: input } }, loadOptions);
  const scene = request.files?.map(({ bytes }) => sceneInFile(bytes))[0];
  return scene
    ? { ...request, files: [], json: mergeOptions(loadOptions.options ?? {}, scene) }
    : { ...request, isUnnamed: true };
}

async function fromFiles({ scene = {}, files }: NamedFiles, loadOptions: LoadOptions): Promise<RenderRequest> {
  const entries = Array.isArray(files) ? files.map((file) => [file?.name, file] as const) : Object.entries(files ?? {});
  if (!entries.every(([name, content]) => typeof name === "string" && isBytes(content))) {
    throw new RequestError("invalid_request", '"files" must be File objects, or an object of bytes by name.');
  }
  if (entries.length > MAX_FILES) {
    throw new RequestError("limit_exceeded", `${entries.length} files is over the limit of ${MAX_FILES}. Give fewer.`);
  }
  const size = entries.reduce((sum, [, each]) => sum + (each instanceof Blob ? each.size : each.byteLength), 0);
  checkSize(size, loadOptions.limits.maxUploadBytes);
  const json = mergeOptions(loadOptions.options ?? {}, copyPlain(scene) as JsonObject);
  const copies = await Promise.all(entries.map(async ([name, content]) => ({ name, bytes: await copyBytes(content) })));
  return { json, files: copies, defaults: loadOptions.defaults };
}

function isBytes(value: unknown): value is Bytes {
  return types.isUint8Array(value) || types.isAnyArrayBuffer(value) || value instanceof Blob;
}

/** Readers may write to what they are given. */
async function copyBytes(content: Bytes): Promise<Uint8Array> {
  if (content instanceof Blob) return new Uint8Array(await content.arrayBuffer());
  return new Uint8Array(types.isUint8Array(content) ? content : new Uint8Array(content));
}

/** A copy as JSON would hold it: typed arrays become arrays, and undefined keys go. */
function copyPlain(value: unknown, depth = 0): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (depth > MAX_JSON_DEPTH) {
    throw new RequestError("limit_exceeded", `The scene holds itself, or is over ${MAX_JSON_DEPTH} levels deep.`);
  }
  if (types.isTypedArray(value)) return Array.from(value as Numbers);
  if (Array.isArray(value)) return value.map((item) => copyPlain(item, depth + 1));
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [key, copyPlain(item, depth + 1)]));
}
