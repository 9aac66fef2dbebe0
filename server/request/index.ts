/** Works out what a request holds, by content alone, and turns it into a checked scene and its files. */

import { checkGzipSizes, gunzip } from "../files/gzip.js";
import type { SentFile } from "../formats/file-set.js";
import { findModels, type ModelFiles } from "../formats/find-models.js";
import { BODY_NAME, FileSet, type Files } from "../formats/index.js";
import { aboutFile } from "../parsing/problems.js";
import { fieldError, quote, RequestError } from "../scene/errors.js";
import type { JsonObject } from "../scene/json.js";
import type { Limits } from "../scene/limits.js";
import { parseScene } from "../scene/parse.js";
import type { Scene } from "../scene/schema.js";
import { boundWarnings, failsStrict, strictError } from "../scene/warnings.js";
import { parseOverDefaults } from "./defaults.js";
import { type Loaded, useLoaded } from "./loaded.js";
import { type Form, findBoundary, type NamedFile, readForm } from "./multipart.js";
import { applyQuery, type Query } from "./query.js";
import { readSceneJson, sceneIn } from "./scene-json.js";

export interface RenderRequest {
  /** A model file, scene JSON or a multipart form. */
  body?: Uint8Array;
  /** Scene JSON, for a caller that holds the parts of a form already. Not read beside `body`. */
  scene?: Uint8Array;
  /** In place of `scene`, for a caller that has parsed it. The query is written into it. */
  json?: JsonObject;
  /** The files that go with `scene`. Not read beside `body`. */
  files?: NamedFile[];
  /** `files` is one file that came without a name. */
  isUnnamed?: boolean;
  /** Options as text. They win over the scene's own. */
  query?: Query;
  /** Options that the scene's own override. */
  defaults?: JsonObject;
  /** Files from disk or network, beside those sent. */
  loaded?: Loaded;
}

interface Content {
  json: JsonObject;
  files: Files;
  /** The body is itself the model, or a zip. */
  isModel?: boolean;
  /** The size of a gzipped body's content. */
  unpackedBytes?: number;
}

export interface CheckedRequest {
  scene: Scene;
  files: FileSet;
  /** The request gave no objects, and the scene's one object is its model. */
  isLoneModel: boolean;
  /** The names of the models in the form and in zips, whether or not they are drawn. */
  listModels(): Promise<string[]>;
}

export async function readRequest(request: RenderRequest, limits: Limits): Promise<CheckedRequest> {
  const { json, files: sent, isModel, unpackedBytes } = await readContent(request);
  const scene = readOptions(json, request, limits);
  useLoaded(scene, request.loaded, sent);
  const loaded = (request.loaded?.files ?? []).map(({ name, bytes }) => [name, bytes] as const);
  const all = new Map([...loaded, ...sent]);
  await checkGzipSizes([...all.values()]);
  const files = new FileSet(all, unpackedBytes);
  const isLoneModel = scene.objects.length === 0;
  if (isLoneModel) {
    if (sent.size === 0 && scene.file === undefined) throw nothingSent();
    // A geometry with no file stands for all that were sent.
    scene.objects = [{ geometry: { type: "model", file: scene.file } }];
  } else if (scene.file !== undefined) {
    throw fieldError("file", 'This picks the model when there are no "objects". Give one or the other.');
  } else if (isModel && files.names.includes(BODY_NAME)) {
    // Reading a damaged zip throws, and that error is the more useful one.
    files.named(BODY_NAME)[0][0].read();
    throw fieldError("objects", "The body is a model, and so the only object. To add others, send a multipart form.");
  }
  const isInForm = (name: string) => sent.has(name) && !isModel && !request.isUnnamed;
  const given = files.all;
  const listModels = async () =>
    (await modelsOrNone(given, files)).map(([{ name }]) => name).filter((name) => isInForm(name) || !all.has(name));
  return { scene, files, isLoneModel, listModels };
}

/** Searching may meet a damaged file that the scene does not use. */
async function modelsOrNone(among: SentFile[], files: FileSet): Promise<ModelFiles[]> {
  try {
    return await findModels(among, files);
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    return [];
  }
}

/** Parses the scene. The query overrides `json`, which overrides the defaults. */
export function readOptions(json: JsonObject, { query = {}, defaults }: RenderRequest, limits: Limits): Scene {
  applyQuery(json, query);
  return defaults ? parseOverDefaults(json, defaults, limits) : parseScene(json, limits);
}

/** The warnings as the caller gets them. Under `strict`, any is an error. */
export function finalWarnings(warnings: string[], scene: Scene, files: FileSet): string[] {
  const failures = warnings.filter(failsStrict);
  if (scene.strict && failures.length > 0) throw strictError(failures, (warning) => files.isAboutMissingFile(warning));
  return boundWarnings(warnings);
}

async function readContent({ body: sent, scene, json, files = [] }: RenderRequest): Promise<Content> {
  if (!sent?.length) return { ...fromForm({ scene, files }), ...(json && { json }) };
  await checkGzipSizes([sent]);
  const body = gunzip(sent);
  const unpackedBytes = body === sent ? 0 : body.length;
  const boundary = findBoundary(body);
  if (boundary !== undefined) return { ...fromForm(await readForm(body, boundary)), unpackedBytes };
  const own = sceneIn(body);
  if (own) return { json: own, files: new Map() };
  return { json: {}, files: new Map([[BODY_NAME, body]]), isModel: true, unpackedBytes };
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
  return { json: form.scene ? readSceneJson(unpackScene(form.scene)) : {}, files };
}

function unpackScene(bytes: Uint8Array): Uint8Array {
  try {
    return gunzip(bytes);
  } catch (error) {
    throw aboutFile("scene", error);
  }
}

function nothingSent(): RequestError {
  const detail = 'The request has no model file and no "objects". Send a model, as in curl --data-binary @part.stl.';
  return new RequestError("empty_model", detail);
}
