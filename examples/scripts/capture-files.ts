/** Writers of SPZ and LAS, for the examples and the benchmarks. */

import { gzipSync } from "node:zlib";
import { SH_C0 } from "../../server/mesh/splats.js";
import type { Vec3 } from "../../server/scene/model.js";

export interface Splat {
  centre: Vec3;
  scales: Vec3;
  /** Where its third axis points. */
  normal: Vec3;
  /** sRGB, from 0 to 1. */
  color: Vec3;
  opacity: number;
  /** By coefficient, and then channel. */
  sh?: number[];
}

export interface Point {
  /** In metres east, north and up from `ORIGIN`. */
  position: Vec3;
  /** sRGB, from 0 to 1. */
  color?: Vec3;
  /** From 0 to 1. */
  intensity?: number;
}

const FRACTION_BITS = 12;
/** Map coordinates, as a survey has. */
const ORIGIN = [480_000, 5_620_000, 0];
const LAS_HEADER_BYTES = 227;
const LAS_UNIT = 0.001;

/** Version 2, at one of zlib's levels. */
export function toSpz(count: number, splatAt: (index: number) => Splat, degree = 0, level = 9): Uint8Array {
  const widths = [9, 1, 3, 3, 3, 3 * degree * (degree + 2)];
  const [centres, opacities, dc, scales, rotations, sh] = widths.map((width) => new Uint8ClampedArray(width * count));
  for (let i = 0; i < count; i++) {
    const splat = splatAt(i);
    // Half a turn about the bisector of z and the normal takes one to the other.
    const bisector = [splat.normal[0], splat.normal[1], splat.normal[2] + 1];
    const length = Math.sqrt(2 * bisector[2]) || 1;
    opacities[i] = 255 * splat.opacity;
    for (let k = 0, at = 3 * i; k < 3; k++, at++) {
      const fixed = Math.round(splat.centre[k] * 2 ** FRACTION_BITS);
      for (let byte = 0; byte < 3; byte++) centres[3 * at + byte] = (fixed >> (8 * byte)) & 255;
      dc[at] = 255 * (0.5 + (0.15 * (splat.color[k] - 0.5)) / SH_C0);
      scales[at] = 16 * (Math.log(splat.scales[k]) + 10);
      rotations[at] = 127.5 * (1 + bisector[k] / length);
    }
    for (let k = 0; k < widths[5]; k++) sh[widths[5] * i + k] = 128 + 128 * (splat.sh?.[k] ?? 0);
  }
  const header = Buffer.from(`NGSP${"\0".repeat(12)}`);
  header.writeUInt32LE(2, 4);
  header.writeUInt32LE(count, 8);
  header.set([degree, FRACTION_BITS], 12);
  const arrays = [centres, opacities, dc, scales, rotations, sh].map(({ buffer }) => Buffer.from(buffer));
  return gzipSync(Buffer.concat([header, ...arrays]), { level });
}

/** LAS 1.2, in point format 2 if it has colours, and otherwise 0. */
export function toLas(count: number, pointAt: (index: number) => Point, hasColors = false): Uint8Array {
  const size = hasColors ? 26 : 20;
  const file = Buffer.alloc(LAS_HEADER_BYTES + size * count);
  const view = new DataView(file.buffer, file.byteOffset);
  const [min, max] = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
  for (let i = 0, at = LAS_HEADER_BYTES; i < count; i++, at += size) {
    const { position, color, intensity = 0 } = pointAt(i);
    for (let k = 0; k < 3; k++) {
      const units = Math.round(position[k] / LAS_UNIT);
      view.setInt32(at + 4 * k, units, true);
      min[k] = Math.min(min[k], units);
      max[k] = Math.max(max[k], units);
      if (hasColors && color) view.setUint16(at + 20 + 2 * k, 257 * Math.round(255 * color[k]), true);
    }
    view.setUint16(at + 12, 257 * Math.round(255 * intensity), true);
  }
  file.write("LASF");
  file.set([1, 2], 24);
  file.writeUInt16LE(LAS_HEADER_BYTES, 94);
  file.writeUInt32LE(LAS_HEADER_BYTES, 96);
  file.set([hasColors ? 2 : 0, size], 104);
  file.writeUInt32LE(count, 107);
  ORIGIN.forEach((offset, k) => {
    file.writeDoubleLE(LAS_UNIT, 131 + 8 * k);
    file.writeDoubleLE(offset, 155 + 8 * k);
    file.writeDoubleLE(offset + LAS_UNIT * max[k], 179 + 16 * k);
    file.writeDoubleLE(offset + LAS_UNIT * min[k], 187 + 16 * k);
  });
  return file;
}

/** Point `index` of a sequence that fills the unit square evenly, by the powers of the plastic number. */
export function scattered(index: number): [number, number] {
  const [u, v] = [0.5 + index * 0.7548776662466927, 0.5 + index * 0.5698402909980532];
  return [u - Math.floor(u), v - Math.floor(v)];
}
