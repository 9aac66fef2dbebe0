import { RequestError } from "../../scene/errors.js";

export const MAX_UNPACKED_BYTES = 2 ** 30;
export const MAX_ENTRIES = 50_000;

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
    `The zip archive lists ${count} entries, and the limit is ${MAX_ENTRIES}. Pack only the model and its side files.`,
  );
}
