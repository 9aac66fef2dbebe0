/** Says what each column of a list of points holds: by its header, or else by its values. */

import { NumberLines } from "../../parsing/number-lines.js";
import { RequestError } from "../../scene/errors.js";
import { advisory } from "../../scene/warnings.js";
import { MAX_COLUMNS, type Named, type Table } from "./detect.js";

type Triple = [number, number, number];

export interface Columns {
  position: Triple;
  color?: Triple;
  normal?: Triple;
  intensity?: number;
}

/** The first rows of a scan may be all black or all flat, so rows are sampled from many places. */
const [PLACES, ROWS_A_PLACE, PLACE_BYTES] = [64, 16, 1 << 14];
/** Classes and numbers of returns are at most this, and a colour's channels seldom are. */
const MAX_CODE = 18;

export function namedColumns(named: Named): Columns {
  const triple = (...columns: (number | undefined)[]) =>
    columns.includes(undefined) ? undefined : (columns as Triple);
  const position = triple(named.x, named.y, named.z);
  if (!position) {
    throw new RequestError(
      "unreadable_model",
      "The points are in degrees of longitude and latitude. Export them in a projected system, such as UTM.",
    );
  }
  const [color, normal] = [triple(named.red, named.green, named.blue), triple(named.nx, named.ny, named.nz)];
  return { position, color, normal, intensity: named.intensity };
}

/** `text` starts with a row, and only rows that are as wide as it are looked at. */
export function guessColumns(text: Uint8Array, table: Table, name: string, warnings: string[]): Columns {
  const sample = sampleColumns(text, table);
  let first = sample.findIndex((_, at) => at + 2 < sample.length && sample.slice(at, at + 3).every(hasValues));
  if (first === 0 && isNumbering(sample)) {
    first = 1;
    warnings.push(
      advisory('The first column is taken for the points\' numbers. A header such as "id x y z" settles it.'),
    );
  }
  const position = tripleAt(Math.max(first, 0));
  let free = [...sample.keys()].filter((at) => at > position[2] && hasValues(sample[at]));
  const triplesOf = (test: (channels: number[][]) => boolean): Triple[] =>
    free
      .map(tripleAt)
      .filter((triple) => triple.every((at) => free.includes(at)) && test(triple.map((at) => sample[at])));

  // Pure red is of unit length too.
  const isOnlyColor = free.length === 3 && /\.xyzrgb$/i.test(name);
  const normals = isOnlyColor ? [] : triplesOf(areNormals);
  // Normals come last, or straight after the position.
  const normal =
    free.length > 6 || normals.length < 2 ? normals.at(-1) : normals.find((each) => (each[0] - free[0]) % 3 === 0);
  free = free.filter((at) => !normal?.includes(at));
  const bytes = triplesOf(areColorLevels);
  const colors = bytes.length > 0 ? bytes : triplesOf((channels) => channels.flat().every(isFraction));
  const isPts = free.length === 4 && (table.count !== undefined || /\.pts$/i.test(name));
  const color = chooseColor(colors, sample, isPts);
  return { position, color, normal, intensity: free.find((at) => !color?.includes(at)) };
}

/** The values of each column, in some of the rows. */
function sampleColumns(text: Uint8Array, { separator }: Table): number[][] {
  let columns: number[][] | undefined;
  const step = Math.max(PLACE_BYTES, Math.ceil(text.length / PLACES));
  // A short file is looked at whole.
  const rows = step === PLACE_BYTES ? Infinity : ROWS_A_PLACE;
  for (let offset = 0; offset < text.length; offset += step) {
    const lines = new NumberLines(text.subarray(offset, offset + PLACE_BYTES), separator, MAX_COLUMNS);
    if (offset > 0) lines.seek(0);
    for (let row = 0; row < rows && lines.next(); row++) {
      if (lines.isUnfinished && offset + PLACE_BYTES < text.length) break;
      columns ??= Array.from({ length: Math.min(lines.count, MAX_COLUMNS) }, () => []);
      if (lines.count !== columns.length) continue;
      for (const [at, column] of columns.entries()) column.push(lines.values[at]);
    }
  }
  return columns ?? [];
}

function tripleAt(first: number): Triple {
  return [first, first + 1, first + 2];
}

function hasValues(column: number[]): boolean {
  return column.some(Number.isFinite);
}

/** Surveyors number their points. The x of a grid counts up too, but then repeats, or has a whole y beside it. */
function isNumbering([numbers, ...rest]: number[][]): boolean {
  const rises = numbers.every((value, row) => Number.isInteger(value) && (row === 0 || value > numbers[row - 1]));
  const isMeasured = (column: number[]) => column.some((value) => value % 1);
  return rises && numbers.length > 2 && rest.length >= 3 && isMeasured(rest[0]) && hasValues(rest[2]);
}

function areNormals([xs, ys, zs]: number[][]): boolean {
  const lengths = xs.map((x, row) => Math.hypot(x, ys[row], zs[row])).filter((length) => length > 0);
  return lengths.length > 0 && lengths.filter((length) => Math.abs(length - 1) < 0.02).length >= 0.95 * lengths.length;
}

/** Whole numbers of 8 or 16 bits. */
function areColorLevels(channels: number[][]): boolean {
  const isLevel = (value: number) => Number.isNaN(value) || (value & 0xffff) === value;
  if (!channels.flat().every(isLevel)) return false;
  const peaks = channels.map((channel) => channel.reduce((most, value) => Math.max(most, value || 0), 0));
  const [, middle, most] = peaks.sort((a, b) => a - b);
  // An intensity beside two codes, or of more bits than the two beside it, is no channel.
  return most > MAX_CODE && (middle === 0 || (middle > MAX_CODE && (most <= 255 || middle > 255)));
}

function isFraction(value: number): boolean {
  return !(value < 0 || value > 1.01);
}

/** PTS puts the intensity first. Other files put it on either side, and a real colour's channels are more alike. */
function chooseColor(triples: Triple[], sample: number[][], isPts: boolean): Triple | undefined {
  const [first, second] = triples;
  if (second?.[0] !== first?.[1]) return first;
  if (isPts) return second;
  const isConstant = (at: number) => sample[at].every((value) => value === sample[at][0]);
  if (!first || isConstant(second[2])) return first;
  const gap = (a: number, b: number) =>
    sample[a].reduce((sum, value, row) => sum + (Math.abs(value - sample[b][row]) || 0), 0);
  return isConstant(first[0]) || gap(second[2], second[1]) < gap(first[0], first[1]) ? second : first;
}
