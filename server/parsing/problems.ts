/** Refusals and wording that readers share. */

import { quote, RequestError } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";

/** Each placed part is an object on the heap, however few triangles it has. */
const MAX_PARTS = 500_000;
const VERTICES_A_TRIANGLE = 3;
const LISTED_NAMES = 10;

/** Advice that suits both an upload and a model that is loaded from a folder or a URL. */
export const WHERE_FILES_GO = "Put it beside the model, or in the same upload.";

export function unreadable(cause: string): RequestError {
  return new RequestError("unreadable_model", `${cause} Export the model again.`);
}

export function cutOff(evidence: string): RequestError {
  return new RequestError("unreadable_model", `The file is cut off: ${evidence}. Send the whole file.`);
}

/** The same refusal, starting with the name of the file that it is about. Any other error stays as it is. */
export function aboutFile(name: string, error: unknown): unknown {
  if (!(error instanceof RequestError)) return error;
  return new RequestError(error.code, `${quote(name)}: ${error.detail}`, error.errors);
}

/** Whether a file is at fault, as opposed to being over a limit or meeting a bug. */
export function isUnreadable(error: unknown): error is RequestError {
  return error instanceof RequestError && error.code === "unreadable_model";
}

export function missingFile(name: string, fileNames: string[]): RequestError {
  const sent = fileNames.length > 0 ? `The files sent are ${quoteAll(fileNames)}.` : "No files were sent.";
  return new RequestError("missing_file", `The file ${quote(name)} is missing. ${sent} ${WHERE_FILES_GO}`);
}

export function missingTexture(name: string): string {
  return `The texture ${quote(name)} is missing. ${WHERE_FILES_GO}`;
}

export function checkTriangles(count: number, limits: Limits): void {
  if (count <= limits.maxTriangles) return;
  throw new RequestError(
    "limit_exceeded",
    `There are at least ${count} triangles, with instances, lines and points counted, and the limit is ${limits.maxTriangles}. ` +
      "Send fewer, or raise SHADELINE_MAX_TRIANGLES.",
  );
}

/** As many as the triangle limit could use. A zipped file can list far more, for a few bits each. */
export function maxVertices(limits: Limits): number {
  return VERTICES_A_TRIANGLE * limits.maxTriangles;
}

export function checkVertices(count: number, limits: Limits, things = "vertices"): void {
  checkCount(count, maxVertices(limits), things, "Send fewer, or raise SHADELINE_MAX_TRIANGLES.");
}

export function checkCount(count: number, limit: number, things: string, advice: string): void {
  if (count <= limit) return;
  throw new RequestError(
    "limit_exceeded",
    `There are at least ${count} ${things}, and the limit is ${limit}. ${advice}`,
  );
}

export function checkParts(count: number): void {
  checkCount(count, MAX_PARTS, "placed meshes", "Merge small meshes into larger ones.");
}

/** Limits things of which a part has at most one, such as materials. */
export function checkNames(count: number, things: string): void {
  checkCount(count, MAX_PARTS, things, "Leave out those that are not used.");
}

export function quoteAll(names: string[]): string {
  const listed = names.slice(0, LISTED_NAMES).map(quote).join(", ");
  return names.length > LISTED_NAMES ? `${listed} and ${names.length - LISTED_NAMES} more` : listed;
}

/** The result of `work`, or undefined if it finds the request at fault. */
export function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof RequestError) return undefined;
    throw error;
  }
}
