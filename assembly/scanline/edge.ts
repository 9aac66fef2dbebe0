// A polygon edge, and the attributes that step along it from one scan line to the next.

import { add, madd, splat, sub, times, ZERO } from "../math/simd";
import { ScanLines } from "./scan-lines";

/** A vector that advances along an edge, by one addition a scan line. */
@unmanaged
export class Interpolant {
  value: v128;
  step: v128;
  /** The rounding error so far (Kahan summation), so that thousands of steps do not drift. */
  private compensation: v128;

  @inline advance(): void {
    const step = sub(this.step, this.compensation);
    const sum = add(this.value, step);
    this.compensation = sub(sub(sum, this.value), step);
    this.value = sum;
  }

  start(atTop: v128, atBottom: v128, top: i32, bottom: i32, lines: ScanLines): void {
    const perY = times(sub(atBottom, atTop), 1 / f32(bottom - top));
    this.value = madd(perY, splat(f32(lines.y(lines.lineFrom(top)) - top)), atTop);
    this.step = times(perY, f32(1 << lines.lineShift));
    this.compensation = ZERO;
  }
}

export enum Attribute {
  Color,
  Normal,
  Position,
}
export const ATTRIBUTE_COUNT = 3;

/**
 * An edge's crossing of the current scan line, by Swanson and Thayer's integer DDA. `x` is the exact crossing rounded
 * up, so a sample is on or right of the edge just when it is at or past `x`: the top-left rule, with no drift.
 */
@unmanaged
export class Edge {
  next: Edge;
  /** Its `ActivePolygon`, as an address because importing the class would make a cycle. */
  polygon: usize;
  /** Null unless the polygon is shaded in runs. */
  interpolants: Interpolants;
  endLine: i32;
  x: i32;
  /** How far `x` is past the true crossing, times dy. */
  private excess: i32;
  private wholeStep: i32;
  private remainder: i32;
  private dy: i32;

  @inline start(x0: i32, y0: i32, x1: i32, y1: i32, lines: ScanLines): void {
    const dx = i64(x1 - x0);
    const dy = i64(y1 - y0);
    const run = dx * i64(lines.y(lines.lineFrom(y0)) - y0);
    const rounded = -floorDivide(-run, dy);
    const runPerLine = dx << lines.lineShift;
    const wholeStep = floorDivide(runPerLine, dy);
    this.x = x0 + i32(rounded);
    this.excess = i32(rounded * dy - run);
    this.wholeStep = i32(wholeStep);
    this.remainder = i32(runPerLine - wholeStep * dy);
    this.dy = i32(dy);
    this.endLine = lines.lineFrom(y1);
  }

  @inline advance(): void {
    const excess = this.excess - this.remainder;
    const carry = excess >> 31;
    this.x += this.wholeStep - carry;
    this.excess = excess + (this.dy & carry);
  }
}

/**
 * An `Interpolant` for each attribute, stored after the link that the pool uses.
 *
 *   │ next │ Color │ Normal │ Position │
 */
@unmanaged
export class Interpolants {
  next: Interpolants;

  @inline of(attribute: Attribute): Interpolant {
    return changetype<Interpolant>(
      changetype<usize>(this) + offsetof<Interpolants>() + usize(attribute) * offsetof<Interpolant>(),
    );
  }

  @inline advance(): void {
    this.of(Attribute.Color).advance();
    this.of(Attribute.Normal).advance();
    this.of(Attribute.Position).advance();
  }
}

/** For a positive divisor. @inline */
function floorDivide(a: i64, b: i64): i64 {
  const quotient = a / b;
  return quotient - i64(quotient * b > a);
}

export const INTERPOLANTS_BYTES: usize = offsetof<Interpolants>() + ATTRIBUTE_COUNT * offsetof<Interpolant>();
