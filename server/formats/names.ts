/** The lists of ids, names and extensions that derive from the table of formats, and what a file's name says. */

import { isImageName, withoutGz } from "../files/side-files.js";
import type { Format } from "./format.js";
import { FORMATS, type FormatId } from "./table.js";

export const FORMAT_IDS: FormatId[] = [...new Set(FORMATS.map(({ id }) => id))];

/** For messages and help: "STL, GLB, ...". */
export const FORMAT_NAMES: string = FORMATS.map(({ name }) => name).join(", ");

export const MODEL_EXTENSIONS: string[] = FORMATS.flatMap(({ extensions }) => extensions);

export const MODEL_NAME = namePattern(MODEL_EXTENSIONS);
export const ZIP_NAME = namePattern(["zip"]);
const SIDE_FILE_NAME = namePattern(FORMATS.flatMap(({ sideExtensions = [] }) => sideExtensions));

/** The format that a file's extension stands for. Its content may say otherwise. */
export function formatByName(name: string): Format | undefined {
  const extension = MODEL_NAME.exec(name)?.[1].toLowerCase() ?? "";
  return FORMATS.find(({ extensions }) => extensions.includes(extension));
}

/** Whether a name is that of a file that models refer to, and so not of a model. */
export function isSideFileName(name: string): boolean {
  return isImageName(withoutGz(name)) || SIDE_FILE_NAME.test(name);
}

/** Matches the end of a name that has one of the extensions, gzipped or not. */
function namePattern(extensions: string[]): RegExp {
  return new RegExp(`\\.(${extensions.join("|").replaceAll(".", "\\.")})(\\.gz)?$`, "i");
}
