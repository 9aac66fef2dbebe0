/**
 * The quick way through a text format. Nearly all of a file is runs of rows that differ only in their numbers, so a
 * reader that has read one row hands over the rest of the run. Whatever does not match exactly is left to the reader,
 * which alone knows unusual spellings, and alone reports errors.
 */

import { type Workspace, withWorkspace } from "./kernels.js";

/** In the order of their numbers in `assembly/reading/rows.ts`. */
const CONVERSIONS = ["i", "j", "k", "f", "s", "n", "l", undefined];
const DECIMAL = CONVERSIONS.indexOf("f");
const [LITERAL_BYTES, STEP_BYTES] = [16, 32];
/** The text is copied in windows that double, so that a short run copies little. */
const [FIRST_WINDOW_BYTES, MAX_WINDOW_BYTES] = [1 << 11, 1 << 17];
/** A window's rows are at most this many, which bounds the room for their values. */
const MAX_VALUES = 1 << 15;
/** It is no space, digit or letter, so it ends every loop of the kernel. */
const SENTINEL = 0xff;
/** After a run shorter than this, the next few rows are not tried: their reader is quicker than starting a run. */
const MIN_RUN = 8;
const PAUSE_ROWS = 32;

/** The values of some rows, in the order of the text. The arrays hold only until the callback returns. */
export interface RowValues {
  count: number;
  decimals: Float64Array;
  i: Uint32Array;
  j: Uint32Array;
  k: Uint32Array;
}

/**
 * A row, after any white space, written as for C's scanf. Other text, at most 16 bytes at a stretch, stands for itself.
 *
 *     %f        a decimal with a point, after any blanks      %s   any white space, or none
 *     %_        such a decimal, which is dropped              %l   the rest of the line
 *     %i %j %k  an index, for the list of that name           %n   any blanks, before a line end
 */
export class RowFormat {
  readonly steps: Uint32Array;
  /** How many values a row has for i, j, k and the decimals. */
  readonly widths = [0, 0, 0, 0];
  /** For each step, which of those it reads, and its place among the row's, or -1. */
  readonly fields: { list: number; place: number }[] = [];

  /** Indices count from `origin` in the text, and from 0 in the result. */
  constructor(
    format: string,
    readonly origin = 0,
  ) {
    const pieces = format.split(/%(.)/);
    const bytes = Buffer.alloc(STEP_BYTES * Math.ceil(pieces.length / 2));
    this.steps = new Uint32Array(bytes.buffer);
    for (let at = 0; at < pieces.length; at += 2) {
      const isDropped = pieces[at + 1] === "_";
      const [step, list] = [(STEP_BYTES * at) / 2, isDropped ? DECIMAL : CONVERSIONS.indexOf(pieces[at + 1])];
      bytes.write(pieces[at], step, LITERAL_BYTES, "latin1");
      this.steps.set([pieces[at].length, list], (step + LITERAL_BYTES) / 4);
      this.fields.push({ list, place: list <= DECIMAL && !isDropped ? this.widths[list]++ : -1 });
    }
  }
}

export interface Run {
  format: RowFormat;
  /** Reading stops here, so that the reader meets its limit itself. */
  maxRows: number;
  /** A row with a "%i" of this or more is left to the reader too. */
  indexLimit?: number;
  take(values: RowValues): void;
}

export class RowReader {
  private pause = 0;

  /** Call it after each row that the reader itself has read. */
  isWorthTrying(): boolean {
    return --this.pause < 0;
  }

  /** Reads the rows from `start` on, and returns where the last of them ends. */
  read(bytes: Uint8Array, start: number, end: number, run: Run): number {
    let [at, rows] = [start, 0];
    for (let size = FIRST_WINDOW_BYTES; rows < run.maxRows; size = Math.min(2 * size, MAX_WINDOW_BYTES)) {
      const window = bytes.subarray(at, Math.min(at + size, end));
      const { count, length, isFull } = withWorkspace((space) => readWindow(space, window, run, run.maxRows - rows));
      at += length;
      rows += count;
      // If most of the window was read, it is probably its end that cut the run.
      if (!isFull && length <= size / 2) break;
    }
    this.pause = rows < MIN_RUN ? PAUSE_ROWS : 0;
    return at;
  }
}

function readWindow(
  space: Workspace,
  window: Uint8Array,
  { format, indexLimit = 2 ** 32 - 1, take }: Run,
  rowsLeft: number,
): { count: number; length: number; isFull: boolean } {
  const { widths, fields } = format;
  const maxRows = Math.min(rowsLeft, Math.ceil(MAX_VALUES / fields.length));
  const sizeOf = (list: number): number => (list === DECIMAL ? 8 : 4);
  const lists = widths.map((width, list) => space.allocate(maxRows * width * sizeOf(list)));
  const dropped = space.allocate(sizeOf(DECIMAL));
  const steps = space.copy(format.steps);
  fields.forEach(({ list, place }, step) => {
    const target = (steps + step * STEP_BYTES + LITERAL_BYTES) / 4 + 2;
    space.words[target] = place < 0 ? dropped : lists[list] + place * sizeOf(list);
    space.words[target + 1] = place < 0 ? 0 : widths[list] * sizeOf(list);
  });
  const text = space.allocate(window.length + LITERAL_BYTES);
  space.bytes.set(window, text);
  space.bytes[text + window.length] = SENTINEL;
  const end = space.record(text);
  const count = space.kernels.scanRows(text, steps, fields.length, maxRows, format.origin, indexLimit, end);
  if (count > 0) {
    const { buffer } = space.bytes;
    const [i, j, k] = [0, 1, 2].map((list) => new Uint32Array(buffer, lists[list], count * widths[list]));
    take({ count, decimals: new Float64Array(buffer, lists[DECIMAL], count * widths[DECIMAL]), i, j, k });
  }
  return { count, length: space.words[end / 4] - text, isFull: count === maxRows };
}
