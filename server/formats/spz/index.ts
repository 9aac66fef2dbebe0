/** Niantic's SPZ: Gaussian splats as arrays of small integers. */

import { gunzip } from "../../files/gzip.js";
import { allocateSplats, SH_C0, type SplatMesh, splatModel } from "../../mesh/splats.js";
import { Budget } from "../../parsing/budget.js";
import { dataView } from "../../parsing/bytes.js";
import { fromHalf } from "../../parsing/half.js";
import type { Limits } from "../../scene/limits.js";
import type { Model, ShDegree, UpAxis } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { type Container, openSpz } from "./container.js";

const byteTable = (value: (byte: number) => number) => Float32Array.from({ length: 256 }, (_, byte) => value(byte));
const COLORS = byteTable((byte) => 0.5 + (SH_C0 * (byte / 255 - 0.5)) / 0.15);
const OPACITIES = byteTable((byte) => byte / 255);
const SCALES = byteTable((byte) => Math.exp(byte / 16 - 10));
const HARMONICS = byteTable((byte) => (byte - 128) / 128);
/** A sign bit, and 9 bits of magnitude up to √½. */
const COMPONENTS = Float32Array.from(
  { length: 1024 },
  (_, bits) => ((bits >> 9 ? -1 : 1) * (bits & 511) * Math.SQRT1_2) / 511,
);

/** The type of SPZ_ADOBE_coordinate_system, and its values from 1: where +x, +y and +z point. */
const COORDINATE_SYSTEM = 0xadbe0003;
const SYSTEMS = "LDB RDB LUB RUB LDF RDF LUF RUF LFD RFD LFU RFU LBD RBD LBU RBU".split(" ");

export function readSpz(bytes: Uint8Array, limits: Limits, context: ReadContext): Model {
  const { mesh, upAxis, warnings } = decodeSpz(bytes, limits, context.budget ?? new Budget(limits));
  return splatModel(mesh, upAxis, warnings);
}

/** The bytes may still be gzipped, as they are inside a glTF. */
export function decodeSpz(
  bytes: Uint8Array,
  limits: Limits,
  budget: Budget,
): { mesh: SplatMesh; upAxis: UpAxis; warnings: string[] } {
  const content = gunzip(bytes);
  if (content !== bytes) budget.spend(content.length);
  const file = openSpz(content, limits, budget);
  const { count, version } = file;
  const none = new Uint8Array();
  const [centres = none, opacities = none, dc = none, scales = none, rotations = none, sh] = file.arrays;
  // The harmonics are used as they are, so none are allocated.
  const mesh = allocateSplats(count, 0, limits);
  const { positions, splats } = mesh;
  splats.isAntialiased = file.isAntialiased;
  if (version === 1) decodeHalves(centres, positions);
  else decodeFixedPoint(centres, 1 / 2 ** file.fractionBits, positions);
  decodeScales(scales, splats.scales);
  decodeColors(dc, opacities, splats.colors);
  (version < 3 ? decodeFirstThree : decodeSmallestThree)(rotations, splats.rotations);
  if (sh) {
    splats.shDegree = Math.min(file.shDegree, 3) as ShDegree;
    splats.sh = file.shDegree > 3 ? withoutDegree4(sh, count, budget) : sh;
    splats.shCodebook = HARMONICS;
  }
  const warnings = file.shDegree > 3 ? ["Spherical harmonics are drawn to degree 3, so degree 4 is left out."] : [];
  return { mesh, upAxis: upAxisOf(file), warnings };
}

function upAxisOf({ extensions }: Container): UpAxis {
  const [, y, z] = SYSTEMS[(extensions.get(COORDINATE_SYSTEM)?.[0] ?? 0) - 1] ?? "RUB";
  if (y === "U" || y === "D") return y === "U" ? "y" : "-y";
  return z === "U" ? "z" : "-z";
}

function decodeHalves(bytes: Uint8Array, out: Float32Array): void {
  for (let i = 0; i < out.length; i++) out[i] = fromHalf(bytes[2 * i] | (bytes[2 * i + 1] << 8));
}

/** Signed, in 24 bits. */
function decodeFixedPoint(bytes: Uint8Array, unit: number, out: Float32Array): void {
  for (let i = 0, at = 0; i < out.length; i++, at += 3) {
    out[i] = (((bytes[at] << 8) | (bytes[at + 1] << 16) | (bytes[at + 2] << 24)) >> 8) * unit;
  }
}

function decodeScales(bytes: Uint8Array, out: Float32Array): void {
  for (let i = 0; i < out.length; i++) out[i] = SCALES[bytes[i]];
}

function decodeColors(dc: Uint8Array, opacities: Uint8Array, out: Float32Array): void {
  for (let i = 0; i < opacities.length; i++) {
    out[4 * i] = COLORS[dc[3 * i]];
    out[4 * i + 1] = COLORS[dc[3 * i + 1]];
    out[4 * i + 2] = COLORS[dc[3 * i + 2]];
    out[4 * i + 3] = OPACITIES[opacities[i]];
  }
}

/** x, y and z of a unit quaternion whose w is not negative. */
function decodeFirstThree(bytes: Uint8Array, out: Float32Array): void {
  for (let at = 0, to = 0; to < out.length; at += 3, to += 4) {
    const x = bytes[at] / 127.5 - 1;
    const y = bytes[at + 1] / 127.5 - 1;
    const z = bytes[at + 2] / 127.5 - 1;
    out[to] = x;
    out[to + 1] = y;
    out[to + 2] = z;
    out[to + 3] = Math.sqrt(Math.max(0, 1 - x * x - y * y - z * z));
  }
}

/** From the high bit: 2 bits that name the largest of x, y, z and w, which is left out, and 10 for each other one. */
function decodeSmallestThree(bytes: Uint8Array, out: Float32Array): void {
  const view = dataView(bytes);
  for (let at = 0; at < out.length; at += 4) {
    const bits = view.getInt32(at, true);
    const largest = bits >>> 30;
    const a = COMPONENTS[(bits >> 20) & 1023];
    const b = COMPONENTS[(bits >> 10) & 1023];
    const c = COMPONENTS[bits & 1023];
    out[at + Number(largest <= 0)] = a;
    out[at + 1 + Number(largest <= 1)] = b;
    out[at + 2 + Number(largest <= 2)] = c;
    out[at + largest] = Math.sqrt(Math.max(0, 1 - a * a - b * b - c * c));
  }
}

function withoutDegree4(sh: Uint8Array, count: number, budget: Budget): Uint8Array {
  const [held, kept] = [3 * 24, 3 * 15];
  budget.spend(kept * count);
  const out = new Uint8Array(kept * count);
  for (let i = 0; i < count; i++) for (let k = 0; k < kept; k++) out[kept * i + k] = sh[held * i + k];
  return out;
}
