import { mark, release } from "../math/arena";
import { Ints, Triples, unassigned, values } from "../math/arrays";
import { add, laneBits, ZERO } from "../math/simd";

const XYZ = 0b0111;
const BLOCK = 256;

/** Adding zero makes −0 and 0 hash alike. The high bits are the well-mixed ones. @inline */
function hash(position: v128): u64 {
  const bits = add(position, ZERO);
  const xy = u64(i64x2.extract_lane(bits, 0)) * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15);
  return (xy ^ (xy >> 32) ^ u64(u32(i32x4.extract_lane(bits, 2)))) * ((u64(0xd6e8feb8) << 32) | 0x6659fd93);
}

/** How many distinct positions the last `weld` found. */
export let siteCount = 0;

/** Numbers the distinct positions, called sites, in order of appearance, and gives each vertex's site: −1 for NaN. */
export function weld(positions: Triples, vertexCount: i32): Ints {
  const sites = values<i32>(vertexCount);
  const scratch = mark();
  const bits = 32 - clz(vertexCount + (vertexCount >> 2));
  const lastSlot = (1 << bits) - 1;
  const table = unassigned(1 << bits);
  const slots = values<i32>(BLOCK);
  const firstTries = values<i32>(BLOCK);
  let count = 0;

  for (let start = 0; start < vertexCount; start += BLOCK) {
    const size = min(BLOCK, vertexCount - start);
    // With no branch between them, a block's cache misses overlap, and the loop below finds its slots loaded.
    for (let i = 0; i < size; i++) {
      const slot = i32(hash(positions[start + i]) >> (64 - bits));
      slots[i] = slot;
      firstTries[i] = table[slot];
    }
    for (let i = 0; i < size; i++) {
      const vertex = start + i;
      const first = findOrAdd(table, lastSlot, slots[i], positions, vertex);
      sites[vertex] = first === vertex ? count++ : first < 0 ? -1 : sites[first];
    }
  }
  siteCount = count;
  release(scratch);
  return sites;
}

/** The first vertex at this one's position, or −1 for NaN, which equals nothing and so would pile up in one run. @inline */
function findOrAdd(table: Ints, lastSlot: i32, slot: i32, positions: Triples, vertex: i32): i32 {
  const position = positions[vertex];
  if (!isAt(position, position)) return -1;
  for (; table[slot] >= 0; slot = (slot + 1) & lastSlot) {
    if (isAt(positions[table[slot]], position)) return table[slot];
  }
  table[slot] = vertex;
  return vertex;
}

/** @inline */
function isAt(a: v128, b: v128): bool {
  return (laneBits(f32x4.eq(a, b)) & XYZ) === XYZ;
}
