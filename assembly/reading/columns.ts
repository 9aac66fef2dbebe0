/** Takes `width` words from each of `count` rows that lie `step` bytes apart. `offsets` says where in a row they are. */
export function gatherWords(rows: usize, step: usize, count: u32, offsets: usize, width: u32, words: usize): void {
  const end = offsets + 4 * width;
  for (let row: u32 = 0; row < count; row++) {
    for (let offset = offsets; offset < end; offset += 4) {
      store<u32>(words, load<u32>(rows + load<u32>(offset)));
      words += 4;
    }
    rows += step;
  }
}
