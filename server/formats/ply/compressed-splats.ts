/**
 * PlayCanvas's compressed splats. A row of `chunk` has the ranges of 256 vertices, whose words hold fractions of them:
 *
 *     packed_position, packed_scale   | x: 11 | y: 10 | z: 11 |            the scales are logarithms
 *     packed_rotation                 | largest: 2 | 10 | 10 | 10 |        the other three of w, x, y, z
 *     packed_color                    | r: 8 | g: 8 | b: 8 | opacity: 8 |
 *
 * An element `sh` may follow, with a byte for each coefficient.
 */

import { allocateSplats, checkSplats, SPLAT_MATERIAL, type SplatMesh } from "../../mesh/splats.js";
import { exponentiate } from "../../parsing/exponential.js";
import { unreadable } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { IDENTITY } from "../../scene/matrix.js";
import { claimMemory } from "../../scene/memory.js";
import type { Part } from "../../scene/model.js";
import type { Body } from "./body.js";
import { Columns } from "./columns.js";
import { findHarmonics } from "./harmonics.js";
import { type Element, findScalar, type Property } from "./header.js";

const CHUNK_SPLATS = 256;
const PACKED_NAMES = ["packed_position", "packed_scale", "packed_rotation", "packed_color"];
const [POSITION, SCALE, ROTATION, COLOR] = PACKED_NAMES.keys();
const SH_CODEBOOK = Float32Array.from({ length: 256 }, (_, byte) => (byte + 0.5) / 32 - 4);

/** For each chunk, three minima and then three maxima. */
type Ranges = Record<"positions" | "scales" | "colors", Float32Array>;

export function hasPackedSplats(vertex: Element): boolean {
  return findScalar(vertex, PACKED_NAMES[POSITION]) !== undefined;
}

export function readCompressedSplats(body: Body, elements: Element[], vertex: Element, limits: Limits): Part {
  const [chunk, sh] = ["chunk", "sh"].map((wanted) => elements.find(({ name }) => name === wanted));
  const chunks = Math.ceil(vertex.count / CHUNK_SPLATS);
  if (!chunk || chunk.count < chunks) {
    throw unreadable(
      `${vertex.count} compressed splats need ${chunks} of "chunk", and there are ${chunk?.count ?? 0}.`,
    );
  }
  if (sh && sh.count !== vertex.count) throw unreadable(`There are ${vertex.count} splats, but ${sh.count} of "sh".`);
  const used = sh ? [chunk, vertex, sh] : [chunk, vertex];
  body.checkRoom(...used);
  checkSplats(vertex.count, limits);

  const harmonics = sh && findHarmonics(sh, body.warnings);
  const mesh = allocateSplats(vertex.count, harmonics?.degree ?? 0, limits, SH_CODEBOOK);
  const plans = used.map((element) => new Columns(element));
  const ranges = addRanges(plans[0]);
  claimMemory(4 * PACKED_NAMES.length * vertex.count);
  const words = plans[1].add(required(vertex, PACKED_NAMES), Uint32Array);
  if (harmonics && mesh.splats.sh) plans[2].fill(mesh.splats.sh, harmonics.properties);
  for (const element of elements.slice(0, elements.findLastIndex((each) => used.includes(each)) + 1)) {
    body.checkRoom(element);
    body.read(element, plans[used.indexOf(element)] ?? new Columns(element));
  }
  const signed = new Int32Array(words.buffer);
  for (let at = 0; at < chunks; at++) unpackChunk(at, signed, ranges, mesh);
  exponentiate(mesh.splats.scales);
  return { mesh, material: SPLAT_MATERIAL, matrix: IDENTITY };
}

function addRanges(plan: Columns): Ranges {
  const names = (...parts: string[]) => ["min", "max"].flatMap((end) => parts.map((part) => `${end}_${part}`));
  const add = (...parts: string[]) => plan.add(required(plan.element, names(...parts)), Float32Array);
  // Older files have no range of colours, which then run from 0 to 1.
  const unitRanges = () => new Float32Array(6 * plan.element.count).map((_, at) => (at % 6 < 3 ? 0 : 1));
  return {
    positions: add("x", "y", "z"),
    scales: add("scale_x", "scale_y", "scale_z"),
    colors: plan.addFloats([names("r", "g", "b")]) ?? unitRanges(),
  };
}

function required(element: Element, names: string[]): Property[] {
  return names.map((name) => {
    const property = findScalar(element, name);
    if (!property) throw unreadable(`Compressed splats need the property "${name}" of ${quote(element.name)}.`);
    return property;
  });
}

function unpackChunk(chunk: number, words: Int32Array, ranges: Ranges, { positions, splats }: SplatMesh): void {
  const first = chunk * CHUNK_SPLATS;
  const end = Math.min(first + CHUNK_SPLATS, positions.length / 3);
  unpackVectors(words, POSITION, first, end, ranges.positions, 6 * chunk, positions);
  unpackVectors(words, SCALE, first, end, ranges.scales, 6 * chunk, splats.scales);
  unpackRotations(words, first, end, splats.rotations);
  unpackColors(words, first, end, ranges.colors, 6 * chunk, splats.colors);
}

function unpackVectors(
  words: Int32Array,
  field: number,
  first: number,
  end: number,
  ranges: Float32Array,
  range: number,
  vectors: Float32Array,
): void {
  const minX = ranges[range];
  const minY = ranges[range + 1];
  const minZ = ranges[range + 2];
  const stepX = (ranges[range + 3] - minX) / 2047;
  const stepY = (ranges[range + 4] - minY) / 1023;
  const stepZ = (ranges[range + 5] - minZ) / 2047;
  for (let splat = first; splat < end; splat++) {
    const word = words[4 * splat + field];
    vectors[3 * splat] = minX + stepX * (word >>> 21);
    vectors[3 * splat + 1] = minY + stepY * ((word >>> 11) & 1023);
    vectors[3 * splat + 2] = minZ + stepZ * (word & 2047);
  }
}

function unpackRotations(words: Int32Array, first: number, end: number, rotations: Float32Array): void {
  const step = Math.SQRT2 / 1023;
  for (let splat = first; splat < end; splat++) {
    const word = words[4 * splat + ROTATION];
    const a = step * ((word >>> 20) & 1023) - Math.SQRT1_2;
    const b = step * ((word >>> 10) & 1023) - Math.SQRT1_2;
    const c = step * (word & 1023) - Math.SQRT1_2;
    // The file counts w, x, y, z from 0, so its part p has the place (p + 3) mod 4.
    const largest = word >>> 30;
    const at = 4 * splat;
    rotations[at + ((largest + 3) & 3)] = Math.sqrt(Math.max(0, 1 - a * a - b * b - c * c));
    rotations[at + ((3 + Number(largest <= 0)) & 3)] = a;
    rotations[at + Number(largest <= 1)] = b;
    rotations[at + 1 + Number(largest <= 2)] = c;
  }
}

function unpackColors(
  words: Int32Array,
  first: number,
  end: number,
  ranges: Float32Array,
  range: number,
  colors: Float32Array,
): void {
  for (let channel = 0; channel < 4; channel++) {
    const min = channel < 3 ? ranges[range + channel] : 0;
    const step = (channel < 3 ? ranges[range + 3 + channel] - min : 1) / 255;
    const shift = 24 - 8 * channel;
    for (let splat = first; splat < end; splat++) {
      colors[4 * splat + channel] = min + step * ((words[4 * splat + COLOR] >>> shift) & 255);
    }
  }
}
