/** Recognises model files by their content and reads them. A new format is a reader and a row in `FORMATS`. */

import { quote, RequestError } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";
import type { Model } from "../scene/model.js";
import { textHead } from "./bytes.js";
import type { Files, Format } from "./format.js";
import { isGlb } from "./gltf/container.js";
import { describeLookalike } from "./lookalikes.js";
import { missingFile, triangleCount } from "./problems.js";
import { isBinaryStl, readBinaryStl, resemblesBinaryStl } from "./stl/binary.js";
import { isTextStl, readTextStl } from "./stl/text.js";

export type { Files } from "./format.js";
export { recycle } from "./spare.js";

/** The first match wins, so the surest tests come first. */
const FORMATS: Format[] = [
  { name: "STL", matches: isBinaryStl, read: readBinaryStl },
  { name: "GLB", matches: isGlb, read: async (...input) => (await import("./gltf/read.js")).readGlb(...input) },
  { name: "STL", matches: isTextStl, read: readTextStl },
  { name: "STL", matches: (bytes) => resemblesBinaryStl(bytes) && !describeLookalike(bytes), read: readBinaryStl },
];

/** True of broken JSON too, so that the JSON parser gets to say what is wrong with it. */
export function looksLikeJson(bytes: Uint8Array): boolean {
  return /^\s*[{[]/.test(textHead(bytes) ?? "");
}

/** The names of the files that `readModel` knows how to read. */
export function findModels(files: Files): string[] {
  return [...files].filter(([, bytes]) => formatOf(bytes)).map(([name]) => name);
}

/** Reads the file called `name`. Its errors and warnings start with that name. */
export async function readModel(name: string, files: Files, limits: Limits): Promise<Model> {
  const bytes = files.get(name);
  if (!bytes) throw missingFile(name, files);
  return readModelBytes(name, bytes, files, limits);
}

/** As `readModel`, for a model that is not itself among the files. */
export async function readModelBytes(name: string, bytes: Uint8Array, files: Files, limits: Limits): Promise<Model> {
  try {
    const model = await read(bytes, files, limits);
    return { ...model, warnings: model.warnings.map((warning) => `${quote(name)}: ${warning}`) };
  } catch (error) {
    throw error instanceof RequestError ? new RequestError(error.code, `${quote(name)}: ${error.detail}`) : error;
  }
}

function formatOf(bytes: Uint8Array): Format | undefined {
  return FORMATS.find((format) => format.matches(bytes));
}

async function read(bytes: Uint8Array, files: Files, limits: Limits): Promise<Model> {
  if (bytes.length === 0) {
    throw new RequestError("empty_model", "The file is empty. With curl, send it as --data-binary @FILE.");
  }
  const format = formatOf(bytes);
  if (!format) throw unknownFormat(bytes);
  const model = await format.read(bytes, limits, { name: "", sideFile: () => undefined, fileNames: [...files.keys()] });
  if (model.parts.some((part) => triangleCount(part.mesh) > 0)) return model;
  const reasons = ["The model has no triangles.", ...model.warnings, "Export it with its surfaces as a mesh."];
  throw new RequestError("empty_model", reasons.join(" "));
}

function unknownFormat(bytes: Uint8Array): RequestError {
  const known = [...new Set(FORMATS.map((format) => format.name))].join(", ");
  return new RequestError("unknown_format", `${describe(bytes)}. Send a model in a format that is read: ${known}.`);
}

function describe(bytes: Uint8Array): string {
  const lookalike = describeLookalike(bytes);
  if (lookalike) return `This looks like ${lookalike}`;
  const text = textHead(bytes);
  if (text === undefined) return `These ${bytes.length} bytes are in no known format, or are a file that is cut off`;
  if (/^[^\r\n]{1,255}\.(stl|glb)$/i.test(text))
    return "This is a file's name, not its content (curl needs an @ first)";
  return `This is text in no known format, starting ${quote(text.trim().slice(0, 40))}`;
}
