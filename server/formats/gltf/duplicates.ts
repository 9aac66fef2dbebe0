import { cached } from "../../parsing/cached.js";
import type { Mesh, Part } from "../../scene/model.js";

/** An ordinary file may stack a few copies of something transparent, and each of them shows. */
const MAX_DUPLICATES = 1000;

/** The square roots of primes, so that different matrices rarely give the same weighted sum. */
const WEIGHTS = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53].map(Math.sqrt);

/**
 * Collects parts. If a great many of them put a mesh exactly where it already is, as instances with no data do, those
 * are all left out: each would be drawn over the same pixels.
 */
export class PartList {
  private readonly parts: Part[] = [];
  private readonly duplicates = new Set<Part>();
  private readonly byHash = new Map<number, Part>();
  private readonly meshNumbers = new Map<Mesh, number>();

  add(part: Part): void {
    const { mesh, matrix } = part;
    let hash = Math.PI * cached(this.meshNumbers, mesh, () => this.meshNumbers.size);
    for (let at = 0; at < 16; at++) hash += WEIGHTS[at] * matrix[at];
    const known = this.byHash.get(hash);
    if (known?.mesh === mesh && known.matrix.every((value, at) => value === matrix[at])) {
      if (this.duplicates.size > MAX_DUPLICATES) return;
      this.duplicates.add(part);
    } else this.byHash.set(hash, part);
    this.parts.push(part);
  }

  toArray(): Part[] {
    return this.duplicates.size > MAX_DUPLICATES ? this.parts.filter((part) => !this.duplicates.has(part)) : this.parts;
  }
}
