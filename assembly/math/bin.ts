// A list of triangle numbers that grows in chunks, so that thousands of them can share the arena.
import { allocate } from "./arena";
import { Ints } from "./arrays";

const CHUNK_CAPACITY = 124;

/** A link of a bin's chain. Its triangles follow it in memory. */
@unmanaged
export class Chunk {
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

  private extend(): void {
    const chunk = changetype<Chunk>(allocate(1, offsetof<Chunk>() + 4 * CHUNK_CAPACITY));
    chunk.next = changetype<Chunk>(0);
    chunk.count = 0;
    if (this.last.exists) this.last.next = chunk;
    else this.first = chunk;
    this.last = chunk;
  }
}
