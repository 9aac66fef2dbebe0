import type { Limits } from "../scene/limits.js";
import type { Model } from "../scene/model.js";

/** The files of one request, by name. */
export type Files = ReadonlyMap<string, Uint8Array>;

export interface Format {
  /** As users know it. */
  name: string;
  /** Looks at the size and the first bytes only. A damaged file should match, so that `read` can say what is wrong. */
  matches(bytes: Uint8Array): boolean;
  read(bytes: Uint8Array, limits: Limits, files: Files): Model | Promise<Model>;
}
