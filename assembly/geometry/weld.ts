import { mark, release } from "../math/arena";
import { Ints, Triples, unassigned, values } from "../math/arrays";
import { add, laneBits, ZERO } from "../math/simd";

const XYZ = 0b0111;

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
  let count = 0;

  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const position = positions[vertex];
    sites[vertex] = -1;
    // NaN equals nothing, so any number of them would pile up in one run of the table.
    if ((laneBits(f32x4.eq(position, position)) & XYZ) !== XYZ) continue;
    for (let slot = i32(hash(position) >> (64 - bits)); ; slot = (slot + 1) & lastSlot) {
      const first = table[slot];
      if (first < 0) {
        table[slot] = vertex;
        sites[vertex] = count++;
        break;
      }
      if ((laneBits(f32x4.eq(positions[first], position)) & XYZ) === XYZ) {
        sites[vertex] = sites[first];
        break;
      }
    }
  }
  siteCount = count;
  release(scratch);
  return sites;
}
