/** Tells a scene from a model, and parses it. */

import { gunzip, gunzipStart } from "../files/gzip.js";
import { isGltfJson } from "../formats/gltf/detect.js";
import { isSogMeta } from "../formats/sog/detect.js";
import { textHead } from "../parsing/bytes.js";
import { RequestError } from "../scene/errors.js";
import { isJsonObject, type JsonObject, parseJson, withoutComments } from "../scene/json.js";
import { MAX_SCENE_JSON_BYTES } from "../scene/limits.js";
import { decodeText } from "../scene/text.js";

/** How far past opening comments a scene's first bracket is looked for. */
const MAX_COMMENT_BYTES = 1 << 20;

/** True of broken JSON too, so that the JSON parser gets to say what is wrong with it. */
export function looksLikeJson(bytes: Uint8Array): boolean {
  const head = textHead(bytes) ?? "";
  const text = /^\s*\/[/*]/.test(head) ? withoutComments(decodeText(bytes.subarray(0, MAX_COMMENT_BYTES))) : head;
  return /^\s*[{[]/.test(text);
}

/** The scene, unless the bytes are a model. */
export function sceneIn(bytes: Uint8Array): JsonObject | undefined {
  if (!looksLikeJson(bytes) || isGltfJson(bytes) || isSogMeta(bytes)) return undefined;
  const json = readSceneJson(bytes);
  const isGltf = Object.hasOwn(json, "asset");
  return isGltf ? undefined : json;
}

/** As `sceneIn`, for bytes that may be gzipped. Of a model, only the start is unpacked. */
export function sceneInFile(bytes: Uint8Array): JsonObject | undefined {
  return looksLikeJson(gunzipStart(bytes)) ? sceneIn(gunzip(bytes)) : undefined;
}

export function readSceneJson(bytes: Uint8Array): JsonObject {
  if (bytes.length > MAX_SCENE_JSON_BYTES) {
    const size = `The scene JSON is ${bytes.length} bytes, over the limit of ${MAX_SCENE_JSON_BYTES}.`;
    throw new RequestError("limit_exceeded", `${size} Send large meshes as model files in a multipart form.`);
  }
  const json = parseJson(decodeText(bytes), "The scene", withoutComments);
  if (isJsonObject(json)) return json;
  throw new RequestError("invalid_request", 'The scene must be a JSON object, such as {"objects": [...]}.');
}
