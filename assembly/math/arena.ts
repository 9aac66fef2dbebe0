// A bump allocator for all memory that grows with a request. Blocks are freed in stack order, or all at once.
import { forgetBlocksFrom, noteBlock } from "./bounds";

/** The host grows the memory to at least `bytes`, and gives how much may be used before asking again. It may throw. */
declare function growArena(bytes: f64): f64;

/** Lets a loop read or write whole vectors past the end of an array. */
export const SLACK: usize = 64;

let top: u64 = 0;
let allowed: u64 = 0;
let exhausted = false;

export function resetArena(): void {
  top = (u64(__heap_base) + 63) & ~63;
  allowed = 0;
  if (!ASC_NO_ASSERT) forgetBlocksFrom(0);
}

/** After a reset, which erases nothing, takes everything below an earlier `mark` back into use. */
export function reclaimArena(marked: usize): void {
  allocate(u64(marked) - top - u64(SLACK), 1);
  assert(top === u64(marked), "not a mark");
}

/** Whether the host refused to grow the arena, which leaves the work half done. */
export function ranOutOfMemory(): bool {
  return exhausted;
}

/** Room for `count` items, holding whatever an earlier request left there. */
export function allocate(count: u64, itemSize: usize): usize {
  const start = top;
  top = (top + count * u64(itemSize) + u64(SLACK) + 15) & ~15;
  if (top >= allowed) {
    exhausted = true;
    allowed = u64(growArena(f64(top + 1)));
    exhausted = false;
  }
  if (!ASC_NO_ASSERT) noteBlock(usize(start), usize(start + count * u64(itemSize)));
  return usize(start);
}

export function allocateZeroed(count: u64, itemSize: usize): usize {
  const start = allocate(count, itemSize);
  memory.fill(start, 0, usize(count) * itemSize);
  return start;
}

/** A zeroed record of an `@unmanaged` class. */
export function create<T>(): T {
  return changetype<T>(allocateZeroed(1, offsetof<T>()));
}

export function mark(): usize {
  return usize(top);
}

/** Frees everything allocated since `mark`. */
export function release(marked: usize): void {
  if (!ASC_NO_ASSERT) {
    assert(u64(marked) <= top, "the mark was already released");
    forgetBlocksFrom(marked);
  }
  top = u64(marked);
}

/** After `release`, moves a block that is still wanted down to the top. Move the lowest block first. */
export function moveDown(block: usize, count: u64, itemSize: usize): usize {
  const moved = allocate(count, itemSize);
  assert(moved <= block, "blocks were moved out of order");
  memory.copy(moved, block, usize(count) * itemSize);
  return moved;
}
