/** Finds vertices that share a position. */

/** The numbers' bits, for `hashPosition`. */
export function bitsOf(positions: Float32Array): Int32Array {
  return new Int32Array(positions.buffer, positions.byteOffset, positions.length);
}

export function hashPosition(bits: Int32Array, vertex: number): number {
  const at = 3 * vertex;
  return mix(mix(mix(0, bits[at]), bits[at + 1]), bits[at + 2]);
}

function mix(hash: number, bits: number): number {
  // -0 is 0, with other bits.
  const input = hash ^ (bits << 1 === 0 ? 0 : bits);
  const product = Math.imul(input ^ (input >>> 16), 0x85ebca6b);
  return product ^ (product >>> 13);
}

/** A hash table with open addressing, for up to `capacity` distinct positions. */
export class Welder {
  private readonly bits: Int32Array;
  private readonly slots: Int32Array;

  constructor(
    private readonly positions: Float32Array,
    capacity: number,
  ) {
    this.bits = bitsOf(positions);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(1.25 * capacity + 1))).fill(-1);
  }

  /** The first vertex that was given with this one's position. NaN equals nothing. */
  weld(vertex: number): number {
    const { slots, positions } = this;
    const x = positions[3 * vertex];
    const y = positions[3 * vertex + 1];
    const z = positions[3 * vertex + 2];
    if (Number.isNaN(x + y + z)) return vertex;
    let slot = hashPosition(this.bits, vertex) & (slots.length - 1);
    for (; slots[slot] >= 0; slot = (slot + 1) & (slots.length - 1)) {
      const at = 3 * slots[slot];
      if (positions[at] === x && positions[at + 1] === y && positions[at + 2] === z) return slots[slot];
    }
    slots[slot] = vertex;
    return vertex;
  }
}
