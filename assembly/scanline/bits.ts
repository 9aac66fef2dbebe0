import { create } from "../math/arena";
import { Ints, zeros } from "../math/arrays";

/** A bit for each sample of a line. */
@unmanaged
export class SampleBits {
  words: Ints;
  length: i32;

  @inline set(sample: i32): void {
    this.words[sample >> 5] |= 1 << sample;
  }

  @inline flip(sample: i32): void {
    this.words[sample >> 5] ^= 1 << sample;
  }

  /** Clears the first set bit and returns its index, or `length` if none is set. No bit before `from` may be set. */
  @inline takeFirst(from: i32): i32 {
    for (let word = from >> 5, last = this.length >> 5; word <= last; word++) {
      const bits = this.words[word];
      if (bits === 0) continue;
      this.words[word] = bits & (bits - 1);
      return (word << 5) + ctz(bits);
    }
    return this.length;
  }
}

export function createSampleBits(length: i32): SampleBits {
  const bits = create<SampleBits>();
  bits.words = zeros<i32>((length >> 5) + 1);
  bits.length = length;
  return bits;
}
