// A radix sort, lowest digit first. It is stable, so splats at one depth stay in the order of their file.

import { allocate } from "../math/arena";
import { Ints, Records, zeros } from "../math/arrays";

const DIGIT_BITS = 11;
const RADIX = 1 << DIGIT_BITS;
const DIGITS = 3;

@unmanaged
export class SortEntry {
  key: u32;
  index: i32;
}

/** Gives the entries by rising key. The ones passed in are overwritten. */
export function sortByKey(entries: Records<SortEntry>, count: i32): Records<SortEntry> {
  const sorted = changetype<Records<SortEntry>>(allocate(count, offsetof<SortEntry>()));
  const histograms = zeros<i32>(DIGITS * RADIX);
  for (let i = 0; i < count; i++) {
    const key = entries[i].key;
    histograms[digitOf(key, 0)]++;
    histograms[RADIX + digitOf(key, 1)]++;
    histograms[2 * RADIX + digitOf(key, 2)]++;
  }
  scatter(entries, sorted, count, histograms, 0);
  scatter(sorted, entries, count, histograms.from(RADIX), 1);
  scatter(entries, sorted, count, histograms.from(2 * RADIX), 2);
  return sorted;
}

/** @inline */
function digitOf(key: u32, place: i32): i32 {
  return (key >> (DIGIT_BITS * place)) & (RADIX - 1);
}

function scatter(from: Records<SortEntry>, to: Records<SortEntry>, count: i32, histogram: Ints, place: i32): void {
  for (let digit = 0, start = 0; digit < RADIX; digit++) {
    const size = histogram[digit];
    histogram[digit] = start;
    start += size;
  }
  for (let i = 0; i < count; i++) {
    const entry = from[i];
    const digit = digitOf(entry.key, place);
    const slot = histogram[digit];
    histogram[digit] = slot + 1;
    store<u64>(changetype<usize>(to[slot]), load<u64>(changetype<usize>(entry)));
  }
}
