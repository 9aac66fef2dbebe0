/**
 * Finds the start tags in XML that arrives in pieces, and skips everything else. It makes no string or object for a
 * tag. A "<" after the last byte ends every inner loop, so none of them checks bounds; a tag that is cut by the end of
 * a piece is read again when more has come.
 */

import { quote, RequestError } from "../../scene/errors.js";
import { cutOff } from "../problems.js";
import { keyword } from "../scanner.js";
import { extendKey, nameKey } from "./names.js";
import { MAX_ATTRIBUTES, Tag, type Visitor } from "./tag.js";

const [SPACE, BANG, QUOTE, APOSTROPHE, SLASH, COLON, OPEN, EQUALS, CLOSE, QUESTION, BRACKET] = keyword(" !\"'/:<=>?[");
const ENDS_NAME = Uint8Array.from({ length: 256 }, (_, byte) => +(byte <= SPACE || keyword("\"'/:<=>").includes(byte)));
const SKIPPED = [
  ["<!--", "-->"],
  ["<![CDATA[", "]]>"],
  ["<?", "?>"],
];
const XMLNS = nameKey("xmlns");
const INCOMPLETE = -1;
const MAX_CONTENT_BYTES = 256;
const MAX_DEPTH = 256;
const SHORT_TEXT_BYTES = 128;
const MAX_MARKUP_BYTES = 64 << 20;

export class Tokenizer {
  private bytes = new Uint8Array(0);
  private length = 0;
  /** Waiting until the unread bytes have doubled keeps the time linear, however long a tag is. */
  private awaited = 0;
  private readonly tag: Tag;
  /** The open elements, and for each level the visitor of its tags. */
  private readonly open: number[] = [];
  private readonly visitors: (Visitor | undefined)[];
  private readonly foreignPrefixes = new Set<number>();
  /** The keys of the name last read, and of its prefix. */
  private key = 0;
  private prefix = 0;

  /** Elements whose prefix stands for a namespace that does not match `namespaces` are skipped. */
  constructor(
    partName: string,
    visitor: Visitor,
    private readonly namespaces: RegExp,
  ) {
    this.tag = new Tag(partName);
    this.visitors = [visitor];
  }

  write(piece: Uint8Array): void {
    const length = this.length + piece.length;
    if (length >= this.bytes.length) {
      const larger = new Uint8Array(this.bytes.length === 0 ? length + 1 : 2 * length + 1);
      larger.set(this.bytes.subarray(0, this.length));
      this.bytes = larger;
      this.tag.bytes = larger;
    }
    this.bytes.set(piece, this.length);
    this.length = length;
    if (length > this.awaited) this.consume();
  }

  end(): void {
    if (this.length > 0) this.consume();
    if (this.length > 0 || this.open.length > 0) throw cutOff(`the XML of ${quote(this.tag.partName)} stops midway`);
  }

  private consume(): void {
    this.bytes[this.length] = OPEN;
    this.tag.available = this.length;
    const used = this.scan();
    this.bytes.copyWithin(0, used, this.length);
    this.length -= used;
    this.awaited = 2 * this.length;
    if (this.length <= MAX_MARKUP_BYTES) return;
    const cause = `${quote(this.tag.partName)} has a tag or comment of over ${MAX_MARKUP_BYTES} bytes, which is the limit`;
    throw new RequestError("limit_exceeded", `${cause}. Export the model again.`);
  }

  /** Returns how many bytes were consumed. */
  private scan(): number {
    const { bytes, length } = this;
    for (let at = 0; ; ) {
      at = nextOpen(bytes, at);
      if (at + 1 >= length) return at;
      this.tag.start = at;
      const kind = bytes[at + 1];
      let next: number;
      if (kind === SLASH) next = this.endTag(at + 2);
      else if (kind === BANG || kind === QUESTION) next = this.skipMarkup(at);
      else next = this.startTag(at + 1);
      if (next === INCOMPLETE) return at;
      at = next;
    }
  }

  private startTag(start: number): number {
    const { bytes, tag } = this;
    let at = this.name(start, 0);
    const { key, prefix } = this;
    tag.attributeCount = 0;
    for (;;) {
      while (bytes[at] <= SPACE) at++;
      if (ENDS_NAME[bytes[at]] === 1) break;
      at = this.attribute(at);
      if (at === INCOMPLETE) return at;
    }
    const isEmpty = bytes[at] === SLASH;
    if (isEmpty) at++;
    if (bytes[at] !== CLOSE) return this.malformed(at);

    let contentEnd = at + 1;
    if (!isEmpty) {
      while (bytes[contentEnd] !== OPEN && contentEnd - at <= MAX_CONTENT_BYTES) contentEnd++;
      if (contentEnd >= this.length) return INCOMPLETE;
    }
    tag.end = at + 1;
    tag.contentEnd = contentEnd;
    tag.name = key;
    tag.isEmpty = isEmpty;
    const depth = this.open.length;
    const children = prefix !== 0 && this.foreignPrefixes.has(prefix) ? undefined : this.visitors[depth]?.(tag);
    if (isEmpty) return tag.end;
    if (depth === MAX_DEPTH) throw overLimit(tag.problem(`is nested past the limit of ${MAX_DEPTH} levels`));
    this.open.push(key);
    this.visitors[depth + 1] = children;
    return at + 1;
  }

  private attribute(start: number): number {
    const { bytes, tag } = this;
    let at = this.name(start, COLON);
    while (bytes[at] <= SPACE) at++;
    if (bytes[at] !== EQUALS) return this.malformed(at);
    at++;
    while (bytes[at] <= SPACE) at++;
    const mark = bytes[at];
    if (mark !== QUOTE && mark !== APOSTROPHE) return this.malformed(at);

    const slot = tag.attributeCount++;
    if (slot === MAX_ATTRIBUTES) throw overLimit(tag.problem(`is over the limit of ${MAX_ATTRIBUTES} attributes`));
    tag.names[slot] = this.key;
    tag.starts[slot] = ++at;
    // XML forbids a "<" in a value, but exporters do put unescaped names there.
    for (let byte = bytes[at]; byte !== mark; byte = bytes[++at]) {
      if (byte === OPEN && at === this.length) return INCOMPLETE;
    }
    tag.ends[slot] = at;
    if (this.prefix === XMLNS) this.declarePrefix(start, slot);
    return at + 1;
  }

  /** Sets `key` and `prefix`. After a prefix, the key starts again from `seed`. */
  private name(start: number, seed: number): number {
    const bytes = this.bytes;
    let key = 0;
    let prefix = 0;
    let at = start;
    for (; ; at++) {
      const byte = bytes[at];
      if (ENDS_NAME[byte] === 0) key = extendKey(key, byte);
      else if (byte !== COLON) break;
      else {
        prefix = key;
        key = seed;
      }
    }
    this.key = key;
    this.prefix = prefix;
    return at;
  }

  private declarePrefix(nameStart: number, slot: number): void {
    this.name(nameStart + "xmlns:".length, 0);
    if (this.namespaces.test(this.tag.textAt(slot))) this.foreignPrefixes.delete(this.key);
    else if (this.foreignPrefixes.size < MAX_ATTRIBUTES) this.foreignPrefixes.add(this.key);
  }

  private endTag(start: number): number {
    let at = this.name(start, 0);
    while (this.bytes[at] <= SPACE) at++;
    if (this.bytes[at] !== CLOSE) return this.malformed(at);
    if (this.open.pop() !== this.key) throw this.tag.problem("does not close the element that is open");
    return at + 1;
  }

  /** A document type ends at its "[", so the declarations inside it are skipped one by one, unread. */
  private skipMarkup(start: number): number {
    const text = Buffer.from(this.bytes.buffer, 0, this.length);
    const head = text.toString("latin1", start, start + "<![CDATA[".length);
    for (const [opener, closer] of SKIPPED) {
      if (opener.startsWith(head) && opener !== head) return INCOMPLETE;
      if (!head.startsWith(opener)) continue;
      const end = text.indexOf(closer, start + opener.length);
      return end < 0 ? INCOMPLETE : end + closer.length;
    }
    for (let at = start; at < text.length; at++) {
      if (text[at] === CLOSE || text[at] === BRACKET) return at + 1;
      if (text[at] === QUOTE || text[at] === APOSTROPHE) at = text.indexOf(text[at], at + 1);
      if (at < 0) break;
    }
    return INCOMPLETE;
  }

  private malformed(at: number): number {
    if (at >= this.length) return INCOMPLETE;
    throw this.tag.problem("is not well-formed XML");
  }
}

function overLimit({ detail }: RequestError): RequestError {
  return new RequestError("limit_exceeded", detail);
}

/** The next "<", of which there is always one. A native search pays for its call only in long text. */
function nextOpen(bytes: Uint8Array, from: number): number {
  const end = from + SHORT_TEXT_BYTES;
  for (let at = from; at < end; at++) if (bytes[at] === OPEN) return at;
  return Buffer.prototype.indexOf.call(bytes, OPEN, end);
}
