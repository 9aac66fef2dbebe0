/** A list of points has no signature, so it is known by the shape of its first lines. */

import { textHead } from "../../parsing/bytes.js";
import { NumberLines, type Separator } from "../../parsing/number-lines.js";
import { quote } from "../../scene/errors.js";
import { asciiCompatible } from "../../scene/text.js";

export const XYZ_EXTENSIONS = ["xyz", "pts", "xyzrgb", "xyzn", "xyzi"];
export const MAX_COLUMNS = 64;

const XYZ_NAME = new RegExp(`\\.(${XYZ_EXTENSIONS.join("|")})(\\.gz)?$`, "i");
/** The first wins a tie, so that "1,5 2,5 3,5" has decimal commas. */
const SEPARATORS: Separator[] = [";", "|", " ", ","];
const HEAD_BYTES = 1 << 16;
/** A title may come before the points, but not pages of other text. Comments do not count. */
const MAX_TITLE_LINES = 40;
const SURVEYED_ROWS = 64;
/** Without a name or a header to go by, fewer rows of numbers could be anything. */
const MIN_ROWS = 3;

/** Patterns for the names of columns, in lower case and without units or punctuation. */
const ROLES = {
  x: /^((pos|position|point|points|coord|coordinate|local|global)?x(coord|coordinate|pos|m|mm)?|points0|east|easting)$/,
  y: /^((pos|position|point|points|coord|coordinate|local|global)?y(coord|coordinate|pos|m|mm)?|points1|north|northing)$/,
  z: /^((pos|position|point|points|coord|coordinate|local|global)?z(coord|coordinate|pos|m|mm)?|points2)$/,
  height: /^(h|height|elev|elevation|alt|altitude|depth)$/,
  longitude: /^(lon|long|lng|longitude)$/,
  red: /^((colou?r|diffuse)?(r|red)f?|(rgb|colou?rs?)0)$/,
  green: /^((colou?r|diffuse)?(g|green)f?|(rgb|colou?rs?)1)$/,
  blue: /^((colou?r|diffuse)?(b|blue)f?|(rgb|colou?rs?)2)$/,
  nx: /^(nx|norm(al)?x|xnormal|normals0)$/,
  ny: /^(ny|norm(al)?y|ynormal|normals1)$/,
  nz: /^(nz|norm(al)?z|znormal|normals2)$/,
  intensity: /^(i|(scalar)?(intensity|reflectance|reflectivity|amplitude)|scalarfield)$/,
};

/** The column of each thing that a header names. */
export type Named = Partial<Record<keyof typeof ROLES, number>>;

export interface Table {
  separator: Separator;
  /** Where the first row starts. */
  start: number;
  /** How many of the first lines after that are rows, and how many are not. */
  rows: number;
  others: number;
  /** A number that stands alone before the rows, as in PTS. */
  count?: number;
  /** The line before the rows, if it is nearly all numbers. It may be a damaged point. */
  nearRow?: string;
  /** From a header that names x, y and z. */
  named?: Named;
  /** A header that does not. */
  otherHeader?: string;
}

export function resemblesXyz(bytes: Uint8Array, name: string): boolean {
  if (textHead(bytes) === undefined) return false;
  if (XYZ_NAME.test(name)) return true;
  const table = surveyHead(bytes);
  if (!table || table.otherHeader) return false;
  return (
    table.named !== undefined ||
    (table.rows >= Math.min(table.count || MIN_ROWS, MIN_ROWS) && table.others <= table.rows / 4)
  );
}

/** What a refusal calls a table of numbers that is not taken for points. */
export function describeTable(bytes: Uint8Array): string | undefined {
  const header = surveyHead(bytes)?.otherHeader;
  const advice = "for a point cloud, name three of its columns x, y and z";
  return header && `a table with the header ${quote(header.slice(0, 80))} (${advice})`;
}

/** Finds the separator that gives the most rows. `text` has one byte for each ASCII character. */
export function surveyTable(text: Uint8Array): Table | undefined {
  const tables = SEPARATORS.flatMap((separator) => surveyWith(text, separator) ?? []);
  return tables.length > 0 ? tables.reduce((best, table) => (table.rows > best.rows ? table : best)) : undefined;
}

function surveyHead(bytes: Uint8Array): Table | undefined {
  return surveyTable(asciiCompatible(bytes.subarray(0, HEAD_BYTES)));
}

function surveyWith(text: Uint8Array, separator: Separator): Table | undefined {
  const lines = new NumberLines(text.subarray(0, HEAD_BYTES), separator, MAX_COLUMNS);
  const before: string[] = [];
  let count: number | undefined;
  let nearRow: string | undefined;
  let titleLines = 0;
  for (;;) {
    if (!lines.next() || titleLines > MAX_TITLE_LINES) return undefined;
    if (isRow(lines) && (lines.textCount === 0 || isLikeNext(lines))) break;
    if (lines.count > 0) titleLines++;
    if (isCount(lines)) count = lines.values[0];
    else before.push(lines.text());
    nearRow = lines.countNumbers() >= Math.max(2, lines.count - 1) ? lines.text() : undefined;
  }
  const { start, count: width } = lines;
  let [rows, others] = [1, 0];
  while (rows + others < SURVEYED_ROWS && lines.next()) {
    if (isRow(lines)) rows++;
    else if (lines.textCount + lines.countNumbers() > 0 && !isCount(lines)) others++;
  }
  return { separator, start, rows, others, count, nearRow, ...readHeader(before, separator, width) };
}

/** Three numbers side by side, and few words: a point may have a label and a description, but is no sentence. */
function isRow(lines: NumberLines): boolean {
  const { values, count, textCount, firstText } = lines;
  if (count < 3 || count > MAX_COLUMNS) return false;
  if (textCount === 0) return lines.countNumbers() >= 3 || /nan/i.test(lines.text());
  if (firstText >= 3) return true;
  const isNumber = (at: number): boolean => at < count && !Number.isNaN(values[at]);
  return [1, 2, 3].some((at) => isNumber(at) && isNumber(at + 1) && isNumber(at + 2));
}

/** Tells a labelled point from a title with numbers in it. It leaves `lines` where it was. */
function isLikeNext(lines: NumberLines): boolean {
  const { start, firstText } = lines;
  const isAlike = !lines.next() || firstText >= 3 || lines.firstText === firstText;
  lines.position = start;
  lines.next();
  return isAlike;
}

/** A spreadsheet pads a count with empty fields. */
export function isCount({ values, count, textCount }: NumberLines): boolean {
  if (count === 0 || textCount > 0 || !Number.isInteger(values[0]) || values[0] < 0) return false;
  return values.subarray(1, count).every(Number.isNaN);
}

/** The header is the last line before the rows that names x, y and z. Units or a rule may follow it. */
function readHeader(before: string[], separator: Separator, width: number): Pick<Table, "named" | "otherHeader"> {
  for (const line of before.slice(-4).reverse()) {
    const bare = line.replace(/\([^()]*\)|\[[^[\]]*\]/g, (group) => (group.length > 8 ? group : ""));
    const list = bare.replace(/^[#%/\s]*((columns?|fields?|format)\s*[:=]?\s)?/i, "");
    const splits = [separator === " " ? /[,;\t]/ : separator, /\s+/].map((mark) => list.trim().split(mark));
    const isWide = (names: string[]): boolean => names.length === width || names.filter(Boolean).length === width;
    // A comment such as "the x y z of each point" names no columns.
    const fitting = splits.filter(
      (names, at) => isWide(names) || (at === 0 && separator !== " ") || /^x$/i.test(names[0]),
    );
    const named = fitting.map(nameColumns).find(Boolean);
    if (named) return { named };
  }
  const last = before.at(-1) ?? "";
  const names = last.split(separator === " " ? "\t" : separator).filter((name) => /\p{L}/u.test(name));
  return names.length >= Math.max(3, width - 1) && !/^[#%/]/.test(last) ? { otherHeader: last } : {};
}

function nameColumns(names: string[]): Named | undefined {
  const plain = names.map((name) => name.toLowerCase().replace(/[([].*|[^a-z\d]/g, ""));
  const named: Named = {};
  for (const [role, pattern] of Object.entries(ROLES)) {
    const column = plain.findIndex((name) => pattern.test(name));
    if (column >= 0 && column < MAX_COLUMNS) named[role as keyof Named] = column;
  }
  named.z ??= named.height;
  const hasPlace = (named.x !== undefined && named.y !== undefined) || named.longitude !== undefined;
  return hasPlace && named.z !== undefined ? named : undefined;
}
