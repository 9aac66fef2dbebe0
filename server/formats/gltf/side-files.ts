import { plainReferences, type References } from "../../files/references.js";
import { isJsonObject } from "../../scene/json.js";
import { unpack } from "./container.js";
import { isDataUri } from "./uris.js";

/** Buffers and images are all that a glTF can keep in other files. */
export function gltfReferences(bytes: Uint8Array): References {
  const { json } = unpack(bytes);
  const holders = isJsonObject(json) ? [json.buffers, json.images].flat() : [];
  const uris = holders.map((holder) => isJsonObject(holder) && holder.uri);
  return plainReferences(uris.filter((uri): uri is string => typeof uri === "string" && uri !== "" && !isDataUri(uri)));
}
