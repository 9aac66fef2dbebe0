/** Numbers distinct rows of 32-bit words in the order they come. A hash table with open addressing. */
export class RowSet {
  count = 0;
  private words: Int32Array;
  /** A row's number plus one, or zero where empty. */
  private slots = new Int32Array(32);

  constructor(private readonly width: number) {
    this.words = new Int32Array(16 * width);
  }

  /** The row's number, or -1. */
  find(row: Int32Array): number {
    return this.slots[this.slotOf(row, 0)] - 1;
  }

  add(row: Int32Array): number {
    if (2 * this.count === this.slots.length) this.grow();
    const slot = this.slotOf(row, 0);
    if (this.slots[slot] === 0) {
      for (let at = 0; at < this.width; at++) this.words[this.width * this.count + at] = row[at];
      this.slots[slot] = ++this.count;
    }
    return this.slots[slot] - 1;
  }

  /** The rows, end to end. */
  view(): Int32Array {
    return this.words.subarray(0, this.width * this.count);
  }

  private slotOf(row: Int32Array, start: number): number {
    const { width, words, slots } = this;
    let hash = 0;
    for (let at = 0; at < width; at++) {
      hash ^= row[start + at];
      hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
      hash ^= hash >>> 13;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot;
      const first = width * (slots[slot] - 1);
      let equal = 0;
      while (equal < width && words[first + equal] === row[start + equal]) equal++;
      if (equal === width) return slot;
    }
  }

  private grow(): void {
    const words = new Int32Array(2 * this.words.length);
    words.set(this.words);
    this.words = words;
    this.slots = new Int32Array(2 * this.slots.length);
    for (let row = 0; row < this.count; row++) this.slots[this.slotOf(words, this.width * row)] = row + 1;
  }
}
