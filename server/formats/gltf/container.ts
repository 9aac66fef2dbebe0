/** The GLB container: a header, a JSON chunk, and usually a binary chunk. */

import { decodeText } from "../../scene/text.js";
import { dataView, signature } from "../bytes.js";
import { cutOff, unreadable } from "../problems.js";

const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

export function isGlb(bytes: Uint8Array): boolean {
  return signature(bytes, 4) === "glTF";
}

export function unpackGlb(bytes: Uint8Array): { json: unknown; binary?: Uint8Array } {
  if (bytes.length < HEADER_BYTES) throw cutOff("it ends inside its GLB header");
  const view = dataView(bytes);
  const version = view.getUint32(4, true);
  const length = view.getUint32(8, true);
  if (version !== 2) throw unreadable(`This is GLB version ${version}, and only version 2 is read.`);
  if (length > bytes.length) throw cutOff(`its GLB header promises ${length} bytes, but there are ${bytes.length}`);

  const json = chunkAt(bytes, HEADER_BYTES, "JSON");
  if (!json) throw unreadable("The GLB file does not start with a JSON chunk.");
  const binary = chunkAt(bytes, HEADER_BYTES + CHUNK_HEADER_BYTES + json.length, "BIN\0");
  return { json: parseJson(json), binary };
}

function chunkAt(bytes: Uint8Array, offset: number, type: string): Uint8Array | undefined {
  if (signature(bytes.subarray(offset + 4), 4) !== type) return undefined;
  const start = offset + CHUNK_HEADER_BYTES;
  const length = dataView(bytes).getUint32(offset, true);
  if (start + length > bytes.length) throw cutOff(`a GLB chunk of ${length} bytes runs past its end`);
  return bytes.subarray(start, start + length);
}

function parseJson(chunk: Uint8Array): unknown {
  // The padding should be spaces, but some exporters use zeros.
  const end = chunk.findLastIndex((byte) => byte !== 0) + 1;
  try {
    return JSON.parse(decodeText(chunk.subarray(0, end)));
  } catch (error) {
    throw unreadable(`The GLB file's JSON chunk is not valid (${(error as Error).message}).`);
  }
}
