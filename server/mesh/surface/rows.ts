import { IndexList } from "../index-list.js";

/** How a flat array divides into rows, such as corners into faces. */
export interface Rows {
  count: number;
  /** The length of every row, if there are no `starts`. */
  width: number;
  /** Each row's first item, then the total. */
  starts?: Uint32Array;
}

export function rowStart(rows: Rows, row: number): number {
  return rows.starts ? rows.starts[row] : row * rows.width;
}

/** Stores nothing for each row while all have one length. */
export class RowList {
  count = 0;
  private width = 0;
  private total = 0;
  private starts: IndexList | undefined;

  add(length: number): void {
    if (this.count === 0) this.width = length;
    if (length !== this.width && !this.starts) this.listStarts();
    this.total += length;
    this.count++;
    this.starts?.push(this.total);
  }

  addMany(count: number, length: number): void {
    if (this.starts || this.count === 0 || length !== this.width)
      for (let row = 0; row < count; row++) this.add(length);
    else {
      this.count += count;
      this.total += count * length;
    }
  }

  finish(): Rows {
    return { count: this.count, width: this.width, starts: this.starts?.view() };
  }

  private listStarts(): void {
    this.starts = new IndexList(2 * this.count);
    for (let row = 0; row <= this.count; row++) this.starts.push(row * this.width);
  }
}

/** The rows that have each key, in order of the keys' first use. A counting sort, so linear in the rows. */
export function groupRows(keys: Uint32Array): Map<number, Uint32Array> {
  const cursors = new Map<number, number>();
  forEachRun(keys, (key, start, end) => cursors.set(key, (cursors.get(key) ?? 0) + end - start));
  const order = new Uint32Array(keys.length);
  const groups = new Map<number, Uint32Array>();
  let total = 0;
  for (const [key, size] of cursors) {
    groups.set(key, order.subarray(total, total + size));
    cursors.set(key, total);
    total += size;
  }
  forEachRun(keys, (key, start, end) => {
    let at = cursors.get(key) ?? 0;
    for (let row = start; row < end; row++) order[at++] = row;
    cursors.set(key, at);
  });
  return groups;
}

function forEachRun(keys: Uint32Array, visit: (key: number, start: number, end: number) => void): void {
  for (let start = 0, end = 0; start < keys.length; start = end) {
    while (end < keys.length && keys[end] === keys[start]) end++;
    visit(keys[start], start, end);
  }
}
