/** A growing list of 32-bit numbers, in one typed array. */
export class FloatList {
  length = 0;
  private items = new Float32Array(64);

  push(value: number): void {
    if (this.length === this.items.length) this.reserve(2 * this.length);
    this.items[this.length++] = value;
  }

  append(values: Float64Array): void {
    if (this.length + values.length > this.items.length) this.reserve(2 * (this.length + values.length));
    this.items.set(values, this.length);
    this.length += values.length;
  }

  /** Pages that are never written cost nothing, so a generous guess is cheaper than growing. */
  reserve(capacity: number): void {
    if (capacity <= this.items.length) return;
    const larger = new Float32Array(capacity);
    larger.set(this.view());
    this.items = larger;
  }

  view(): Float32Array {
    return this.items.subarray(0, this.length);
  }
}
