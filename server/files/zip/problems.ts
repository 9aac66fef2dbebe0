import { RequestError } from "../../scene/errors.js";

export const MAX_UNPACKED_BYTES = 2 ** 30;
const MAX_ENTRIES = 50_000;
/** A name is indexed as a list of its folders, which takes many times its length in memory. */
const MAX_NAME_BYTES = 1024;

export function damaged(evidence: string): RequestError {
  return new RequestError("unreadable_model", `The zip archive is damaged: ${evidence}. Save or pack it again.`);
}

export function tooLarge(evidence: string): RequestError {
  const limit = `A zip archive may unpack to at most ${MAX_UNPACKED_BYTES} bytes (1 GiB)`;
  return new RequestError("limit_exceeded", `${limit}, and ${evidence}. Pack fewer or smaller files.`);
}

export function checkEntryCount(count: number): void {
  if (count <= MAX_ENTRIES) return;
  throw new RequestError(
    "limit_exceeded",
    `At least ${count} entries are zipped, and the limit is ${MAX_ENTRIES}. Pack only the model and its side files.`,
  );
}

export function checkNameLength(bytes: number): void {
  if (bytes <= MAX_NAME_BYTES) return;
  const cause = `A path in the zip archive has ${bytes} bytes, and the limit is ${MAX_NAME_BYTES}.`;
  throw new RequestError("limit_exceeded", `${cause} Use shorter names or fewer folders.`);
}
