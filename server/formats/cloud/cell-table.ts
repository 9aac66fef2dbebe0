/** Finds the point that occupies a cell of an unbounded grid of cubes. */

/** MurmurHash3's finaliser. */
export function scramble(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

/** Open addressing. It stores no keys: a slot's cell follows from its coordinates. */
export class CellTable {
  /** Each is a slot plus one, or 0. */
  private readonly entries: Int32Array;
  private cellsPerUnit = 1;
  /** The last cell that was asked for, and its occupant. A scan's next point is often in the same one. */
  private readonly cell = new Float64Array(3);
  private readonly cellWords = new Int32Array(this.cell.buffer);
  private lastSlot = 0;

  static bytesFor(capacity: number): number {
    return 4 * 2 ** Math.ceil(Math.log2(2 * capacity));
  }

  constructor(capacity: number) {
    this.entries = new Int32Array(CellTable.bytesFor(capacity) / 4);
  }

  reset(cellSize: number): void {
    this.entries.fill(0);
    this.cell.fill(Number.NaN);
    this.cellsPerUnit = 1 / cellSize;
  }

  /** The slot of `coordinates` that occupies the point's cell. An empty cell is given to `freeSlot`. */
  occupant(coordinates: Float64Array, x: number, y: number, z: number, freeSlot: number): number {
    const { cell, cellsPerUnit } = this;
    // Adding 0 turns −0, whose bits differ, into 0.
    const i = Math.floor(x * cellsPerUnit) + 0;
    const j = Math.floor(y * cellsPerUnit) + 0;
    const k = Math.floor(z * cellsPerUnit) + 0;
    if (i === cell[0] && j === cell[1] && k === cell[2]) return this.lastSlot;
    cell[0] = i;
    cell[1] = j;
    cell[2] = k;
    this.lastSlot = this.probe(coordinates, freeSlot);
    return this.lastSlot;
  }

  private probe(coordinates: Float64Array, freeSlot: number): number {
    const { entries, cell, cellWords, cellsPerUnit } = this;
    let hash = 0;
    for (let word = 0; word < 6; word += 2) hash = scramble(hash ^ cellWords[word + 1]) + cellWords[word];
    const mask = entries.length - 1;
    for (let at = scramble(hash) & mask; ; at = (at + 1) & mask) {
      const slot = entries[at] - 1;
      if (slot < 0) {
        entries[at] = freeSlot + 1;
        return freeSlot;
      }
      const isSameCell =
        Math.floor(coordinates[3 * slot] * cellsPerUnit) === cell[0] &&
        Math.floor(coordinates[3 * slot + 1] * cellsPerUnit) === cell[1] &&
        Math.floor(coordinates[3 * slot + 2] * cellsPerUnit) === cell[2];
      if (isSameCell) return slot;
    }
  }
}
