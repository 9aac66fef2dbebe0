/** A whole XML document as a tree. Text and values stay bytes until they are asked for, so large arrays make no strings. */

import { quote, type RequestError } from "../../scene/errors.js";
import { claimMemory } from "../../scene/memory.js";
import { asciiCompatible, decodeText } from "../../scene/text.js";
import { checkCount, unreadable } from "../problems.js";
import { keyword } from "../scanner.js";
import { type Commas, readDecimals, readIntegers } from "./lists.js";
import { resolveReferences, type Tag, type Visitor } from "./tag.js";
import { Tokenizer } from "./tokenizer.js";

const MAX_ELEMENTS = 10_000_000;
/** Estimates of what each takes on the heap. */
const [ELEMENT_BYTES, ATTRIBUTE_BYTES] = [128, 32];
const CLAIM_BYTES = 1 << 20;
const [BANG, AMPERSAND, SLASH, OPEN] = keyword("!&/<");
const CDATA = "<![CDATA[";
const NONE: never[] = [];

interface Document {
  name: string;
  bytes: Buffer;
}

/** Where a method takes an `attribute`, it reads that attribute, or without one the element's own text. */
export class XmlElement {
  children: XmlElement[] = NONE;

  constructor(
    private readonly document: Document,
    /** Without its prefix. */
    readonly name: string,
    /** For each attribute: its name, and where its value starts and ends. */
    private readonly attributes: (string | number)[],
    /** Where the start tag ends. */
    private readonly end: number,
  ) {}

  /** The name that its document was parsed under. */
  get file(): string {
    return this.document.name;
  }

  /** The first child of this name. */
  child(name: string): XmlElement | undefined {
    for (const child of this.children) if (child.name === name) return child;
    return undefined;
  }

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  /** One with any prefix, such as `xlink:href`, goes by ":href". */
  get attributeNames(): string[] {
    return this.attributes.filter((item) => typeof item === "string");
  }

  has(attribute: string): boolean {
    return this.attributes.includes(attribute);
  }

  /** Trimmed. */
  attribute(name: string): string | undefined {
    const slot = this.attributes.indexOf(name);
    if (slot < 0) return undefined;
    return toText(this.document.bytes, this.attributes[slot + 1] as number, this.attributes[slot + 2] as number).trim();
  }

  /** Up to the first child, with CDATA and without comments. Trimmed. */
  text(): string {
    const { bytes } = this.document;
    if (bytes[this.end - 2] === SLASH) return "";
    let text = "";
    for (let at = this.end; ; ) {
      const open = bytes.indexOf(OPEN, at);
      text += toText(bytes, at, open);
      const head = bytes[open + 1] === BANG ? bytes.toString("latin1", open, open + CDATA.length) : "";
      if (head !== CDATA && !head.startsWith("<!--")) return text.trim();
      const close = head === CDATA ? bytes.indexOf("]]>", open) : bytes.indexOf("-->", open + "<!--".length);
      if (head === CDATA) text += decodeText(bytes.subarray(open + CDATA.length, close));
      at = close + "]]>".length;
    }
  }

  /** The first number, or undefined if there is none. */
  number(attribute?: string): number | undefined {
    if (attribute === undefined) return this.doubles()[0];
    // Counts and offsets are most of a file's attributes, and need no list.
    const text = this.attribute(attribute);
    if (!text) return undefined;
    return /^\d{1,9}$/.test(text) ? Number(text) : this.doubles(attribute)[0];
  }

  doubles(attribute?: string, commas: Commas = "decimal"): Float64Array {
    return readDecimals(this.list(attribute), Float64Array, commas, (fault) => this.problem(fault));
  }

  floats(attribute?: string, commas: Commas = "decimal"): Float32Array {
    return readDecimals(this.list(attribute), Float32Array, commas, (fault) => this.problem(fault));
  }

  /** Between spaces or commas, in decimal or hexadecimal. Those from 2³¹ to 2³² wrap round. */
  integers(attribute?: string): Int32Array {
    return readIntegers(this.list(attribute), (fault) => this.problem(fault));
  }

  /** `fault` continues "In FILE, <NAME> on line N". It counts lines, so make it only to throw it. */
  problem(fault: string): RequestError {
    const { bytes, name } = this.document;
    let line = 1;
    for (let at = 0; at < this.end; at++) if (bytes[at] === 10 || (bytes[at] === 13 && bytes[at + 1] !== 10)) line++;
    return unreadable(`In ${quote(name)}, ${quote(`<${this.name}>`)} on line ${line} ${fault}.`);
  }

  private bytes(attribute: string): Uint8Array {
    const slot = this.attributes.indexOf(attribute);
    if (slot < 0) return new Uint8Array(0);
    return this.document.bytes.subarray(this.attributes[slot + 1] as number, this.attributes[slot + 2] as number);
  }

  /** The document's own bytes, unless references, comments or CDATA must be resolved first. */
  private list(attribute?: string): Uint8Array {
    if (attribute !== undefined) {
      const value = this.bytes(attribute);
      return value.includes(AMPERSAND) ? Buffer.from(this.attribute(attribute) ?? "") : value;
    }
    const { bytes } = this.document;
    const end = bytes[this.end - 2] === SLASH ? this.end : bytes.indexOf(OPEN, this.end);
    const text = bytes.subarray(this.end, end);
    return bytes[end + 1] === BANG || text.includes(AMPERSAND) ? Buffer.from(this.text()) : text;
  }
}

/** Gives the root element. `name` is the file's, for errors. Entities that the file declares are not expanded. */
export function parseXml(name: string, source: Uint8Array): XmlElement {
  const document: Document = { name, bytes: Buffer.alloc(0) };
  const top = new XmlElement(document, "", NONE, 0);
  const names = new Map<number, string>();
  let count = 0;
  let unclaimed = 0;

  const nameOf = (key: number, tag: Tag, slot: number): string => {
    if (!names.has(key)) names.set(key, tag.spelling(slot));
    return names.get(key) as string;
  };
  const childrenOf =
    (parent: XmlElement): Visitor =>
    (tag) => {
      checkCount(++count, MAX_ELEMENTS, "XML elements", "Send a smaller model, or export it as GLB.");
      unclaimed += ELEMENT_BYTES + ATTRIBUTE_BYTES * tag.attributeCount;
      if (unclaimed > CLAIM_BYTES) {
        claimMemory(unclaimed);
        unclaimed = 0;
      }
      // The document is written in one piece, so the tokenizer's copy of it never moves.
      if (count === 1) document.bytes = Buffer.from(tag.bytes.buffer);
      const attributes = tag.attributeCount === 0 ? NONE : new Array<string | number>(3 * tag.attributeCount);
      for (let slot = 0; slot < tag.attributeCount; slot++) {
        attributes[3 * slot] = nameOf(tag.names[slot], tag, slot);
        attributes[3 * slot + 1] = tag.starts[slot];
        attributes[3 * slot + 2] = tag.ends[slot];
      }
      const element = new XmlElement(document, nameOf(tag.name, tag, -1), attributes, tag.end);
      if (parent.children === NONE) parent.children = [element];
      else parent.children.push(element);
      return childrenOf(element);
    };

  const tokenizer = new Tokenizer(name, childrenOf(top), /(?:)/);
  tokenizer.write(asciiCompatible(source));
  tokenizer.end();
  if (top.children.length === 0) throw unreadable(`${quote(name)} has no XML element.`);
  return top.children[0];
}

function toText(bytes: Buffer, start: number, end: number): string {
  const latin1 = bytes.toString("latin1", start, end);
  if (!/[&\x80-\xff]/.test(latin1)) return latin1;
  return resolveReferences(/[\x80-\xff]/.test(latin1) ? decodeText(bytes.subarray(start, end)) : latin1);
}
