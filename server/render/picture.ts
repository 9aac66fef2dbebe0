/** The result of a render. This file imports nothing, so that the library's types do not bring in the core's. */

/** Milliseconds. */
export interface Timing {
  parse: number;
  prepare: number;
  render: number;
  encode: number;
}

export interface Picture {
  bytes: Uint8Array;
  contentType: string;
  timing: Timing;
  warnings: string[];
  /** Whether the model had been read for an earlier picture. Absent where there is no cache. */
  isModelCached?: boolean;
}
