/** Recognises model files by their content and reads them. A new format is a reader and a row in `FORMATS`. */

import { gunzip } from "../files/gzip.js";
import type { References } from "../files/references.js";
import { isSideFileName, withoutGz } from "../files/side-files.js";
import { elementCount } from "../mesh/counts.js";
import { repairFaces } from "../mesh/repair/index.js";
import { textHead } from "../parsing/bytes.js";
import { aboutFile, missingFile } from "../parsing/problems.js";
import { quote, RequestError } from "../scene/errors.js";
import { type Limits, MAX_ADDRESS_LENGTH, MAX_FILES } from "../scene/limits.js";
import { claimForReading } from "../scene/memory.js";
import type { Model } from "../scene/model.js";
import { boundWarnings } from "../scene/warnings.js";
import { is3mf, read3mf } from "./3mf/index.js";
import { FileSet, type SentFile, ZIP_NAME } from "./file-set.js";
import type { Files, Format, ReadContext } from "./format.js";
import { isGlb, isGltfJson } from "./gltf/container.js";
import { gltfReferences } from "./gltf/side-files.js";
import { describeLookalike } from "./lookalikes.js";
import { isObj, readObj } from "./obj/index.js";
import { libraryReferences, objReferences } from "./obj/side-files.js";
import { isPly, plyReferences, readPly } from "./ply/index.js";
import { isBinaryStl, readBinaryStl, resemblesBinaryStl } from "./stl/binary.js";
import { isTextStl, readTextStl } from "./stl/text.js";

export { recycle } from "../parsing/buffer-pool.js";
export { BODY_NAME, FileSet, ZIP_NAME } from "./file-set.js";
export type { Files } from "./format.js";
export { isGltfJson } from "./gltf/container.js";

export type Pose = Pick<ReadContext, "animation" | "time">;

const readGltf: Format["read"] = async (...input) => (await import("./gltf/read.js")).readGltf(...input);

/** The first match wins, so the surest tests come first. */
const FORMATS: Format[] = [
  { name: "STL", matches: isBinaryStl, read: readBinaryStl },
  { name: "GLB", matches: isGlb, read: readGltf, references: gltfReferences },
  { name: "3MF", matches: is3mf, read: read3mf },
  { name: "PLY", matches: isPly, read: readPly, references: plyReferences },
  { name: "STL", matches: isTextStl, read: readTextStl },
  { name: "glTF", matches: isGltfJson, read: readGltf, references: gltfReferences },
  { name: "OBJ", matches: isObj, read: readObj, references: objReferences },
];

/** Only a guess, which a glTF buffer full of coordinates would pass too. */
const DAMAGED_STL: Format = {
  name: "STL",
  matches: (bytes) => resemblesBinaryStl(bytes) && !describeLookalike(bytes),
  read: readBinaryStl,
};

export const MODEL_NAME = /\.(stl|glb|gltf|obj|ply|3mf)(\.gz)?$/i;

/** Reads the file called `name`, or the first file in the zip of that name. */
export async function readModel(name: string, sent: Files, limits: Limits, pose: Pose = {}): Promise<Model> {
  const files = new FileSet(sent);
  const [file] = files.named(name).flat();
  if (!file) throw missingFile(name, files.names);
  return readModelFile(file, files, limits, pose);
}

/** Its errors and warnings start with the file's name. */
export async function readModelFile(file: SentFile, files: FileSet, limits: Limits, pose: Pose): Promise<Model> {
  const { name } = file;
  const context: ReadContext = {
    ...pose,
    name: withoutGz(name),
    fileNames: files.names.map(withoutGz),
    budget: files.budget(limits),
    sideFile: (reference) => files.sideFile(reference, name),
  };
  // An error in unpacking names its file already.
  file.read();
  try {
    const model = await read(file, limits, context);
    return { ...model, warnings: boundWarnings(model.warnings).map((warning) => `${quote(name)}: ${warning}`) };
  } catch (error) {
    throw aboutFile(name, error);
  }
}

/** What a model, or an MTL library, refers to. A damaged file gives nothing, and reading it says what is wrong. */
export function listReferences(sent: Uint8Array, isLibrary: boolean): References {
  try {
    const bytes = gunzip(sent);
    const list = isLibrary ? libraryReferences : FORMATS.find(({ matches }) => matches(bytes))?.references;
    const references = list?.(bytes) ?? { named: [] };
    const named = references.named.filter(({ readings }) => readings[0].length <= MAX_ADDRESS_LENGTH);
    // One past the limit is enough for the caller to refuse.
    return { ...references, named: named.slice(0, MAX_FILES + 1) };
  } catch (error) {
    if (error instanceof RequestError) return { named: [] };
    throw error;
  }
}

export function hasModelContent(file: SentFile): boolean {
  return formatOf(file) !== undefined;
}

function formatOf(file: SentFile): Format | undefined {
  const bytes = file.read();
  const format = FORMATS.find(({ matches }) => matches(bytes));
  return format ?? (!isSideFileName(file.name) && DAMAGED_STL.matches(bytes) ? DAMAGED_STL : undefined);
}

async function read(file: SentFile, limits: Limits, context: ReadContext): Promise<Model> {
  if (file.read().length === 0) {
    throw new RequestError("empty_model", "The file is empty. With curl, send it as --data-binary @FILE.");
  }
  const format = formatOf(file);
  if (!format) throw unknownFormat(file.read());
  claimForReading(format.name, file.read().length);
  const model = await format.read(file.read(), limits, context);
  if (model.parts.some((part) => elementCount(part.mesh) > 0)) return { ...model, parts: repairFaces(model.parts) };
  const reasons = ["The model has no triangles, lines or points.", ...boundWarnings(model.warnings)];
  throw new RequestError("empty_model", `${reasons.join(" ")} Export it with its surfaces as a mesh.`);
}

function unknownFormat(bytes: Uint8Array): RequestError {
  const known = [...new Set(FORMATS.map((format) => format.name))].join(", ");
  const advice = `Send a model in a format that is read: ${known}, or a zip of one with its side files.`;
  return new RequestError("unknown_format", `${describe(bytes)}. ${advice}`);
}

function describe(bytes: Uint8Array): string {
  const lookalike = describeLookalike(bytes);
  if (lookalike) return `This looks like ${lookalike}`;
  const text = textHead(bytes);
  if (text === undefined) return `These ${bytes.length} bytes are in no known format, or are a file that is cut off`;
  if (/^[^\r\n]{1,255}$/.test(text) && (MODEL_NAME.test(text) || ZIP_NAME.test(text))) {
    return "This is a file's name, not its content (curl needs an @ first)";
  }
  return `This is text in no known format, starting ${quote(text.trim().slice(0, 40))}`;
}
