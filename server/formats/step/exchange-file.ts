/** The syntax of ISO 10303-21. Records are indexed in one pass, and each is parsed only when it is asked for. */

import { constants } from "node:buffer";
import { append } from "../../files/side-files.js";
import { cached } from "../../parsing/cached.js";
import { checkCount, cutOff, unreadable } from "../../parsing/problems.js";
import { decodeText } from "../../scene/text.js";

const MAX_ENTITIES = 10_000_000;
const MAX_LIST_DEPTH = 32;
const ADVICE = "Send a smaller model, or export it as a mesh.";

/** A string keeps its quotes, an enumeration its dots, and a reference its "#". A typed value is a list of one. */
export type Value = number | string | Value[];

const STRING_OR_COMMENT = /'[^']*'|\/\*.*?(?:\*\/|$)/gs;
const TOKEN = /(?:'[^']*')+|[(),]|[^(),']+/g;

export class ExchangeFile {
  /** By reference, such as "#12". Each is in upper case, with no spaces, and with strings replaced by their numbers. */
  private readonly records = new Map<string, string>();
  private readonly strings: string[] = [];
  private readonly byType = new Map<string, string[]>();
  private readonly complexTypes = new Map<string, string[]>();

  constructor(bytes: Uint8Array) {
    checkCount(bytes.length, constants.MAX_STRING_LENGTH, "bytes of STEP text", ADVICE);
    const text = decodeText(bytes)
      .replace(STRING_OR_COMMENT, (match) => (match[0] === "'" ? `'${this.strings.push(match.slice(1, -1)) - 1}'` : ""))
      .replace(/\s+/g, "")
      .toUpperCase();
    const dataAt = text.search(/;DATA[;(]/);
    if (dataAt < 0 || !text.includes(";ENDSEC;", dataAt)) throw cutOff("its DATA section does not end");
    for (let at = dataAt + 1, end = text.indexOf(";", at); end >= 0; at = end + 1, end = text.indexOf(";", at)) {
      if (text[at] === "#") this.add(text.slice(at, end));
    }
  }

  /** The entities of the given types, each type in the file's order. */
  all(...types: string[]): string[] {
    return types.flatMap((type) => this.byType.get(type) ?? []);
  }

  /** A complex entity has several types, and a missing one has none. */
  types(entity: Value | undefined): string[] {
    const record = this.record(entity);
    if (!record) return [];
    return this.complexTypes.get(entity as string) ?? [record.slice(0, record.indexOf("("))];
  }

  is(entity: Value | undefined, pattern: RegExp): boolean {
    return this.types(entity).some((type) => pattern.test(type));
  }

  /** A simple entity's attributes. Of a complex entity, those that its type `part` declares. */
  fields(entity: Value | undefined, part = ""): Value[] {
    const record = this.record(entity);
    if (!record) return [];
    if (record[0] !== "(") return parseList(record, record.indexOf("("), entity);
    const start = Math.max(record.indexOf(`(${part}(`), record.indexOf(`)${part}(`));
    return part && start >= 0 ? parseList(record, start + part.length + 1, entity) : [];
  }

  references(entity: Value | undefined): string[] {
    return this.record(entity)?.match(/#\d+/g) ?? [];
  }

  record(entity: Value | undefined): string | undefined {
    return typeof entity === "string" ? this.records.get(entity) : undefined;
  }

  /** The text of a string value, with its escapes undone. */
  text(value: Value | undefined): string {
    if (Array.isArray(value)) return this.text(value[0]);
    if (typeof value !== "string" || value[0] !== "'") return "";
    const pieces = (value.match(/\d+/g) ?? []).map((index) => this.strings[Number(index)]);
    return decodeEscapes(pieces.join("'").replace(/[\r\n]/g, ""));
  }

  /** `roots` and all that they refer to, directly or not. `enters` may keep the search out of an entity. */
  closure(roots: string[], enters: (entity: string) => boolean = () => true): Set<string> {
    const found = new Set(roots);
    for (const entity of found) if (enters(entity)) for (const next of this.references(entity)) found.add(next);
    return found;
  }

  private add(statement: string): void {
    const equals = statement.indexOf("=");
    const entity = withoutLeadingZeros(statement.slice(0, equals));
    const record = withoutLeadingZeros(statement.slice(equals + 1));
    if (!/^#\d+$/.test(entity) || !record.includes("(") || this.records.has(entity)) return;
    this.records.set(entity, record);
    checkCount(this.records.size, MAX_ENTITIES, "STEP entities", ADVICE);
    if (record[0] === "(") {
      const types = cached(this.complexTypes, entity, () => record.match(/(?<=[()])[A-Z]\w*(?=\()/g) ?? []);
      for (const type of new Set(types)) append(this.byType, type, entity);
    } else append(this.byType, record.slice(0, record.indexOf("(")), entity);
  }
}

export function list(value: Value | undefined): Value[] {
  return Array.isArray(value) ? value : [];
}

/** The references in a list. */
export function entities(value: Value | undefined): string[] {
  return list(value).filter((each): each is string => typeof each === "string" && each[0] === "#");
}

/** A plain or typed number, or `fallback`. */
export function real(value: Value | undefined, fallback = 0): number {
  const number = Array.isArray(value) ? value[0] : value;
  return typeof number === "number" && Number.isFinite(number) ? number : fallback;
}

function withoutLeadingZeros(text: string): string {
  return text.includes("#0") ? text.replace(/#0+(?=\d)/g, "#") : text;
}

function parseList(record: string, start: number, entity: Value | undefined): Value[] {
  const open: Value[][] = [];
  TOKEN.lastIndex = start;
  for (let match = TOKEN.exec(record); match && open.length <= MAX_LIST_DEPTH; match = TOKEN.exec(record)) {
    const [token] = match;
    if (token === "(") open.push([]);
    else if (token === ")") {
      const closed = open.pop() ?? [];
      if (open.length === 0) return closed;
      open[open.length - 1].push(closed);
    } else if (token !== "," && record[TOKEN.lastIndex] !== "(") {
      const number = Number(token);
      open.at(-1)?.push(Number.isNaN(number) ? token : number);
    }
  }
  throw unreadable(`The brackets of the STEP entity ${entity} do not close, or nest over ${MAX_LIST_DEPTH} deep.`);
}

function decodeEscapes(text: string): string {
  return text.replace(/\\\\|\\X\\([\dA-F]{2})|\\X2\\((?:[\dA-F]{4})+)\\X0\\|\\S\\(.)/g, (_, byte, units, shifted) => {
    if (units) return Buffer.from(units, "hex").swap16().toString("utf16le");
    if (shifted) return String.fromCharCode(shifted.charCodeAt(0) + 128);
    return byte ? String.fromCharCode(Number.parseInt(byte, 16)) : "\\";
  });
}
