/** Reads a model file with the reader of its format. The formats are listed in table.ts. */

import { gunzip } from "../files/gzip.js";
import type { References } from "../files/references.js";
import { withoutGz } from "../files/side-files.js";
import { elementCount } from "../mesh/counts.js";
import { repairFaces } from "../mesh/repair/index.js";
import { textHead } from "../parsing/bytes.js";
import { cached } from "../parsing/cached.js";
import { aboutFile, missingFile } from "../parsing/problems.js";
import { quote, RequestError } from "../scene/errors.js";
import { type Limits, MAX_ADDRESS_LENGTH, MAX_FILES } from "../scene/limits.js";
import { claimMemory } from "../scene/memory.js";
import type { Model } from "../scene/model.js";
import { boundWarnings } from "../scene/warnings.js";
import { detectFormat, guessFormat } from "./detect.js";
import { FileSet, type SentFile } from "./file-set.js";
import type { Files, ReadContext } from "./format.js";
import { describeLookalike } from "./lookalikes.js";
import { FORMAT_NAMES, MODEL_NAME, ZIP_NAME } from "./names.js";
import { type FormatId, loadLibraryLister } from "./table.js";
import { describeTable } from "./xyz/detect.js";

export { recycle } from "../parsing/buffer-pool.js";
export { BODY_NAME, FileSet } from "./file-set.js";
export type { Files } from "./format.js";

export type Pose = Pick<ReadContext, "animation" | "time" | "variant" | "plate" | "framedPixels" | "pixelSize">;

/** What a reader returned, with the id of its format. */
export interface LoadedModel extends Model {
  format: FormatId;
}

const imports = new Map<unknown, unknown>();

/** `import()` resolves its path again at every call, so each loader's result is kept. */
function loadOnce<T>(load: () => Promise<T>): Promise<T> {
  return cached(imports, load, load) as Promise<T>;
}

/** Reads the file called `name`, or the first file in the zip of that name. */
export async function readModel(name: string, sent: Files, limits: Limits, pose: Pose = {}): Promise<LoadedModel> {
  const files = new FileSet(sent);
  const [file] = files.named(name).flat();
  if (!file) throw missingFile(name, files.names);
  return readModelFile(file, files, limits, pose);
}

/** Its errors and warnings start with the file's name. */
export async function readModelFile(file: SentFile, files: FileSet, limits: Limits, pose: Pose): Promise<LoadedModel> {
  const { name } = file;
  const context: ReadContext = {
    ...pose,
    // A model whose reader asks for neither will do for a picture of any size.
    get framedPixels() {
      files.wasDetailRead = true;
      return pose.framedPixels;
    },
    get pixelSize() {
      files.wasDetailRead = true;
      return pose.pixelSize;
    },
    name: withoutGz(name),
    fileNames: files.names.map(withoutGz),
    budget: files.budget(limits),
    sideFile: (reference, from = name) => files.sideFile(reference, from === withoutGz(name) ? name : from),
  };
  // Unpacked outside the try, because an error in unpacking already names the file.
  file.read();
  try {
    const model = await read(file, limits, context);
    return { ...model, warnings: boundWarnings(model.warnings).map((warning) => `${quote(name)}: ${warning}`) };
  } catch (error) {
    throw aboutFile(name, error);
  }
}

/** What a model, or an MTL library, refers to. A damaged file gives nothing, and reading it says what is wrong. */
export async function listReferences(sent: Uint8Array, isLibrary: boolean): Promise<References> {
  try {
    const bytes = gunzip(sent);
    const loadLister = isLibrary ? loadLibraryLister : detectFormat(bytes)?.loadReferenceLister;
    if (!loadLister) return { named: [] };
    const references = (await loadOnce(loadLister))(bytes);
    const named = references.named.filter(({ readings }) => readings[0].length <= MAX_ADDRESS_LENGTH);
    // One past the limit is enough for the caller to refuse.
    return { ...references, named: named.slice(0, MAX_FILES + 1) };
  } catch (error) {
    if (error instanceof RequestError) return { named: [] };
    throw error;
  }
}

async function read(file: SentFile, limits: Limits, context: ReadContext): Promise<LoadedModel> {
  if (file.read().length === 0) {
    throw new RequestError("empty_model", "The file is empty. With curl, send it as --data-binary @FILE.");
  }
  const format = guessFormat(file.name, file.read());
  if (!format) throw unknownFormat(file);
  claimMemory(format.memoryPerByte * file.read().length);
  const reader = await loadOnce(format.loadReader);
  const model = { ...(await reader(file.read(), limits, context)), format: format.id };
  if (model.parts.some((part) => elementCount(part.mesh) > 0)) return { ...model, parts: repairFaces(model.parts) };
  const reasons = ["The model has no triangles, lines or points.", ...boundWarnings(model.warnings)];
  throw new RequestError("empty_model", `${reasons.join(" ")} Export it with its surfaces as a mesh.`);
}

function unknownFormat(file: SentFile): RequestError {
  const advice = `Send a model in a format that is read: ${FORMAT_NAMES}, or a zip of one with its side files.`;
  return new RequestError("unknown_format", `${describe(file.read(), file.name)}. ${advice}`);
}

function describe(bytes: Uint8Array, name: string): string {
  const lookalike = describeLookalike(bytes, name) ?? describeTable(bytes);
  if (lookalike) return `This looks like ${lookalike}`;
  const text = textHead(bytes);
  if (text === undefined) return `These ${bytes.length} bytes are in no known format, or are a file that is cut off`;
  if (/^[^\r\n]{1,255}$/.test(text) && (MODEL_NAME.test(text) || ZIP_NAME.test(text))) {
    return "This is a file's name, not its content (curl needs an @ first)";
  }
  return `This is text in no known format, starting ${quote(text.trim().slice(0, 40))}`;
}
