/** The panorama that the camera sees behind the model. `assembly/scene/surroundings.ts` draws a texel's layout. */
import type { Scanlines } from "../../images/scanlines.js";
import { claimMemory } from "../../scene/memory.js";
import type { Scene } from "../../scene/schema.js";
import { layOut } from "../sheet.js";

const MAX_WIDTH = 8192;
const MAX_HEIGHT = 4096;
/** The core shows an orthographic camera the surroundings through this lens. */
const ORTHOGRAPHIC_FOV = 30;
const MAX_MANTISSA = 511;
/** What a mantissa is worth, for each exponent. */
const UNITS = Float64Array.from({ length: 32 }, (_, exponent) => 2 ** (exponent - 24));
const BRIGHTEST = MAX_MANTISSA * UNITS[31];

/** Radians across the picture's middle pixel. */
export function pixelAngleOf(scene: Scene): number {
  const fov = scene.camera.type === "orthographic" ? ORTHOGRAPHIC_FOV : scene.camera.fov;
  return (2 * Math.tan((fov * Math.PI) / 360)) / layOut(scene).height;
}

/** Takes a panorama's scanlines in order. Detail much finer than a pixel would only alias, so it is averaged away. */
export class Surroundings {
  readonly width: number;
  readonly height: number;
  readonly texels: Uint32Array;
  /** For each pixel of a scanline, and for each scanline, the texel or line of texels that it is averaged into. */
  private readonly along: Uint16Array;
  private readonly across: Uint16Array;
  /** Red, green, blue and a count. */
  private readonly sums: Float64Array;
  private readonly isTransposed: boolean;
  private linesSummed = 0;
  private readonly linesWanted: Uint16Array;

  constructor({ width, height, isTransposed }: Scanlines, pixelAngle: number) {
    const reduce = (count: number, radians: number, most: number): number =>
      Math.ceil(count / Math.max(Math.floor((count * pixelAngle) / radians), Math.ceil(count / most)));
    this.width = reduce(width, 2 * Math.PI, MAX_WIDTH);
    this.height = reduce(height, Math.PI, MAX_HEIGHT);
    claimMemory(4 * this.width * this.height);
    this.texels = new Uint32Array(this.width * this.height);
    const [columns, rows] = [bins(width, this.width), bins(height, this.height)];
    [this.along, this.across] = isTransposed ? [rows, columns] : [columns, rows];
    this.sums = new Float64Array(4 * (isTransposed ? this.height : this.width));
    this.isTransposed = isTransposed;
    this.linesWanted = new Uint16Array(isTransposed ? this.width : this.height);
    for (const line of this.across) this.linesWanted[line]++;
  }

  add(index: number, rgb: Float32Array): void {
    const { along, sums } = this;
    for (let from = 0; from < along.length; from++) {
      const to = 4 * along[from];
      for (let c = 0; c < 3; c++) sums[to + c] += rgb[3 * from + c];
      sums[to + 3]++;
    }
    if (++this.linesSummed === this.linesWanted[this.across[index]]) this.store(this.across[index]);
  }

  private store(line: number): void {
    const { sums, texels, width } = this;
    const [first, step] = this.isTransposed ? [line, width] : [line * width, 1];
    for (let from = 0, to = first; from < sums.length; from += 4, to += step) {
      const share = 1 / sums[from + 3];
      texels[to] = toRgb9e5(share * sums[from], share * sums[from + 1], share * sums[from + 2]);
    }
    sums.fill(0);
    this.linesSummed = 0;
  }
}

function bins(count: number, binCount: number): Uint16Array {
  return Uint16Array.from({ length: count }, (_, index) => Math.floor(((index + 0.5) * binCount) / count));
}

/** Light beyond the format's range is dimmed, and keeps its hue. */
function toRgb9e5(r: number, g: number, b: number): number {
  const peak = Math.max(r, g, b);
  const exponent = 32 - Math.clz32(Math.min(peak, BRIGHTEST) / (512 * UNITS[0]));
  const scale = Math.min(1 / UNITS[exponent], MAX_MANTISSA / peak);
  return (exponent << 27) | ((b * scale + 0.5) << 18) | ((g * scale + 0.5) << 9) | (r * scale + 0.5);
}
