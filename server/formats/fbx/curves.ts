/** Animation curves. A key's attributes describe the span from it to the next key, and runs of keys share them. */

import type { Document } from "./document.js";
import type { FbxRecord, NumberArray } from "./record.js";

/** Bits of `KeyAttrFlags`. */
const [CONSTANT, CUBIC, CONSTANT_NEXT, USER_TANGENT] = [0x2, 0x8, 0x100, 0x400];
const [WEIGHTED_RIGHT, WEIGHTED_NEXT_LEFT] = [0x1000000, 0x2000000];
const DEFAULT_WEIGHT = 1 / 3;
const WEIGHT_STEPS = 10_000;
/** From this version, text holds the bits of `KeyAttrDataFloat` as integers. */
const FIRST_VERSION_WITH_BITS = 7200;
const BISECTIONS = 40;

/** Before the first key and after the last, the value is held. Undefined if there are no keys. */
export function sampleCurve(document: Document, curve: FbxRecord, time: number): number | undefined {
  const ticks = document.array(curve, "KeyTime");
  const values = document.array(curve, "KeyValueFloat");
  const last = Math.min(ticks.length, values.length) - 1;
  if (last < 0) return undefined;
  const timeOf = (key: number): number => ticks[key] / document.ticksPerSecond;
  let key = 0;
  while (key < last && timeOf(key + 1) <= time) key++;
  if (key === last || time <= timeOf(key)) return values[key];

  const [runs, allFlags] = [document.array(curve, "KeyAttrRefCount"), document.array(curve, "KeyAttrFlags")];
  const run = runOf(runs, key);
  const flags = allFlags[run];
  const [from, to, span] = [values[key], values[key + 1], timeOf(key + 1) - timeOf(key)];
  const share = (time - timeOf(key)) / span;
  if (flags & CONSTANT) return flags & CONSTANT_NEXT ? to : from;
  if (!(flags & CUBIC)) return from + share * (to - from);

  /** That of the chord between a key's neighbours, flattened so that the curve does not overshoot them. */
  const autoSlope = (at: number): number => {
    const chord = (a: number, b: number): number => (values[b] - values[a]) / (timeOf(b) - timeOf(a));
    const [before, across, after] = [chord(at - 1, at), chord(at - 1, at + 1), chord(at, at + 1)];
    if (!(before * after > 0)) return 0;
    return Math.sign(across) * Math.min(Math.abs(across), 3 * Math.abs(before), 3 * Math.abs(after));
  };
  const isAuto = (keyFlags: number): boolean => (keyFlags & (CUBIC | USER_TANGENT)) === CUBIC;
  const data = readFloats(document, curve).slice(4 * run, 4 * run + 4);
  const leaving = isAuto(flags) ? autoSlope(key) : (data[0] ?? 0);
  const arriving = isAuto(allFlags[runOf(runs, key + 1)]) ? autoSlope(key + 1) : (data[1] ?? 0);
  // The third float's bits hold both weights, in 16 bits each.
  const weights = new Uint32Array(data.buffer)[2];
  const right = flags & WEIGHTED_RIGHT ? (weights & 0xffff) / WEIGHT_STEPS : DEFAULT_WEIGHT;
  const left = flags & WEIGHTED_NEXT_LEFT ? (weights >>> 16) / WEIGHT_STEPS : DEFAULT_WEIGHT;
  let t = 0.5;
  for (let step = 2; step < BISECTIONS; step++) t += (bezier(0, right, 1 - left, 1, t) < share ? 1 : -1) / 2 ** step;
  return bezier(from, from + leaving * right * span, to - arriving * left * span, to, t);
}

function runOf(runs: NumberArray, key: number): number {
  let run = 0;
  for (let end = runs[0]; end <= key && run < runs.length - 1; ) end += runs[++run];
  return run;
}

function readFloats(document: Document, curve: FbxRecord): Float32Array {
  const data = document.array(curve, "KeyAttrDataFloat");
  if (data instanceof Float32Array) return data;
  const isBits = document.version >= FIRST_VERSION_WITH_BITS;
  return isBits ? new Float32Array(new Int32Array(data).buffer) : new Float32Array(data);
}

function bezier(a: number, b: number, c: number, d: number, t: number): number {
  const s = 1 - t;
  return s * s * s * a + 3 * s * t * (s * b + t * c) + t * t * t * d;
}
