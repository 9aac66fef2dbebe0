/** The two containers: plain JSON, and GLB, which is a header, a JSON chunk and usually a binary chunk. */

import { constants } from "node:buffer";
import { dataView, decodeHead, signature, withoutPadding } from "../../parsing/bytes.js";
import { cutOff, unreadable } from "../../parsing/problems.js";
import { RequestError } from "../../scene/errors.js";
import { parseJson } from "../../scene/json.js";
import { asciiCompatible, decodeText } from "../../scene/text.js";
import { checkValueCount } from "./limits.js";

const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
const ASSET = '"asset"';
const [QUOTE, BACKSLASH, OPEN, CLOSE] = Buffer.from('"\\{}');

interface Unpacked {
  json: unknown;
  binary?: Uint8Array;
}

export function isGlb(bytes: Uint8Array): boolean {
  return signature(bytes, 4) === "glTF";
}

/** Whether this is a JSON object with an `asset` key of its own. Nothing is parsed, so a damaged file matches too. */
export function isGltfJson(bytes: Uint8Array): boolean {
  if (!/^\s*\{/.test(decodeHead(bytes))) return false;
  const ascii = asciiCompatible(bytes);
  const text = Buffer.from(ascii.buffer, ascii.byteOffset, ascii.length);
  if (!text.includes(ASSET)) return false;
  for (let at = 0, depth = 0; at < text.length; at++) {
    if (text[at] === OPEN) depth++;
    else if (text[at] === CLOSE) depth--;
    else if (text[at] === QUOTE) {
      const isAsset = depth === 1 && text.toString("latin1", at, at + ASSET.length) === ASSET;
      at = endOfString(text, at);
      if (isAsset && /^\s*:/.test(text.toString("latin1", at + 1, at + 256))) return true;
    }
  }
  return false;
}

function endOfString(text: Uint8Array, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== QUOTE) at += text[at] === BACKSLASH ? 2 : 1;
  return at;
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
