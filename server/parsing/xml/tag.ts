import { quote, type RequestError } from "../../scene/errors.js";
import { decodeText } from "../../scene/text.js";
import { unreadable } from "../problems.js";
import { RowReader, type Run } from "../rows.js";
import { DecimalReader, parseNumbers, plainInteger } from "./numbers.js";

export const MAX_ATTRIBUTES = 256;
/** What `Tag.index` gives for an attribute that is not there. */
export const ABSENT = 2 ** 30 - 1;
const MAX_TEXT_BYTES = 1 << 16;
const MAX_NAME_BYTES = 200;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Handles an element, and returns the visitor for its children, or nothing to skip them. */
export type Visitor = (tag: Tag) => Visitor | undefined;

/** The start tag that the tokenizer stands on. One object serves for all, so a visitor must not keep it. */
export class Tag {
  /** Elements and attributes are named by their keys; see names.ts. */
  name = 0;
  bytes: Uint8Array = new Uint8Array(0);
  start = 0;
  /** Where the text after the tag ends. It starts at `end`. */
  contentEnd = 0;
  end = 0;
  /** Whether the tag closes its own element. */
  isEmpty = false;
  /** How many of `bytes` have arrived. */
  available = 0;
  attributeCount = 0;
  readonly names = new Int32Array(MAX_ATTRIBUTES);
  /** Where each attribute's value lies in `bytes`. */
  readonly starts = new Int32Array(MAX_ATTRIBUTES);
  readonly ends = new Int32Array(MAX_ATTRIBUTES);
  private readonly decimals = new DecimalReader();
  private readonly rows = new RowReader();

  constructor(readonly partName: string) {}

  /** An attribute's position among the tag's, or -1. */
  find(name: number): number {
    for (let slot = 0; slot < this.attributeCount; slot++) if (this.names[slot] === name) return slot;
    return -1;
  }

  /** Trimmed, and empty if the attribute is not there. */
  text(name: number): string {
    const slot = this.find(name);
    return slot < 0 ? "" : this.textAt(slot);
  }

  textAt(slot: number): string {
    return resolveReferences(this.source(this.starts[slot], this.ends[slot])).trim();
  }

  /** The name of an attribute, or with -1 of the element, as `nameKey` takes it. */
  spelling(slot: number): string {
    if (slot < 0)
      return /^<(?:[^\s/>]*:)?([^\s/>]*)/.exec(this.source(this.start, this.start + MAX_NAME_BYTES))?.[1] ?? "";
    const from = Math.max(slot > 0 ? this.ends[slot - 1] + 1 : this.start, this.starts[slot] - MAX_NAME_BYTES);
    const words = this.source(from, this.starts[slot] - 1)
      .replace("=", " ")
      .trim()
      .split(/\s+/);
    return words[words.length - 1].replace(/^.*:/, ":");
  }

  /** The start of the element's own text, up to its first child: enough for a setting's value. Trimmed. */
  content(): string {
    return this.source(this.end, this.contentEnd).trim();
  }

  number(name: number): number {
    const slot = this.find(name);
    if (slot < 0) throw this.problem("lacks one of its coordinates");
    const { decimals } = this;
    const value = decimals.read(this.bytes, this.starts[slot], this.ends[slot]);
    if (Number.isNaN(value)) return this.unusualNumber(slot);
    if (!decimals.hasComma || !decimals.hasPoint) return value;
    throw this.problem("shows that the file mixes decimal commas and decimal points, or groups thousands");
  }

  numbers(name: number): number[] {
    const text = this.text(name);
    const numbers = parseNumbers(text);
    if (!numbers) throw this.problem(`has ${quote(text)} where numbers should be`);
    return numbers;
  }

  /** An id or index. An empty or negative one, which some exporters write for "none", is `ABSENT`. */
  index(name: number): number {
    const slot = this.find(name);
    if (slot < 0) return ABSENT;
    const value = plainInteger(this.bytes, this.starts[slot], this.ends[slot]);
    return value >= 0 ? value : this.unusualIndex(slot);
  }

  /** Whether to call `readRun`. Decimals are read so only once the file is known to write them with a point. */
  mayStartRun(hasDecimals: boolean): boolean {
    return (
      this.isEmpty && (!hasDecimals || (this.decimals.hasPoint && !this.decimals.hasComma)) && this.rows.isWorthTrying()
    );
  }

  /** Reads the empty elements that follow this one and match the run's format. No visitor sees them. */
  readRun(run: Run): void {
    this.end = this.rows.read(this.bytes, this.end, this.available, run);
  }

  problem(fault: string): RequestError {
    const [tag] = /^[^>]*>?/.exec(this.source(this.start, this.start + 200)) ?? [""];
    return unreadable(`In ${quote(this.partName)}, ${quote(tag.split(/(?<=.)</s)[0].replaceAll('"', "'"))} ${fault}.`);
  }

  private source(start: number, end: number): string {
    const bytes = this.bytes.subarray(start, Math.min(end, start + MAX_TEXT_BYTES));
    const isShortAscii = bytes.length < 256 && bytes.every((byte) => byte < 128);
    return isShortAscii ? Reflect.apply(String.fromCharCode, undefined, bytes) : decodeText(bytes);
  }

  private unusualNumber(slot: number): number {
    const text = this.textAt(slot);
    const numbers = parseNumbers(text);
    if (numbers?.length === 1) return numbers[0];
    const note = /&\w+;/.test(text) ? ", and XML entities are not expanded" : "";
    throw this.problem(`has ${quote(text)} where a number should be${note}`);
  }

  private unusualIndex(slot: number): number {
    if (this.textAt(slot) === "") return ABSENT;
    const value = this.unusualNumber(slot);
    if (!Number.isInteger(value)) throw this.problem(`has ${value} where a whole number should be`);
    return value < 0 || value >= 2 ** 32 - 1 ? ABSENT : value;
  }
}

/** Only character references and XML's own five entities. Any other stays as it is written. */
export function resolveReferences(text: string): string {
  return text.includes("&") ? text.replace(/&(#x[\da-f]+|#\d+|\w+);/gi, resolveReference) : text;
}

function resolveReference(reference: string, name: string): string {
  if (name[0] !== "#") return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : reference;
  const code = Number(`0${name.slice(1)}`);
  return code <= 0x10ffff ? String.fromCodePoint(code) : reference;
}
