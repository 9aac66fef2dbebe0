/** Works out what a request holds, by content alone, and turns it into a checked scene and its files. */

import {
  BODY_NAME,
  chooseModel,
  FileSet,
  type Files,
  isGltfJson,
  looksLikeJson,
  modelNamed,
} from "../formats/index.js";
import { parseOverDefaults } from "../scene/defaults.js";
import { fieldError, quote, RequestError } from "../scene/errors.js";
import { isJsonObject, type JsonObject, parseJson } from "../scene/json.js";
import { type Limits, MAX_SCENE_JSON_BYTES } from "../scene/limits.js";
import { parseScene } from "../scene/parse.js";
import { applyQuery, type Query } from "../scene/query.js";
import type { Scene } from "../scene/schema.js";
import { decodeText } from "../scene/text.js";
import { boundWarnings, strictError } from "../scene/warnings.js";
import { type Loaded, useLoaded } from "./loaded.js";
import { type Form, findBoundary, type NamedFile, readForm } from "./multipart.js";

export interface RenderRequest {
  /** A model file, scene JSON or a multipart form. */
  body?: Uint8Array;
  /** Scene JSON, for a caller that holds the parts of a form already. Not read beside `body`. */
  scene?: Uint8Array;
  /** In place of `scene`, for a caller that has parsed it. The query is written into it. */
  json?: JsonObject;
  /** The files that go with `scene`. Not read beside `body`. */
  files?: NamedFile[];
  /** Options as text. They win over the scene's own. */
  query?: Query;
  /** Options under the scene's own. */
  defaults?: JsonObject;
  /** Files from disk or network, beside those sent. */
  loaded?: Loaded;
}

interface Content {
  json: JsonObject;
  files: Files;
  /** The body is itself the model, or a zip. */
  isModel?: boolean;
}

export interface CheckedRequest {
  scene: Scene;
  files: FileSet;
  /** The request gave no objects, and the scene's one object is its model. */
  isLoneModel: boolean;
}

export async function readRequest(request: RenderRequest, limits: Limits): Promise<CheckedRequest> {
  const { json, files: sent, isModel } = await readContent(request);
  const scene = readOptions(json, request, limits);
  useLoaded(scene, request.loaded, sent);
  const loaded = (request.loaded?.files ?? []).map(({ name, bytes }) => [name, bytes] as const);
  const files = new FileSet(new Map([...loaded, ...sent]));
  const isLoneModel = scene.objects.length === 0;
  if (isLoneModel) {
    if (sent.size === 0 && scene.file === undefined) throw nothingSent();
    const { name } = scene.file === undefined ? chooseModel(files.all, "file") : modelNamed(scene.file, files, "file");
    scene.objects = [{ geometry: { type: "model", file: name } }];
  } else if (scene.file !== undefined) {
    throw fieldError("file", 'This picks the model when there are no "objects". Give one or the other.');
  } else if (isModel && files.names.includes(BODY_NAME)) {
    throw fieldError("objects", "The body is a model, and so the only object. To add others, send a multipart form.");
  }
  return { scene, files, isLoneModel };
}

/** The scene that `json` makes under the query and over the defaults. */
export function readOptions(json: JsonObject, { query = {}, defaults }: RenderRequest, limits: Limits): Scene {
  applyQuery(json, query);
  return defaults ? parseOverDefaults(json, defaults, limits) : parseScene(json, limits);
}

/** The warnings as the caller gets them. Under `strict`, any is an error. */
export function settleWarnings(warnings: string[], scene: Scene, files: FileSet): string[] {
  if (scene.strict && warnings.length > 0) throw strictError(warnings, (warning) => files.isAboutMissingFile(warning));
  return boundWarnings(warnings);
}

async function readContent({ body, scene, json, files = [] }: RenderRequest): Promise<Content> {
  if (!body?.length) return { ...fromForm({ scene, files }), ...(json && { json }) };
  const boundary = findBoundary(body);
  if (boundary !== undefined) return fromForm(await readForm(body, boundary));
  const own = sceneIn(body);
  return own ? { json: own, files: new Map() } : { json: {}, files: new Map([[BODY_NAME, body]]), isModel: true };
}

/** The scene, unless the bytes are a model. */
export function sceneIn(bytes: Uint8Array): JsonObject | undefined {
  if (!looksLikeJson(bytes) || isGltfJson(bytes)) return undefined;
  const json = readSceneJson(bytes);
  const isGltf = Object.hasOwn(json, "asset");
  return isGltf ? undefined : json;
}

function fromForm(form: Form): Content {
  const files = new Map<string, Uint8Array>();
  for (const { name, bytes } of form.files) {
    const earlier = files.get(name);
    if (earlier && Buffer.compare(earlier, bytes) !== 0) {
      throw new RequestError("invalid_request", `Two different files are named ${quote(name)}. Rename one.`);
    }
    files.set(name, bytes);
  }
  return { json: form.scene ? readSceneJson(form.scene) : {}, files };
}

function readSceneJson(bytes: Uint8Array): JsonObject {
  if (bytes.length > MAX_SCENE_JSON_BYTES) {
    const size = `The scene JSON is ${bytes.length} bytes, over the limit of ${MAX_SCENE_JSON_BYTES}.`;
    throw new RequestError("limit_exceeded", `${size} Send large meshes as model files in a multipart form.`);
  }
  const json = parseJson(decodeText(bytes), "The scene");
  if (isJsonObject(json)) return json;
  throw new RequestError("invalid_request", 'The scene must be a JSON object, such as {"objects": [...]}.');
}

function nothingSent(): RequestError {
  const detail = 'The request has no model file and no "objects". Send a model, as in curl --data-binary @part.stl.';
  return new RequestError("empty_model", detail);
}
