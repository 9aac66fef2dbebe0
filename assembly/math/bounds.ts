// Bounds checks for the debug build. A view has no length, so the arena notes each block that it hands out here, and
// an access must stay in the block that its view points into. A release build calls none of this.

/** Blocks past this many are merged into the last one, which only loosens the check. */
const MAX_BLOCKS = 1 << 15;

/** Pairs of addresses, (start, end), in increasing order. */
const blocks = memory.data(ASC_NO_ASSERT ? 8 : 8 * MAX_BLOCKS, 8);
let blockCount = 0;

/** @inline */
function startOf(block: i32): usize {
  return load<usize>(blocks + 8 * block);
}

/** @inline */
function endOf(block: i32): usize {
  return load<usize>(blocks + 8 * block, 4);
}

export function noteBlock(start: usize, end: usize): void {
  if (blockCount < MAX_BLOCKS) store<usize>(blocks + 8 * blockCount++, start);
  store<usize>(blocks + 8 * (blockCount - 1), end, 4);
}

export function forgetBlocksFrom(address: usize): void {
  while (blockCount > 0 && startOf(blockCount - 1) >= address) blockCount--;
}

/** The last block that starts at or before an address. */
function findBlock(address: usize): i32 {
  let low = 0;
  for (let high = blockCount; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (startOf(middle) <= address) low = middle;
    else high = middle;
  }
  return low;
}

/** Asserts that `bytes` at `address` lie in the same block as `view`, or at most `slack` bytes past its end. */
export function checkBounds(view: usize, address: usize, bytes: usize, slack: usize): void {
  assert(view !== 0, "the array is absent");
  const end = u64(address) + bytes;
  if (view < __heap_base) {
    // The compiler lays out static data, so only the limit of all of it is known.
    assert(end <= u64(__heap_base) + slack, "index out of static data");
    return;
  }
  assert(blockCount > 0, "the array was released");
  const block = findBlock(view);
  assert(address >= startOf(block) && end <= u64(endOf(block)) + slack, "index out of bounds");
}
