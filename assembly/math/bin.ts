// A list of triangle indices that grows in chunks, so that thousands of lists can share the arena.
//
//     first ─▶ │ next │ count │ up to 124 triangles │
//                 └─▶ │ next │ count │ up to 124 triangles │ ◀─ last
import { allocate } from "./arena";
import { Ints } from "./arrays";
import { none } from "./none";

export const CHUNK_CAPACITY = 124;

/** A link of a bin's chain. Its triangles follow it in memory. */
@unmanaged
class Chunk {
  next: Chunk;
  count: i32;

  @inline get triangles(): Ints {
    return changetype<Ints>(changetype<usize>(this) + offsetof<Chunk>());
  }
  @inline get exists(): bool {
    return changetype<usize>(this) !== 0;
  }
}

@unmanaged
export class Bin {
  first: Chunk;
  last: Chunk;

  @inline add(triangle: i32): void {
    if (!this.last.exists || this.last.count === CHUNK_CAPACITY) this.extend();
    const chunk = this.last;
    chunk.triangles[chunk.count++] = triangle;
  }

  /** Adds triangle `first` + i for each set bit i of four, without branching on the bits. */
  @inline addFour(first: i32, bits: i32): void {
    if (!this.last.exists || this.last.count > CHUNK_CAPACITY - 4) this.extend();
    const chunk = this.last;
    const at = chunk.count;
    chunk.triangles[at] = first;
    chunk.triangles[at + (bits & 0b1)] = first + 1;
    chunk.triangles[at + popcnt(bits & 0b11)] = first + 2;
    chunk.triangles[at + popcnt(bits & 0b111)] = first + 3;
    chunk.count = at + popcnt(bits);
  }

  private extend(): void {
    const chunk = changetype<Chunk>(allocate(1, offsetof<Chunk>() + 4 * CHUNK_CAPACITY));
    chunk.next = none<Chunk>();
    chunk.count = 0;
    if (this.last.exists) this.last.next = chunk;
    else this.first = chunk;
    this.last = chunk;
  }
}
