/** A `source` is an array and an accessor, which says how the array divides into elements. */

import { cached } from "../../parsing/cached.js";
import type { XmlElement } from "../../parsing/xml/tree.js";
import { quote } from "../../scene/errors.js";
import { type Document, fragment } from "./document.js";

const NUMBER_ARRAYS = ["float_array", "int_array"];
const NAME_ARRAYS = ["Name_array", "IDREF_array", "SIDREF_array"];

/** The sources of one mesh, skin or morph. Its own come first, since exporters repeat ids from one to the next. */
export class Sources {
  private readonly own: Map<string | undefined, XmlElement>;
  private readonly arrays = new Map<XmlElement, Float64Array>();

  constructor(
    private readonly document: Document,
    owner: XmlElement,
  ) {
    this.own = new Map(owner.all("source").map((source) => [source.attribute("id"), source]));
  }

  find(input: XmlElement | undefined): XmlElement | undefined {
    const url = input?.attribute("source");
    if (!input || url === undefined) return undefined;
    return this.own.get(fragment(url)) ?? this.document.find("source", input, url);
  }

  /** The source of an input that nothing can be drawn without. */
  require(input: XmlElement): XmlElement {
    const source = this.find(input);
    if (source) return source;
    throw input.problem(`refers to ${quote(input.attribute("source") ?? "")}, which the file does not have`);
  }

  /** `size` numbers for each element, with zeros for those it lacks. The result may be shared, so do not write to it. */
  numbers(source: XmlElement, size: number): Float64Array {
    const accessor = source.child("technique_common")?.child("accessor");
    const values = this.whole(source);
    const stride = wholeNumber(accessor, "stride") || (accessor ? Math.max(1, accessor.children.length) : size);
    const offset = wholeNumber(accessor, "offset") ?? 0;
    const columns = columnsOf(accessor, stride, size);
    const available = Math.max(0, Math.floor((values.length - offset - 1 - (columns.at(-1) ?? 0)) / stride) + 1);
    const count = Math.min(available, wholeNumber(accessor, "count") || available);
    if (stride === size && columns.length === size) {
      return size * count === values.length ? values : values.subarray(offset, offset + size * count);
    }
    this.document.budget.spend(Float64Array.BYTES_PER_ELEMENT * size * count);
    const packed = new Float64Array(size * count);
    for (let element = 0; element < count; element++) {
      const from = offset + stride * element;
      for (let at = 0; at < columns.length; at++) packed[size * element + at] = values[from + columns[at]];
    }
    return packed;
  }

  /** All of a source's array, whatever its accessor says. */
  whole(source: XmlElement): Float64Array {
    const array = this.arrayOf(source, NUMBER_ARRAYS);
    const values = array ? cached(this.arrays, array, () => array.doubles()) : new Float64Array(0);
    this.document.budget.spend(values.byteLength / 2);
    return values;
  }

  names(source: XmlElement): string[] {
    return this.arrayOf(source, NAME_ARRAYS)?.text().match(/\S+/g) ?? [];
  }

  private arrayOf(source: XmlElement, kinds: string[]): XmlElement | undefined {
    const url = source.child("technique_common")?.child("accessor")?.attribute("source");
    const own = source.children.filter(({ name }) => kinds.includes(name));
    return (
      own.find((array) => array.attribute("id") === fragment(url)) ??
      kinds.map((kind) => this.document.find(kind, source, url)).find(Boolean) ??
      own[0]
    );
  }
}

/** Where in an element its values are. A `param` without a name marks a value to skip, unless none has a name. */
function columnsOf(accessor: XmlElement | undefined, stride: number, size: number): number[] {
  const params = accessor?.all("param") ?? [];
  const hasNames = params.some((param) => param.has("name"));
  const columns: number[] = [];
  for (let column = 0; column < stride && columns.length < size; column++) {
    if (!hasNames || (params[column]?.has("name") ?? column === columns.length)) columns.push(column);
    else if (column >= params.length) break;
  }
  return columns;
}

export function wholeNumber(element: XmlElement | undefined, attribute: string): number | undefined {
  const value = element?.number(attribute);
  if (!element || value === undefined || (Number.isSafeInteger(value) && value >= 0)) return value;
  throw element.problem(`has ${value} as its ${attribute}, where a whole number should be`);
}
