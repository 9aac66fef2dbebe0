// Welding: gives each distinct position of a mesh an index, with a hash table. The cost is in cache misses, so the
// table is kept small, and each entry carries some bits of the hash, which avoids most reads of other positions.
import { create, mark, release } from "../math/arena";
import { Ints, Triples, unassigned, values } from "../math/arrays";
import { add, ZERO } from "../math/simd";
import { isSameVector } from "../math/vector";

const BLOCK = 256;

/** Adding zero makes −0 and 0 hash alike. @inline */
function hash(position: v128): i32 {
  const bits = add(position, ZERO);
  const xy = u64(i64x2.extract_lane(bits, 0)) * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15);
  return i32(
    ((xy ^ (xy >> 32) ^ u64(u32(i32x4.extract_lane(bits, 2)))) * ((u64(0xd6e8feb8) << 32) | 0x6659fd93)) >> 33,
  );
}

@unmanaged
class Table {
  positions: Triples;
  /**
   * Open addressing, with linear probing. An empty slot is −1.
   *
   *     │ 0 │ high bits of the hash │ vertex index │
   *                                  └ vertexMask ┘
   */
  entries: Ints;
  lastSlot: i32;
  vertexMask: i32;

  /** The first vertex at this one's position; or −1 for NaN, which equals nothing and so would pile up in one cluster. */
  @inline findOrAdd(vertex: i32, hashed: i32): i32 {
    const position = this.positions[vertex];
    if (!isSameVector(position, position)) return -1;
    const tag = hashed & ~this.vertexMask;
    let slot = hashed & this.lastSlot;
    for (; this.entries[slot] >= 0; slot = (slot + 1) & this.lastSlot) {
      const other = this.entries[slot] ^ tag;
      if (other <= this.vertexMask && isSameVector(this.positions[other], position)) return other;
    }
    this.entries[slot] = tag | vertex;
    return vertex;
  }
}

@unmanaged
export class Welding {
  /** For each vertex, the index of its position, in order of first appearance; or −1 for NaN. */
  remap: Ints;
  /** How many distinct positions there are. */
  count: i32;
}

/** False if there are too many positions for a table made for `expected`. */
function tryWeld(positions: Triples, vertexCount: i32, expected: i32, out: Welding): bool {
  const table = create<Table>();
  table.positions = positions;
  table.lastSlot = -1 >>> clz(expected + (expected >> 1) + 2 * BLOCK);
  table.vertexMask = -1 >>> clz(vertexCount | 1);
  table.entries = unassigned(table.lastSlot + 1);
  const hashes = values<i32>(BLOCK);
  const prefetched = values<i32>(BLOCK);
  const remap = out.remap;
  let count = 0;

  for (let start = 0; start < vertexCount; start += BLOCK) {
    if (count + BLOCK > table.lastSlot - (table.lastSlot >> 2)) return false;
    const size = min(BLOCK, vertexCount - start);
    // With no branch between them, a block's cache misses overlap, and the loop below finds its slots loaded.
    for (let i = 0; i < size; i++) {
      const hashed = hash(positions[start + i]);
      hashes[i] = hashed;
      prefetched[i] = table.entries[hashed & table.lastSlot];
    }
    for (let i = 0; i < size; i++) {
      const first = table.findOrAdd(start + i, hashes[i]);
      remap[start + i] = first === start + i ? count++ : first < 0 ? -1 : remap[first];
    }
  }
  out.count = count;
  return true;
}

export function weld(positions: Triples, vertexCount: i32, triangleCount: i32): Welding {
  const welding = create<Welding>();
  welding.remap = values<i32>(vertexCount);
  const scratch = mark();
  // A closed surface has half as many distinct positions as triangles.
  if (!tryWeld(positions, vertexCount, min(vertexCount, triangleCount >> 1), welding)) {
    release(scratch);
    const fits = tryWeld(positions, vertexCount, vertexCount, welding);
    assert(fits, "a table for every vertex was too small");
  }
  release(scratch);
  return welding;
}
