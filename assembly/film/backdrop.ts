// What the raster engines' glass looks through to: a window of the picture, drawn without the nearest glass, in
// premultiplied linear light. Rough glass reads it at coarser mip levels.
//
// Where something stands in front of the glass, what lies behind is unknown. Each texel has a weight, which is 0 there,
// and such holes are filled from around them by pull-push (Gortler et al., "The Lumigraph", 1996). So an object in front
// of the glass is never seen through it.
//
// Every level's grid starts at the picture's corner, not the window's, so the blur stays still when the window moves.
import { create } from "../math/arena";
import { Bytes, Records, records, Values, values } from "../math/arrays";
import { add, iadd, ishl, ishr, isplat, isub, madd, max, min, mix, splat, sub, times, ZERO } from "../math/simd";

/** Past this, a texel stands for 2 × 2 pixels or more. With its weight and the mip levels, one takes 12 bytes. */
const MAX_TEXELS: f64 = 8 * 1024 * 1024;
/** A texel must not be wider than the smallest tile. */
const MAX_SHIFT = 3;
const FULL_WEIGHT: f32 = 255;

// A channel is stored as a 16-bit float of x + 2⁻⁸, which keeps 0 and 1 exact:
//
//   bit 15       12 11                     0
//      ┌───────────┬────────────────────────┐
//      │ exponent  │ mantissa               │    from 2⁻⁸ to just under 2⁸
//      └───────────┴────────────────────────┘
const OFFSET: f32 = 1.0 / 256;
const MAX_VALUE: f32 = 255;
const DROPPED_BITS = 11;

/** A rectangle of the picture, in pixels. `right` and `bottom` are just outside it. */
@unmanaged
export class Window {
  left: i32;
  top: i32;
  right: i32;
  bottom: i32;

  @inline contains(x: i32, y: i32): bool {
    return x >= this.left && x < this.right && y >= this.top && y < this.bottom;
  }
}

@unmanaged
class Level extends Window {
  /** Here the window is in texels, each 2^shift pixels wide. */
  shift: i32;
  texels: Values<u64>;
  weights: Bytes;

  /** Of the nearest texel in the window. */
  @inline index(column: i32, row: i32): i32 {
    return this.rowStart(row) + this.columnOf(column);
  }
  @inline private rowStart(row: i32): i32 {
    return (clamp(row, this.top, this.bottom - 1) - this.top) * (this.right - this.left);
  }
  @inline private columnOf(column: i32): i32 {
    return clamp(column, this.left, this.right - 1) - this.left;
  }

  @inline get(index: i32): v128 {
    const packed = i32x4.extend_low_i16x8_u(i64x2.splat(this.texels[index]));
    return sub(iadd(ishl(packed, DROPPED_BITS), splat(OFFSET)), splat(OFFSET));
  }

  @inline set(index: i32, color: v128): void {
    const bits = isub(add(min(splat(MAX_VALUE), max(ZERO, color)), splat(OFFSET)), splat(OFFSET));
    const packed = ishr(iadd(bits, isplat(1 << (DROPPED_BITS - 1))), DROPPED_BITS);
    this.texels[index] = i64x2.extract_lane(i16x8.narrow_i32x4_u(packed, packed), 0);
  }

  /** Stores the weighted mean of some colours. `weight` is their total, and is at least 1 for a whole texel. */
  @inline setMean(index: i32, sum: v128, weight: f32): void {
    this.set(index, weight > 0 ? times(sum, 1 / weight) : ZERO);
    this.weights[index] = u8(ceil(Mathf.min(weight, 1) * FULL_WEIGHT));
  }

  /** At a position in pixels. */
  bilinear(x: f32, y: f32): v128 {
    const u = x / f32(1 << this.shift) - 0.5;
    const v = y / f32(1 << this.shift) - 0.5;
    const left = this.columnOf(i32(floor(u)));
    const right = this.columnOf(i32(floor(u)) + 1);
    const upper = this.rowStart(i32(floor(v)));
    const lower = this.rowStart(i32(floor(v)) + 1);
    const du = splat(u - floor(u));
    return mix(
      mix(this.get(upper + left), this.get(upper + right), du),
      mix(this.get(lower + left), this.get(lower + right), du),
      splat(v - floor(v)),
    );
  }

  /** A quadratic B-spline over 3 × 3 texels, which hides the grid that a bilinear filter shows. */
  smooth(x: f32, y: f32): v128 {
    const u = x / f32(1 << this.shift);
    const v = y / f32(1 << this.shift);
    const column = i32(u);
    const row = i32(v);
    return bSpline(
      this.smoothRow(column, row - 1, u - floor(u)),
      this.smoothRow(column, row, u - floor(u)),
      this.smoothRow(column, row + 1, u - floor(u)),
      v - floor(v),
    );
  }

  @inline private smoothRow(column: i32, row: i32, t: f32): v128 {
    const before = this.get(this.index(column - 1, row));
    return bSpline(before, this.get(this.index(column, row)), this.get(this.index(column + 1, row)), t);
  }

  /** Averages the level below into this one. */
  pull(finer: Level): void {
    for (let row = this.top, texel = 0; row < this.bottom; row++) {
      for (let column = this.left; column < this.right; column++, texel++) {
        let sum = ZERO;
        let total: f32 = 0;
        for (let corner = 0; corner < 4; corner++) {
          const index = finer.index(2 * column + (corner & 1), 2 * row + (corner >> 1));
          const weight = f32(finer.weights[index]) * (0.25 / FULL_WEIGHT);
          sum = madd(finer.get(index), splat(weight), sum);
          total += weight;
        }
        this.setMean(texel, sum, total);
      }
    }
  }

  /** Fills the holes from the level above, which has none. */
  push(coarser: Level): void {
    const size = f32(1 << this.shift);
    for (let row = this.top, index = 0; row < this.bottom; row++) {
      for (let column = this.left; column < this.right; column++, index++) {
        if (this.weights[index] === 0)
          this.set(index, coarser.bilinear((f32(column) + 0.5) * size, (f32(row) + 0.5) * size));
      }
    }
  }
}

/** @inline */
function clamp(x: i32, low: i32, high: i32): i32 {
  return x < low ? low : x > high ? high : x;
}

/** At `t` of the way across the middle one of three texels. @inline */
function bSpline(before: v128, middle: v128, after: v128, t: f32): v128 {
  const fromBefore = madd(sub(before, middle), splat(0.5 * (1 - t) * (1 - t)), middle);
  return madd(sub(after, middle), splat(0.5 * t * t), fromBefore);
}

@unmanaged
export class Backdrop {
  /** The farthest that the window allows for a ray to run inside glass. */
  maxThickness: f32;
  window: Window;
  private levels: Records<Level>;
  private levelCount: i32;

  /** Each of these texels must be set, before `finish`. */
  @inline get finest(): Level {
    return this.levels[0];
  }

  allocate(window: Window, pictureSide: i32): void {
    const pixels = f64(window.right - window.left) * f64(window.bottom - window.top);
    this.window = window;
    let shift = 0;
    while (shift < MAX_SHIFT && pixels > MAX_TEXELS * f64(1 << (2 * shift))) shift++;
    this.levelCount = 33 - clz(pictureSide - 1) - shift;
    this.levels = records<Level>(this.levelCount);
    for (let i = 0; i < this.levelCount; i++, shift++) {
      const level = this.levels[i];
      level.shift = shift;
      level.left = window.left >> shift;
      level.top = window.top >> shift;
      level.right = ((window.right - 1) >> shift) + 1;
      level.bottom = ((window.bottom - 1) >> shift) + 1;
      const count = (level.right - level.left) * (level.bottom - level.top);
      level.texels = values<u64>(count);
      level.weights = values<u8>(count);
    }
  }

  finish(): void {
    for (let i = 1; i < this.levelCount; i++) this.levels[i].pull(this.levels[i - 1]);
    for (let i = this.levelCount - 2; i >= 0; i--) this.levels[i].push(this.levels[i + 1]);
  }

  /** The colour and alpha at a position on the picture, blurred over about 2^lod pixels. */
  sample(x: f32, y: f32, lod: f32): v128 {
    const position = Mathf.min(lod - f32(this.finest.shift), f32(this.levelCount - 1));
    if (!(position > 0)) return this.finest.bilinear(x, y);
    const level = i32(ceil(position));
    const finer = level === 1 ? this.finest.bilinear(x, y) : this.levels[level - 1].smooth(x, y);
    return mix(this.levels[level].smooth(x, y), finer, splat(f32(level) - position));
  }
}

export function createBackdrop(window: Window, pictureSide: i32): Backdrop {
  const backdrop = create<Backdrop>();
  backdrop.allocate(window, pictureSide);
  return backdrop;
}
