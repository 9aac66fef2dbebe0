// Some whole rows of pixels, into which ellipses are blended from front to back.
//
// A row has five planes, so that a vector is four pixels side by side, wherever they start:
//
//   │ transmittance … │ red … │ green … │ blue … │ invW of the nearest opaque surface … │
//   └───── stride ────┘
//
// A pixel is open until almost no light passes it. Each splat that it takes dims it by at least 1/255, so it takes
// fewer than 1,800. A wide splat visits only open pixels, and so the work has a bound, however large the splats are.

import { SampleBuffer } from "../film/sample-buffer";
import { create } from "../math/arena";
import { Floats, Ints, Values, values, zeros } from "../math/arrays";
import { intW, intX, intY, intZ, reduceMin } from "../math/lanes";
import { maxInt, minInt } from "../math/scalar";
import {
  add,
  and,
  anyTrue,
  floor,
  ge,
  gt,
  ILANE_INDICES,
  igt,
  isplat,
  LANE_INDICES,
  lt,
  madd,
  max,
  min,
  mul,
  ONE,
  or,
  splat,
  sub,
  toFloat,
  toInt,
  ZERO,
} from "../math/simd";
import { SUBPIXEL_BITS } from "../scene/grid";
import { Ellipse, endRow, firstRow } from "./ellipse";

export const BAND_ROWS = 32;
const PLANES = 5;
const MAX_ALPHA: f32 = 0.99;
/** A quarter of an 8-bit level. */
const MIN_TRANSMITTANCE: f32 = 1.0 / 1024;
/** In pixels: the longest row of a splat that is drawn without a search for open pixels. */
const MAX_NARROW = 16;

@unmanaged
export class Band {
  /** In pixels of the picture. */
  top: i32;
  bottom: i32;
  width: i32;
  stride: i32;
  /** The number of bits in `open`. */
  openCount: i32;
  planes: Floats;
  /** For each row, a bit for each four pixels. It is cleared once a wide splat finds none of them open. */
  open: Values<u64>;
  wordsPerRow: i32;
  /** The other way round: for each four columns, a bit for each row of the band. Only `closeRows` clears them. */
  openRows: Ints;
  /** The groups of four columns that have been drawn in since `closeRows`, and by how many ellipses. */
  private firstDrawn: i32;
  private lastDrawn: i32;
  private drawnCount: i32;

  /** The first plane of a row of the picture. */
  @inline row(y: i32): Floats {
    return this.planes.from((y & (BAND_ROWS - 1)) * PLANES * this.stride);
  }

  /** Between bands, all planes are zero. */
  clear(): void {
    memory.fill(this.row(this.top).address, 0, usize((this.bottom - this.top) * PLANES * this.stride) << 2);
  }

  /** Keeps each pixel's farthest sample. With a nearer one, the background would show round a mesh's outline. */
  recordDepth(samples: SampleBuffer): void {
    const cellsPerPixel = 1 << (SUBPIXEL_BITS - samples.grid.rowShift);
    for (let y = 0, height = samples.height; y < height; y++) {
      const invW = this.row(samples.top + y).from(4 * this.stride + samples.left);
      if (samples.grid.samplesPerPixel === 1) {
        for (let column = 0; column < samples.columns; column++) invW.store4(4 * column, samples.cell(column, y).invW);
        continue;
      }
      for (let x = 0, width = samples.width; x < width; x++) {
        let farthest = splat(f32.MAX_VALUE);
        for (let row = y * cellsPerPixel; row < (y + 1) * cellsPerPixel; row++) {
          for (let column = x * cellsPerPixel; column < (x + 1) * cellsPerPixel; column++)
            farthest = min(farthest, samples.cell(column, row).invW);
        }
        invW[x] = reduceMin(farthest);
      }
    }
  }

  /** Opens the pixels of these rows. Those past the picture's right edge stay closed. */
  begin(top: i32, bottom: i32): void {
    assert(top / BAND_ROWS === (bottom - 1) / BAND_ROWS, "the rows are not in one band");
    this.top = top;
    const groups = (this.width + 3) >> 2;
    this.bottom = bottom;
    this.openCount = (bottom - this.top) * groups;
    memory.fill(this.open.address, 0xff, usize(BAND_ROWS * this.wordsPerRow) << 3);
    for (let group = 0; group < groups; group++) this.openRows[group] = rowMask(top, bottom);
    this.forgetDrawn();
    for (let y = this.top; y < bottom; y++) {
      const T = this.row(y);
      for (let x = 0; x < this.width; x += 4) T.store4(x, and(ONE, lt(LANE_INDICES, splat(f32(this.width - x)))));
    }
  }

  /** Finds the pixels that have closed, once enough has been drawn to pay for the search. */
  closeRows(): void {
    if (this.drawnCount < 2 * (this.lastDrawn - this.firstDrawn)) return;
    for (let group = this.firstDrawn; group <= this.lastDrawn; group++) {
      let closed = 0;
      for (let rows = this.openRows[group]; rows !== 0; rows &= rows - 1) {
        const isOpen = anyTrue(gt(this.row(ctz(rows)).load4(4 * group), splat(MIN_TRANSMITTANCE)));
        closed |= i32(!isOpen) << ctz(rows);
      }
      this.openRows[group] &= ~closed;
    }
    this.forgetDrawn();
  }

  private forgetDrawn(): void {
    this.firstDrawn = this.width;
    this.lastDrawn = -1;
    this.drawnCount = 0;
  }

  /** Blends an ellipse behind those so far. */
  @inline draw(ellipse: Ellipse): void {
    const halfWidth = Mathf.sqrt(ellipse.limit) / ellipse.uPerPixel;
    const rows = this.rowsOpenTo(ellipse, halfWidth);
    if (rows === 0) return;
    this.drawnCount++;
    if (halfWidth * 2 < f32(MAX_NARROW)) this.drawNarrow(ellipse, rows, halfWidth);
    else this.drawWide(ellipse, rows);
  }

  /** A mask of an ellipse's rows that may have an open pixel within its box. */
  @inline private rowsOpenTo(ellipse: Ellipse, halfWidth: f32): i32 {
    const top = maxInt(firstRow(ellipse.rows), this.top);
    const bottom = minInt(endRow(ellipse.rows), this.bottom);
    const middle = ellipse.x + ellipse.shear * (f32(top + bottom) * 0.5 - ellipse.y);
    const reach = halfWidth + Mathf.abs(ellipse.shear) * f32(bottom - top - 1) * 0.5;
    const ends = madd(splat(reach), f32x4(-1, 1, 0, 0), splat(middle - 0.5));
    const columns = toInt(min(splat(f32(this.width - 1)), max(ZERO, ends)));
    const first = intX(columns) >> 2;
    const last = intY(columns) >> 2;
    this.firstDrawn = minInt(this.firstDrawn, first);
    this.lastDrawn = maxInt(this.lastDrawn, last);
    let rows = ZERO;
    for (let group = first; group <= last; group += 4)
      rows = or(rows, and(this.openRows.load4(group), igt(isplat(last + 1 - group), ILANE_INDICES)));
    return (intX(rows) | intY(rows) | intZ(rows) | intW(rows)) & rowMask(top, bottom);
  }

  /** Every row gets the same number of vectors, which the processor can foresee. */
  @inline private drawNarrow(ellipse: Ellipse, rows: i32, halfWidth: f32): void {
    const span = (intX(toInt(floor(splat(halfWidth * 2)))) + 4) & ~3;
    const lastStart = splat(f32(this.width));
    const stride = this.stride;
    const shear = splat(ellipse.shear);
    const uPerPixel = splat(ellipse.uPerPixel);
    const uPerVector = mul(uPerPixel, splat(4));
    const firstDy = f32(this.top & -BAND_ROWS) + 0.5 - ellipse.y;
    for (; rows !== 0; rows &= rows - 1) {
      const row = this.row(ctz(rows));
      const dy = add(toFloat(isplat(ctz(rows))), splat(firstDy));
      // In columns, whose centres are whole numbers.
      const middle = madd(shear, dy, splat(ellipse.x - 0.5));
      const start = min(lastStart, max(ZERO, f32x4.ceil(sub(middle, splat(halfWidth)))));
      const v = mul(dy, splat(ellipse.vPerPixel));
      let u = mul(add(sub(start, middle), LANE_INDICES), uPerPixel);
      for (let T = row.from(intX(toInt(start))), end = T.from(span); T !== end; T = T.from(4), u = add(u, uPerVector))
        blend(T, stride, ellipse, madd(u, u, mul(v, v)));
    }
  }

  private drawWide(ellipse: Ellipse, rows: i32): void {
    const stride = this.stride;
    const uPerPixel = splat(ellipse.uPerPixel);
    const toEnds = f32x4(-1 / ellipse.uPerPixel, 1 / ellipse.uPerPixel, 0, 0);
    const width = splat(f32(this.width));
    for (; rows !== 0; rows &= rows - 1) {
      const y = (this.top & -BAND_ROWS) + ctz(rows);
      const dy = f32(y) + 0.5 - ellipse.y;
      const middle = splat(ellipse.shear * dy + ellipse.x - 0.5);
      const v = splat(dy * ellipse.vPerPixel);
      const vSquared = mul(v, v);
      const ends = madd(f32x4.sqrt(max(ZERO, sub(splat(ellipse.limit), vSquared))), toEnds, middle);
      const columns = toInt(min(width, max(ZERO, f32x4.ceil(ends))));
      if (intX(columns) === intY(columns)) continue;

      const row = this.row(y);
      const open = this.open.from((y - this.top) * this.wordsPerRow);
      const offsets = sub(LANE_INDICES, middle);
      const first = intX(columns) >> 2;
      const last = (intY(columns) - 1) >> 2;
      for (let word = first >> 6; word <= last >> 6; word++) {
        const inSpan = (~u64(0) << maxInt(0, first - 64 * word)) & (~u64(0) >> maxInt(0, 64 * word + 63 - last));
        let closed: u64 = 0;
        for (let groups = open[word] & inSpan; groups !== 0; groups &= groups - 1) {
          const x = 4 * (64 * word + i32(ctz(groups)));
          const u = mul(add(toFloat(isplat(x)), offsets), uPerPixel);
          if (!blend(row.from(x), stride, ellipse, madd(u, u, vSquared))) closed |= groups & -groups;
        }
        open[word] &= ~closed;
        this.openCount -= i32(popcnt(closed));
      }
    }
  }
}

/** A bit for each of these rows of the picture, which are in one band. @inline */
function rowMask(top: i32, bottom: i32): i32 {
  return (-1 >>> (BAND_ROWS - (bottom - top))) << (top & (BAND_ROWS - 1));
}

/** exp(−d² / 2) for d up to 3, within 0.0006: the fourth power of a cubic. @inline */
function gaussian(dSquared: v128): v128 {
  const high = madd(madd(dSquared, splat(-0.00020062087), splat(0.0072673818)), dSquared, splat(-0.12425615));
  const root = madd(high, dSquared, splat(0.99985598));
  const square = mul(root, root);
  return mul(square, square);
}

/** Blends an ellipse into four pixels. False if none was open. @inline */
function blend(pixels: Floats, stride: i32, ellipse: Ellipse, dSquared: v128): bool {
  const T = pixels.load4(0);
  const isOpen = gt(T, splat(MIN_TRANSMITTANCE));
  const isSeen = and(ge(splat(ellipse.limit), dSquared), ge(splat(ellipse.invW), pixels.load4(4 * stride)));
  const alpha = min(splat(MAX_ALPHA), mul(splat(ellipse.opacity), gaussian(dSquared)));
  const weight = and(mul(alpha, T), and(isOpen, isSeen));
  pixels.store4(0, sub(T, weight));
  pixels.store4(stride, madd(weight, splat(ellipse.red), pixels.load4(stride)));
  pixels.store4(2 * stride, madd(weight, splat(ellipse.green), pixels.load4(2 * stride)));
  pixels.store4(3 * stride, madd(weight, splat(ellipse.blue), pixels.load4(3 * stride)));
  return anyTrue(isOpen);
}

export function createBand(width: i32): Band {
  const band = create<Band>();
  band.width = width;
  // A narrow splat's row may start at the right edge.
  band.stride = ((width + 3) & ~3) + MAX_NARROW;
  band.planes = zeros<f32>(BAND_ROWS * PLANES * band.stride);
  band.wordsPerRow = (width + 255) >> 8;
  band.open = values<u64>(BAND_ROWS * band.wordsPerRow);
  band.openRows = values<i32>((width + 3) >> 2);
  return band;
}
