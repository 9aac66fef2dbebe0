/** Numbers that depend on the seed alone (Mulberry32), so that a failing scene can be drawn again. */
export class Random {
  constructor(private state: number) {}

  /** From 0 up to, but without, 1. */
  next(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** Both ends included. */
  integer(low: number, high: number): number {
    return Math.floor(this.between(low, high + 1));
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.integer(0, choices.length - 1)];
  }

  triple(low: number, high: number): [number, number, number] {
    return [this.between(low, high), this.between(low, high), this.between(low, high)];
  }
}

/** 1, 2, … `count`, for `it.each`. */
export const seeds = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);
