import type { References } from "../files/references.js";
import type { Budget } from "../parsing/budget.js";
import type { Limits } from "../scene/limits.js";
import type { Model } from "../scene/model.js";

/** The files of one request, by name. */
export type Files = ReadonlyMap<string, Uint8Array>;

/** What a reader may use beside the model's own bytes. */
export interface ReadContext {
  /** The model's own file name, which may be a path inside a zip. */
  name: string;
  /** A file that the model refers to, found among those sent as people expect. It never reaches disk or network. */
  sideFile(reference: string): { name: string; bytes: Uint8Array } | undefined;
  /** The names of all files sent. */
  fileNames: string[];
  /** What the request's models may still unpack to. Without it, the model has a budget of its own. */
  budget?: Budget;
  /** An animation by name or index, and the time in seconds to pose it at. Without either, the rest pose. */
  animation?: string | number;
  time?: number;
}

export interface Format {
  /** As users know it. */
  name: string;
  /** Looks at the size and the first bytes only. A damaged file should match, so that `read` can say what is wrong. */
  matches(bytes: Uint8Array): boolean;
  read(bytes: Uint8Array, limits: Limits, context: ReadContext): Model | Promise<Model>;
  /** The side files that `read` may ask for. */
  references?(bytes: Uint8Array): References;
}
