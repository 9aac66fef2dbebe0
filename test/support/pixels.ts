import sharp from "sharp";

export type Rgba = [r: number, g: number, b: number, a: number];

/** Pixel edges: `right` and `bottom` lie just past the last pixel. */
export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** An 8-bit RGBA picture with straight alpha, rows from the top. */
export class Pixels {
  constructor(
    readonly width: number,
    readonly height: number,
    readonly data: Uint8Array = new Uint8Array(width * height * 4),
  ) {}

  static async decode(bytes: Uint8Array): Promise<Pixels> {
    const { data, info } = await sharp(bytes).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
    return new Pixels(info.width, info.height, data);
  }

  at(x: number, y: number): Rgba {
    const start = this.offset(x, y);
    return [...this.data.subarray(start, start + 4)] as Rgba;
  }

  alpha(x: number, y: number): number {
    return this.data[this.offset(x, y) + 3];
  }

  set(x: number, y: number, pixel: Rgba): void {
    this.data.set(pixel, this.offset(x, y));
  }

  /** The positions of the pixels that pass `test`, row by row. By default, those that are not clear. */
  where(test = (pixel: Rgba) => pixel[3] > 0): [x: number, y: number][] {
    const found: [number, number][] = [];
    for (let y = 0; y < this.height; y++) {
      for (let x = 0; x < this.width; x++) if (test(this.at(x, y))) found.push([x, y]);
    }
    return found;
  }

  count(test?: (pixel: Rgba) => boolean): number {
    return this.where(test).length;
  }

  /** The box around every pixel that is not clear. */
  bounds(): Box {
    const drawn = this.where();
    if (drawn.length === 0) throw new Error("The picture is blank.");
    return {
      left: drawn.reduce((least, [x]) => Math.min(least, x), this.width),
      top: drawn[0][1],
      right: drawn.reduce((most, [x]) => Math.max(most, x + 1), 0),
      bottom: drawn[drawn.length - 1][1] + 1,
    };
  }

  async save(path: string): Promise<void> {
    await sharp(this.data, { raw: { width: this.width, height: this.height, channels: 4 } }).toFile(path);
  }

  private offset(x: number, y: number): number {
    if (!(x >= 0 && x < this.width && y >= 0 && y < this.height)) {
      throw new RangeError(`(${x}, ${y}) is outside a picture of ${this.width} × ${this.height}.`);
    }
    return (y * this.width + x) * 4;
  }
}
