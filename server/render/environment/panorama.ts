/** Panoramas as the core takes them: equirectangular, twice as wide as high, four floats a pixel. */
import type { Scanlines } from "../../images/scanlines.js";
import { MAX_BRIGHTNESS } from "../../scene/limits.js";
import type { Vec3 } from "../../scene/model.js";

export function paintPanorama(height: number, radiance: (direction: Vec3) => Vec3): Float32Array {
  const pixels = new Float32Array(8 * height * height);
  for (let row = 0; row < height; row++) {
    const fromTop = ((row + 0.5) * Math.PI) / height;
    const [ring, y] = [Math.sin(fromTop), Math.cos(fromTop)];
    for (let column = 0; column < 2 * height; column++) {
      const longitude = ((column + 0.5) / height - 1) * Math.PI;
      pixels.set(
        radiance([ring * Math.sin(longitude), y, -ring * Math.cos(longitude)]),
        4 * (2 * height * row + column),
      );
    }
  }
  return pixels;
}

export function panoramaScanlines(pixels: Float32Array): Scanlines {
  const height = Math.round(Math.sqrt(pixels.length / 8));
  const width = 2 * height;

  function* scanlines(): Generator<[number, Float32Array]> {
    const rgb = new Float32Array(3 * width);
    for (let row = 0, from = 0; row < height; row++) {
      for (let to = 0; to < rgb.length; from += 4) for (let c = 0; c < 3; c++) rgb[to++] = pixels[from + c];
      yield [row, rgb];
    }
  }
  return { width, height, isTransposed: false, scanlines };
}

/** `weight` is the fraction of the new pixel `to` that the old pixel `from` covers. */
interface Overlap {
  from: number;
  to: number;
  weight: number;
}

/** Averages by solid angle, which keeps the energy. Only one scanline of the file is held at a time. */
export function resamplePanorama(source: Scanlines, height: number): Float32Array {
  const columns = overlaps(source.width, 2 * height, (t) => t);
  const rows = overlaps(source.height, height, (t) => -Math.cos(Math.PI * t));
  const [along, across] = source.isTransposed ? [rows.flat(), columns] : [columns.flat(), rows];
  const [pixelStep, lineStep] = source.isTransposed ? [8 * height, 4] : [4, 8 * height];
  const line = new Float64Array(3 * (source.isTransposed ? height : 2 * height));
  const pixels = new Float32Array(8 * height * height);
  for (const [index, rgb] of source.scanlines()) {
    resampleLine(rgb, along, line);
    for (const { to, weight } of across[index]) {
      for (let i = 0, at = to * lineStep; i < line.length; i += 3, at += pixelStep) {
        for (let c = 0; c < 3; c++) pixels[at + c] += weight * Math.min(line[i + c], MAX_BRIGHTNESS);
      }
    }
  }
  return pixels;
}

function resampleLine(rgb: Float32Array, along: Overlap[], line: Float64Array): void {
  line.fill(0);
  for (const { from, to, weight } of along) {
    for (let c = 0; c < 3; c++) line[3 * to + c] += weight * rgb[3 * from + c];
  }
}

/** Lists the new pixels that each old pixel overlaps. `areaUpTo` is the cumulative area, for t in [0, 1]. */
function overlaps(oldCount: number, newCount: number, areaUpTo: (t: number) => number): Overlap[][] {
  return Array.from({ length: oldCount }, (_, from) => {
    const found: Overlap[] = [];
    for (let to = Math.floor((from * newCount) / oldCount); to * oldCount < (from + 1) * newCount; to++) {
      const [start, end] = [to / newCount, (to + 1) / newCount];
      const shared = areaUpTo(Math.min(end, (from + 1) / oldCount)) - areaUpTo(Math.max(start, from / oldCount));
      found.push({ from, to, weight: shared / (areaUpTo(end) - areaUpTo(start)) });
    }
    return found;
  });
}
