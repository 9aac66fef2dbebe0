/** The quick way through binary rows: arrays whose every number is a word of the row are filled by a kernel. */

import { withWorkspace } from "../../parsing/kernels.js";
import type { Numbers } from "./body.js";

/** For each array, where in a row its words lie, in bytes. */
export type WordTables = Map<Numbers, number[]>;

/** `rows` are whole rows of `size` bytes, of which the first is row `first` of the arrays. */
export function gatherWords(rows: Uint8Array, size: number, first: number, tables: WordTables): void {
  const count = rows.length / size;
  withWorkspace((space) => {
    const source = space.copy(rows);
    for (const [values, offsets] of tables) {
      const rowBytes = 4 * offsets.length;
      const [table, words] = [space.record(...offsets), space.allocate(count * rowBytes)];
      space.kernels.gatherWords(source, size, count, table, offsets.length, words);
      const target = new Uint8Array(values.buffer, values.byteOffset + first * rowBytes, count * rowBytes);
      target.set(space.bytes.subarray(words, words + count * rowBytes));
    }
  });
}
