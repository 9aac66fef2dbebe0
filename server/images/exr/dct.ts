/** DWA's lossy part: 8 × 8 cosine transforms of perceptual values, much as in JPEG. */
import { HALVES } from "./block.js";
import { damaged } from "./cursor.js";

/** In the AC stream, this plus n skips n zeros. Alone, it ends a square. */
const RUN = 0xff00;
const GAMMA = 2.2;

/** Each coefficient's place in the square, in the order of storage: diagonals, in alternate directions. */
const ZIGZAG = Uint8Array.from({ length: 64 }, (_, place) => place).sort((a, b) => {
  const [diagonalA, diagonalB] = [a, b].map((place) => (place >> 3) + (place & 7));
  return diagonalA - diagonalB || (diagonalA & 1 ? a - b : b - a);
});

/** At 8 · frequency + position. */
const COSINES = Float64Array.from({ length: 64 }, (_, at) =>
  at < 8 ? Math.sqrt(1 / 8) : Math.cos(((2 * (at & 7) + 1) * (at >> 3) * Math.PI) / 16) / 2,
);

/** By the bits of a positive half: a power law up to 1, and an exponential above. */
const TO_LINEAR = HALVES.subarray(0, 0x7c00).map((value) =>
  value <= 1 ? value ** GAMMA : Math.exp(GAMMA * (value - 1)),
);

const asFloat = new Float32Array(1);
const asBits = new Int32Array(asFloat.buffer);

/** The coefficients of all of a block's lossy channels, which are read in turn. */
export class Coefficients {
  private nextAc = 0;
  private nextDc = 0;
  private readonly rows = new Float64Array(64);

  constructor(
    private readonly ac: Uint16Array,
    private readonly dc: Uint16Array,
    private readonly width: number,
    private readonly height: number,
  ) {}

  /** Reads one channel, or red, green and blue, which are stored as Y′CbCr. */
  read(planes: (Float32Array | undefined)[], isPerceptual: boolean): void {
    const { width, height } = this;
    const squareCount = Math.ceil(width / 8) * Math.ceil(height / 8);
    if (this.nextDc + planes.length * squareCount > this.dc.length) throw damaged();
    const squares = planes.map(() => new Float64Array(64));
    for (let top = 0; top < height; top += 8) {
      for (let left = 0; left < width; left += 8, this.nextDc++) {
        for (let c = 0; c < planes.length; c++) this.readSquare(this.dc[this.nextDc + c * squareCount], squares[c]);
        if (planes.length === 3) toRgb(squares[0], squares[1], squares[2]);
        for (let c = 0; c < planes.length; c++) this.store(squares[c], planes[c], left, top, isPerceptual);
      }
    }
    this.nextDc += (planes.length - 1) * squareCount;
  }

  /** Most coefficients are zero, so each of the others is spread along its row as it is read. */
  private readSquare(dc: number, square: Float64Array): void {
    const { ac, rows } = this;
    rows.fill(0);
    let usedRows = 0;
    for (let index = 1; index < 64; ) {
      if (this.nextAc === ac.length) throw damaged();
      const word = ac[this.nextAc++];
      if (word === RUN) break;
      if (word > RUN) {
        index += word - RUN;
        continue;
      }
      const place = ZIGZAG[index++];
      const [row, cosines] = [place & ~7, 8 * (place & 7)];
      for (let x = 0; x < 8; x++) rows[row + x] += HALVES[word] * COSINES[cosines + x];
      usedRows |= 1 << (place >> 3);
    }
    square.fill(HALVES[dc] / 8);
    for (let row = 0; usedRows !== 0; row += 8, usedRows >>= 1) {
      if (usedRows & 1) for (let at = 0; at < 64; at++) square[at] += rows[row + (at & 7)] * COSINES[row + (at >> 3)];
    }
  }

  private store(
    square: Float64Array,
    plane: Float32Array | undefined,
    left: number,
    top: number,
    isPerceptual: boolean,
  ): void {
    if (!plane) return;
    const [columns, rows] = [Math.min(8, this.width - left), Math.min(8, this.height - top)];
    for (let y = 0; y < rows; y++) {
      for (let x = 0, to = (top + y) * this.width + left; x < columns; x++) {
        plane[to + x] = isPerceptual ? square[8 * y + x] : toLinear(square[8 * y + x]);
      }
    }
  }
}

/** Rec. 709, in place. */
function toRgb(luma: Float64Array, blue: Float64Array, red: Float64Array): void {
  for (let at = 0; at < 64; at++) {
    const [y, cb, cr] = [luma[at], blue[at], red[at]];
    luma[at] = y + 1.5747 * cr;
    blue[at] = y - 0.1873 * cb - 0.4682 * cr;
    red[at] = y + 1.8556 * cb;
  }
}

/** Rounds to a half to look the value up. Negative light, and light too faint for a half, is none. */
function toLinear(value: number): number {
  asFloat[0] = value;
  const half = ((asBits[0] + 0x1000) >> 13) - ((127 - 15) << 10);
  return half > 0 && half < TO_LINEAR.length ? TO_LINEAR[half] : 0;
}
