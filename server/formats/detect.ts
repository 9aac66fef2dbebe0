/** Recognises a model's format by its content. */

import { isZip, openZip } from "../files/zip/index.js";
import { RequestError } from "../scene/errors.js";
import type { Format } from "./format.js";
import { describeLookalike } from "./lookalikes.js";
import { isSideFileName } from "./names.js";
import { FORMATS, type FormatId } from "./table.js";

export function detectFormat(bytes: Uint8Array): Format<FormatId> | undefined {
  const zipped = zippedFormat(bytes);
  return FORMATS.find((format) => format === zipped || format.matches?.(bytes));
}

/** Falls back on the weaker tests, except for a side file: a glTF buffer full of coordinates resembles an STL. */
export function guessFormat(name: string, bytes: Uint8Array): Format<FormatId> | undefined {
  const detected = detectFormat(bytes);
  if (detected || isSideFileName(name)) return detected;
  const resembled = FORMATS.find((format) => format.resembles?.(bytes));
  return resembled && !describeLookalike(bytes) ? resembled : undefined;
}

/** Whether the bytes are a zip that stands for a folder of files, and not for one model. */
export function isArchive(bytes: Uint8Array): boolean {
  return isZip(bytes) && !zippedFormat(bytes);
}

/** Undefined for a damaged zip too. That is then opened as an archive, which reports the damage. */
function zippedFormat(bytes: Uint8Array): Format<FormatId> | undefined {
  if (!isZip(bytes)) return undefined;
  try {
    const zip = openZip(bytes);
    return FORMATS.find((format) => format.matchesZip?.(zip));
  } catch (error) {
    if (error instanceof RequestError) return undefined;
    throw error;
  }
}
