import type { Mesh } from "../../scene/model.js";
import { Welder } from "../weld.js";

const EMPTY = -1;

/** Which triangles share an edge, by position alone. A side is known by the place of its first corner in `indices`. */
export class Topology {
  readonly indices: Uint32Array;
  /** For each vertex, the first one at its position. */
  readonly welded: Uint32Array;
  /** The sides that no other triangle shares. */
  readonly openSides: number[] = [];
  /** A hash table that holds one side of each edge. */
  private readonly table: Int32Array;
  private readonly isOpen: Uint8Array;

  constructor({ positions, indices }: Mesh) {
    this.indices = indices ?? new Uint32Array(positions.length / 3).map((_, vertex) => vertex);
    this.welded = weld(positions);
    this.table = hashTable(this.indices.length);
    this.isOpen = new Uint8Array(this.indices.length);
    for (let first = 0; first + 2 < this.indices.length; first += 3) {
      // The renderer drops triangles with no area, so one that plugs a crack does not close it.
      if (this.doubleArea(positions, first) > 0) for (let side = first; side < first + 3; side++) this.insert(side);
    }
    for (let side = 0; side < this.isOpen.length; side++) if (this.isOpen[side]) this.openSides.push(side);
  }

  from(side: number): number {
    return this.indices[side];
  }

  to(side: number): number {
    return this.indices[side % 3 === 2 ? side - 2 : side + 1];
  }

  /** The open side between the positions of two vertices, whichever way it runs. */
  openSide(a: number, b: number): number | undefined {
    const side = this.table[this.slotOf(a, b)];
    return side !== EMPTY && this.isOpen[side] ? side : undefined;
  }

  /** The end of `side` that is at the position of `vertex`. */
  endAt(side: number, vertex: number): number {
    return this.welded[this.from(side)] === this.welded[vertex] ? this.from(side) : this.to(side);
  }

  /** Twice the area of the side's triangle. */
  doubleArea(p: Float32Array, side: number): number {
    const first = side - (side % 3);
    const a = 3 * this.indices[first];
    const b = 3 * this.indices[first + 1];
    const c = 3 * this.indices[first + 2];
    let sum = 0;
    for (let u = 0; u < 3; u++) {
      const v = (u + 1) % 3;
      sum += ((p[b + u] - p[a + u]) * (p[c + v] - p[a + v]) - (p[b + v] - p[a + v]) * (p[c + u] - p[a + u])) ** 2;
    }
    return sum < Infinity ? Math.sqrt(sum) : 0;
  }

  private insert(side: number): void {
    const slot = this.slotOf(this.from(side), this.to(side));
    const isFirst = this.table[slot] === EMPTY;
    if (isFirst) this.table[slot] = side;
    this.isOpen[this.table[slot]] = Number(isFirst);
  }

  private slotOf(from: number, to: number): number {
    const { table, welded } = this;
    const low = Math.min(welded[from], welded[to]);
    const high = Math.max(welded[from], welded[to]);
    for (let slot = stir(stir(0, low), high); ; slot++) {
      slot &= table.length - 1;
      if (table[slot] === EMPTY) return slot;
      const a = welded[this.from(table[slot])];
      const b = welded[this.to(table[slot])];
      if (Math.min(a, b) === low && Math.max(a, b) === high) return slot;
    }
  }
}

function weld(positions: Float32Array): Uint32Array {
  const welder = new Welder(positions, positions.length / 3);
  return new Uint32Array(positions.length / 3).map((_, vertex) => welder.weld(vertex));
}

function hashTable(items: number): Int32Array {
  return new Int32Array(2 ** Math.ceil(Math.log2(1.5 * items + 2))).fill(EMPTY);
}

function stir(hash: number, word: number): number {
  const product = Math.imul(hash ^ word ^ (word >>> 16), 0x9e3779b1);
  return product ^ (product >>> 15);
}
