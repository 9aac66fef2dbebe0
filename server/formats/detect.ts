/** Recognises a model's format by its content. */

import { isZip, openZip, type Zip } from "../files/zip/index.js";
import { unlessRefused } from "../parsing/problems.js";
import type { Format } from "./format.js";
import { describeLookalike } from "./lookalikes.js";
import { isSideFileName } from "./names.js";
import { FORMATS, type FormatId } from "./table.js";
import { unreadFormatOfZip } from "./unread-formats.js";

export function detectFormat(bytes: Uint8Array): Format<FormatId> | undefined {
  const zip = soundZip(bytes);
  const zipped = zip && zippedFormat(zip);
  return FORMATS.find((format) => format === zipped || format.matches?.(bytes));
}

/** Falls back on the weaker tests, except for a side file: a glTF buffer full of coordinates resembles an STL. */
export function guessFormat(name: string, bytes: Uint8Array): Format<FormatId> | undefined {
  const detected = detectFormat(bytes);
  if (detected || isSideFileName(name)) return detected;
  const resembled = FORMATS.find((format) => format.resembles?.(bytes, name));
  return resembled && !describeLookalike(bytes, name) ? resembled : undefined;
}

/** Whether the bytes are a zip that stands for a folder of files, and not for one model. */
export function isArchive(bytes: Uint8Array): boolean {
  const zip = soundZip(bytes);
  return zip ? !zippedFormat(zip) && !unreadFormatOfZip(zip) : isZip(bytes);
}

function zippedFormat(zip: Zip): Format<FormatId> | undefined {
  return unlessRefused(() => FORMATS.find((format) => format.matchesZip?.(zip)));
}

/** Undefined for a damaged zip too. That is then opened as an archive, which reports the damage. */
function soundZip(bytes: Uint8Array): Zip | undefined {
  return isZip(bytes) ? unlessRefused(() => openZip(bytes)) : undefined;
}
