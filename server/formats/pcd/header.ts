/** The text lines that start a PCD file. */

import { cutOff, unreadable } from "../../parsing/problems.js";
import { keyword, Scanner } from "../../parsing/scanner.js";
import { quote } from "../../scene/errors.js";

const [LF, CR] = keyword("\n\r");
const ENCODINGS = ["ascii", "binary", "binary_compressed"] as const;
const MAX_VALUES = 1 << 16;
const KEYS = new Set(["FIELDS", "COLUMNS", "SIZE", "TYPE", "COUNT", "WIDTH", "HEIGHT", "POINTS"]);

type Getter = (view: DataView, at: number) => number;

/** By TYPE and SIZE. */
const GETTERS: Record<string, Getter | undefined> = {
  I1: (view, at) => view.getInt8(at),
  I2: (view, at) => view.getInt16(at, true),
  I4: (view, at) => view.getInt32(at, true),
  I8: (view, at) => view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true),
  U1: (view, at) => view.getUint8(at),
  U2: (view, at) => view.getUint16(at, true),
  U4: (view, at) => view.getUint32(at, true),
  U8: (view, at) => view.getUint32(at + 4, true) * 2 ** 32 + view.getUint32(at, true),
  F4: (view, at) => view.getFloat32(at, true),
  F8: (view, at) => view.getFloat64(at, true),
};

export interface Field {
  /** In lower case. */
  name: string;
  /** Such as "F4". */
  type: string;
  size: number;
  count: number;
  /** Where it starts in a point: in bytes, and among the numbers of a line of text. */
  offset: number;
  column: number;
}

export interface Header {
  fields: Field[];
  /** The size of a point: in bytes, and in the numbers of a line of text. */
  stride: number;
  columns: number;
  points: number;
  /** Whether the points are the pixels of an image. */
  isOrganised: boolean;
  encoding: (typeof ENCODINGS)[number];
  bodyStart: number;
}

export function readHeader(bytes: Uint8Array): Header {
  const text = new Scanner(bytes, true);
  const lines = new Map<string, string[]>();
  for (;;) {
    if (!text.hasWord()) throw cutOff('its header ends before the line "DATA"');
    const [word, ...words] = text.takeLine().replace(/#.*/, "").trim().split(/\s+/);
    const key = word.toUpperCase();
    if (KEYS.has(key)) lines.set(key, words);
    if (key !== "DATA") continue;
    const encoding = ENCODINGS.find((each) => each === words[0]?.toLowerCase());
    if (!encoding) throw unreadable(`DATA is ${quote(words.join(" "))}, and not one of ${ENCODINGS.join(", ")}.`);
    const isCrLf = bytes[text.position] === CR && bytes[text.position + 1] === LF;
    const bodyStart = Math.min(text.position + (isCrLf ? 2 : 1), bytes.length);
    return { ...readFields(lines, encoding), ...readCounts(lines), encoding, bodyStart };
  }
}

export function getterOf({ name, type }: Pick<Field, "name" | "type">): Getter {
  const getter = GETTERS[type];
  if (!getter) throw unreadable(`The field ${quote(name)} has the TYPE and SIZE ${quote(type)}, which PCD lacks.`);
  return getter;
}

function readFields(
  lines: Map<string, string[]>,
  encoding: Header["encoding"],
): Pick<Header, "fields" | "stride" | "columns"> {
  const names = lines.get("FIELDS") ?? lines.get("COLUMNS");
  if (!names) throw unreadable('The header lacks the line "FIELDS".');
  // Early versions have only the names, of floats.
  const listOf = (key: string, fallback: string): string[] => {
    const list = lines.get(key) ?? names.map(() => fallback);
    if (list.length === names.length) return list;
    throw unreadable(`The header has ${names.length} FIELDS, but ${list.length} values for ${key}.`);
  };
  const [sizes, types, counts] = [listOf("SIZE", "4"), listOf("TYPE", "F"), listOf("COUNT", "1")];
  const fields: Field[] = [];
  let [offset, column] = [0, 0];
  names.forEach((name, at) => {
    // Only plain binary stores the padding that "_" stands for.
    if (name === "_" && encoding !== "binary") return;
    const [size, count] = [whole("SIZE", sizes[at]), whole("COUNT", counts[at])];
    const type = types[at].toUpperCase() + size;
    if (count > 0) fields.push({ name: name.toLowerCase(), type, size, count, offset, column });
    offset += size * count;
    column += count;
  });
  if (column > MAX_VALUES) throw unreadable(`Each point has ${column} values, and at most ${MAX_VALUES} are read.`);
  return { fields, stride: offset, columns: column };
}

function readCounts(lines: Map<string, string[]>): Pick<Header, "points" | "isOrganised"> {
  const [width, height = 1, points] = ["WIDTH", "HEIGHT", "POINTS"].map((key) => {
    const words = lines.get(key);
    return words && whole(key, words[0]);
  });
  if (points === undefined && width === undefined) throw unreadable('The header lacks the line "POINTS".');
  return { points: points ?? (width ?? 0) * height, isOrganised: height > 1 && width !== 1 };
}

function whole(key: string, word = ""): number {
  if (/^\d{1,15}$/.test(word)) return Number(word);
  throw unreadable(`The header has ${quote(word)} for ${key}, where a whole number should be.`);
}
