/** A growing list of indices, in one typed array. */
export class IndexList {
  length = 0;
  private items: Uint32Array;

  constructor(capacity = 0) {
    this.items = new Uint32Array(Math.max(16, capacity));
  }

  push(index: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = index;
  }

  append(indices: Uint32Array): void {
    while (this.length + indices.length > this.items.length) this.grow();
    this.items.set(indices, this.length);
    this.length += indices.length;
  }

  at(position: number): number {
    return this.items[position];
  }

  /** A view of the indices so far. A later push may move the list to a new array. */
  view(): Uint32Array {
    return this.items.subarray(0, this.length);
  }

  private grow(): void {
    const larger = new Uint32Array(2 * this.items.length);
    larger.set(this.items);
    this.items = larger;
  }
}
