/**
 * The two containers: plain JSON, and GLB. In GLB each field is 4 bytes, and the binary chunk is optional.
 *
 *     | "glTF" | version | length |   | length | "JSON" | text ... |   | length | "BIN\0" | bytes ... |
 */

import { constants } from "node:buffer";
import { dataView, signature, withoutPadding } from "../../parsing/bytes.js";
import { cutOff, unreadable } from "../../parsing/problems.js";
import { RequestError } from "../../scene/errors.js";
import { parseJson } from "../../scene/json.js";
import { decodeText } from "../../scene/text.js";
import { isGlb } from "./detect.js";
import { checkValueCount } from "./limits.js";

const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

interface Unpacked {
  json: unknown;
  binary?: Uint8Array;
}

export function unpack(bytes: Uint8Array): Unpacked {
  return isGlb(bytes) ? unpackGlb(bytes) : { json: readJson(bytes) };
}

function unpackGlb(bytes: Uint8Array): Unpacked {
  if (bytes.length < HEADER_BYTES) throw cutOff("it ends inside its GLB header");
  const view = dataView(bytes);
  const version = view.getUint32(4, true);
  const length = view.getUint32(8, true);
  if (version !== 2) throw unreadable(`This is GLB version ${version}, and only version 2 is read.`);
  if (length > bytes.length) throw cutOff(`its GLB header promises ${length} bytes, but there are ${bytes.length}`);

  const json = chunkAt(bytes, HEADER_BYTES, "JSON");
  if (!json) throw unreadable("The GLB file does not start with a JSON chunk.");
  const binary = chunkAt(bytes, HEADER_BYTES + CHUNK_HEADER_BYTES + json.length, "BIN\0");
  return { json: readJson(json), binary };
}

function chunkAt(bytes: Uint8Array, offset: number, type: string): Uint8Array | undefined {
  if (signature(bytes.subarray(offset + 4), 4) !== type) return undefined;
  const start = offset + CHUNK_HEADER_BYTES;
  const length = dataView(bytes).getUint32(offset, true);
  if (start + length > bytes.length) throw cutOff(`a GLB chunk of ${length} bytes runs past its end`);
  return bytes.subarray(start, start + length);
}

function readJson(bytes: Uint8Array): unknown {
  if (bytes.length > constants.MAX_STRING_LENGTH) {
    const detail = `The glTF has ${bytes.length} bytes of JSON, and the limit is ${constants.MAX_STRING_LENGTH}.`;
    throw new RequestError("limit_exceeded", `${detail} Export it as GLB.`);
  }
  const text = decodeText(bytes);
  checkValueCount(text);
  try {
    return parseJson(withoutPadding(text), "The glTF");
  } catch (error) {
    throw error instanceof RequestError && error.code === "invalid_request" ? unreadable(error.detail) : error;
  }
}
