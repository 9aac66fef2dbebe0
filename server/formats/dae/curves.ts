/** An animation's `sampler`: keyframes, and the curve between them. */

import type { XmlElement } from "../../parsing/xml/tree.js";
import { type Document, inputOf } from "./document.js";
import type { Sources } from "./sources.js";

const MATRIX_SIZE = 16;
/** Halvings of a Bézier segment's parameter, which leave an error below that of single precision. */
const BISECTIONS = 30;

export class Curve {
  readonly times: Float64Array;

  constructor(
    private readonly document: Document,
    private readonly sources: Sources,
    private readonly sampler: XmlElement,
  ) {
    this.times = this.numbers("INPUT");
  }

  /** Before the first key and after the last, the value is held. Empty if the sampler has no keys. */
  valueAt(time: number): number[] {
    const { times } = this;
    const values = this.numbers("OUTPUT");
    const size = Math.floor(values.length / times.length) || 0;
    if (size > MATRIX_SIZE) return [];
    const value = (key: number): number[] => [...values.subarray(size * key, size * (key + 1))];
    const key = times.findLastIndex((each) => each <= time);
    if (key < 0 || key === times.length - 1) return value(Math.max(key, 0));

    const names = this.sources.find(inputOf(this.sampler, "INTERPOLATION"));
    const interpolation = (names && this.sources.names(names)[key]) ?? "LINEAR";
    const [from, to] = [value(key), value(key + 1)];
    if (interpolation === "STEP") return from;
    const share = (time - times[key]) / (times[key + 1] - times[key]);
    const [leaving, arriving] = [this.numbers("OUT_TANGENT"), this.numbers("IN_TANGENT")];
    // A tangent is a time and a value, or in files older than 1.4.1 only a value.
    const width = Math.min(leaving.length, arriving.length) / values.length;
    if ((interpolation === "BEZIER" || interpolation === "HERMITE") && (width === 1 || width === 2)) {
      return from.map((start, part) => {
        const along = (first: number, last: number, column: number): number[] => {
          const out = leaving[width * (size * key + part) + column];
          const into = arriving[width * (size * (key + 1) + part) + column];
          return interpolation === "BEZIER"
            ? [first, out, into, last]
            : [first, first + out / 3, last - into / 3, last];
        };
        const s = width === 2 ? parameterAt(along(times[key], times[key + 1], 0), time) : share;
        return bezier(along(start, to[part], width - 1), s);
      });
    }
    if (interpolation === "CARDINAL" || interpolation === "BSPLINE") {
      this.document.warnings.push("Cardinal and B-spline animation curves are followed in straight lines.");
    }
    const blended = from.map((start, part) => start + share * (to[part] - start));
    return size === MATRIX_SIZE ? keepAxisLengths(blended, from, to, share) : blended;
  }

  private numbers(semantic: string): Float64Array {
    const source = this.sources.find(inputOf(this.sampler, semantic));
    return source ? this.sources.whole(source) : new Float64Array(0);
  }
}

function bezier([p0, c0, c1, p1]: number[], s: number): number {
  const r = 1 - s;
  return r * r * r * p0 + 3 * r * r * s * c0 + 3 * r * s * s * c1 + s * s * s * p1;
}

function parameterAt(points: number[], time: number): number {
  let [low, high] = [0, 1];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (bezier(points, middle) <= time) low = middle;
    else high = middle;
  }
  return low;
}

/** Blending two turned matrices cell by cell would shrink the node between its keys. */
function keepAxisLengths(blended: number[], from: number[], to: number[], share: number): number[] {
  for (let axis = 0; axis < 3; axis++) {
    const [now, first, last] = [blended, from, to].map((rows) =>
      Math.sqrt(rows[axis] ** 2 + rows[axis + 4] ** 2 + rows[axis + 8] ** 2),
    );
    if (now > 0) for (let row = 0; row < 3; row++) blended[4 * row + axis] *= (first + share * (last - first)) / now;
  }
  return blended;
}
