import { checkCount, cutOff, unreadable } from "../../parsing/problems.js";
import { keyword, parseNumber, type Scanner } from "../../parsing/scanner.js";
import { quote } from "../../scene/errors.js";
import { type NumberType, TYPES } from "./types.js";

export interface Property {
  name: string;
  type: NumberType;
  /** The type of a list's length. A scalar has none. */
  countType?: NumberType;
}

export interface Element {
  name: string;
  count: number;
  properties: Property[];
}

export interface Header {
  encoding: (typeof ENCODINGS)[number];
  elements: Element[];
  textureFiles: string[];
}

const ENCODINGS = ["ascii", "binary_little_endian", "binary_big_endian"] as const;
const [TAB, LF, CR, SPACE] = keyword("\t\n\r ");
const END_HEADER = keyword("end_header");
/** Gaussian splats, with about 60 properties, have the longest headers in use. */
const MAX_DECLARATIONS = 10_000;

/** Leaves the scanner at the body's first byte. */
export function readHeader(text: Scanner): Header {
  text.skipWord();
  text.skipLine();
  const endsLinesWithCr = text.bytes[text.position] === CR && text.bytes[text.position + 1] !== LF;
  let encoding: Header["encoding"] | undefined;
  const elements: Element[] = [];
  const textureFiles: string[] = [];
  for (let declared = 0; !text.acceptPrefix(END_HEADER); ) {
    if (!text.hasWord()) throw cutOff('its header has no "end_header"');
    const line = text.takeLine();
    if (text.position === text.bytes.length) throw cutOff('its header has no "end_header"');
    const [word, ...words] = line.toLowerCase().split(/\s+/);
    const fail = (expected: string): never => {
      throw unreadable(`Line ${text.line()} has ${quote(line)} where ${expected} should be.`);
    };
    if (word === "format")
      encoding = ENCODINGS.find((name) => name === words[0]) ?? fail(`the format ${ENCODINGS.join(" or ")}`);
    else if (word === "element") elements.push(toElement(words) ?? fail("an element's name and count"));
    else if (word === "property") {
      const element = elements.at(-1) ?? fail('"element"');
      element.properties.push(toProperty(words) ?? fail("a property with a known type and a name"));
    } else if (/^texture_?file:?$/.test(words[0] ?? "")) textureFiles.push(line.replace(/^\S+\s+\S+\s*/, ""));
    else if (parseNumber(word) !== undefined) fail('"end_header"');
    else continue;
    checkCount(++declared, MAX_DECLARATIONS, "declarations in the header", "Export fewer properties.");
  }
  if (!encoding) throw unreadable('The header has no "format" line.');
  skipLineEnd(text, endsLinesWithCr);
  return { encoding, elements, textureFiles };
}

/** Takes exactly one line end, because a binary body may start with bytes that look like another. */
function skipLineEnd(text: Scanner, isCrAlone: boolean): void {
  const { bytes } = text;
  while (bytes[text.position] === SPACE || bytes[text.position] === TAB) text.position++;
  if (bytes[text.position] === CR) {
    text.position++;
    if (isCrAlone) return;
  }
  if (bytes[text.position] === LF) text.position++;
}

function toElement([name, digits = ""]: string[]): Element | undefined {
  const count = /^\+?\d+$/.test(digits) ? Number(digits) : Number.NaN;
  return Number.isFinite(count) ? { name, count, properties: [] } : undefined;
}

function toProperty(words: string[]): Property | undefined {
  const isList = words[0] === "list";
  const [typeName, name] = words.slice(isList ? 2 : 0);
  const [type, countType] = [typeName, words[1]].map((each) => TYPES.get(each?.replace(/_t$/, "")));
  if (!type || !name) return undefined;
  return isList ? countType && { name, type, countType } : { name, type };
}

/** The first of `names` that the element has as a single number. */
export function findScalar(element: Element, ...names: string[]): Property | undefined {
  return find(element, names, false);
}

export function findList(element: Element, ...names: string[]): Property | undefined {
  return find(element, names, true);
}

function find({ properties }: Element, names: string[], isList: boolean): Property | undefined {
  const candidates = properties.filter(({ countType }) => Boolean(countType) === isList);
  return names.map((name) => candidates.find((property) => property.name === name)).find(Boolean);
}
