/** A growing list of x, y, z doubles, for text formats, which do not say how many are coming. */
export class PointList {
  count = 0;
  private values: Float64Array;

  constructor(capacity: number) {
    this.values = new Float64Array(3 * Math.max(16, Math.ceil(capacity)));
  }

  push(x: number, y: number, z: number): void {
    const at = 3 * this.count++;
    if (at === this.values.length) this.grow();
    const values = this.values;
    values[at] = x;
    values[at + 1] = y;
    values[at + 2] = z;
  }

  append(coordinates: Float64Array): void {
    while (3 * this.count + coordinates.length > this.values.length) this.grow();
    this.values.set(coordinates, 3 * this.count);
    this.count += coordinates.length / 3;
  }

  /** Adds an earlier point again. */
  repeat(index: number): void {
    this.push(this.values[3 * index], this.values[3 * index + 1], this.values[3 * index + 2]);
  }

  coordinates(): Float64Array {
    return this.values.subarray(0, 3 * this.count);
  }

  private grow(): void {
    const larger = new Float64Array(2 * this.values.length);
    larger.set(this.values);
    this.values = larger;
  }
}
