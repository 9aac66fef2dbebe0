import type { References } from "../files/references.js";
import type { Zip } from "../files/zip/index.js";
import type { Budget } from "../parsing/budget.js";
import type { Limits } from "../scene/limits.js";
import type { Model, PlateChoice } from "../scene/model.js";

/** The files of one request, by name. */
export type Files = ReadonlyMap<string, Uint8Array>;

/** What a reader may use beside the model's own bytes. */
export interface ReadContext {
  /** The model's own file name, which may be a path inside a zip. */
  name: string;
  /**
   * A file that the model refers to, found among those sent as people expect. It never reaches disk or network.
   * `from` is the name of the side file that holds the reference, if the model itself does not.
   */
  sideFile(reference: string, from?: string): { name: string; bytes: Uint8Array } | undefined;
  /** The names of all files sent. */
  fileNames: string[];
  /** What the request's models may still unpack to. Without it, the model has a budget of its own. */
  budget?: Budget;
  /** An animation by name or index, and the time in seconds to pose it at. Without either, the rest pose. */
  animation?: string | number;
  time?: number;
  /** A material variant by name or index. A model that lacks it keeps its own materials. */
  variant?: string | number;
  /** How many pixels a model spans if the camera frames it. Like the next, it is absent when nothing is drawn. */
  framedPixels?: number;
  /** A pixel's size in the model's units, at the target of a camera that does not frame it. */
  pixelSize?: number;
  /** Which plate of a slicer's project to read. Without it, the first with something on it. */
  plate?: PlateChoice;
}

export type Reader = (bytes: Uint8Array, limits: Limits, context: ReadContext) => Model | Promise<Model>;

/** Lists the side files that the reader may ask for, without reading any geometry. */
export type ReferenceLister = (bytes: Uint8Array) => References;

/** A row of the table in table.ts. It has at least one of `matches`, `matchesZip` and `resembles`. */
export interface Format<Id extends string = string> {
  /** What /inspect reports. Two containers of one format, such as glTF and GLB, share it. */
  id: Id;
  /** As users know it. */
  name: string;
  /** In lower case, with no dot. They find models in folders and zips. The content alone chooses the reader. */
  extensions: string[];
  /** Of the files other than images that its models refer to. Such a file is not taken for a model. */
  sideExtensions?: string[];
  /** Among files of one stem, the highest is drawn. Formats that hold more of a model's appearance are higher. */
  preference: number;
  /** The reader's peak memory for each byte of an ordinary file, or 0 if the reader claims memory as it goes. */
  memoryPerByte: number;
  /** A quick test of the content. A damaged file should match, so that the reader can say what is wrong. */
  matches?(bytes: Uint8Array): boolean;
  /** Whether a zip is one model in this format. A zip that no format matches is a folder of files. */
  matchesZip?(zip: Zip): boolean;
  /** A weaker test, for a file that no format matches and that looks like nothing else. */
  resembles?(bytes: Uint8Array, name: string): boolean;
  /** Any table of numbers may resemble it. So beside other models, a file needs both its extension and its content. */
  isTable?: boolean;
  loadReader(): Promise<Reader>;
  /** Left out for a format that has no side files. */
  loadReferenceLister?(): Promise<ReferenceLister>;
}
