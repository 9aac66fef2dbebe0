/** Builds a layer from the statements of a .usda file. */

import type { Budget } from "../../../parsing/budget.js";
import { cached } from "../../../parsing/cached.js";
import {
  type AttributeSpec,
  type Dictionary,
  emptyPrim,
  type Layer,
  type Lazy,
  type ListOp,
  type PrimSpec,
  type Reference,
  type RelationshipSpec,
  type TimeSamples,
  type Value,
} from "../layer.js";
import { checkNesting, PRIM_BYTES, PROPERTY_BYTES, UNREAD_ARRAY_EDITS, UNREAD_SPLINES } from "../parse-limits.js";
import { Lexer } from "./lexer.js";
import { ValueParser } from "./values.js";

type ListName = keyof ListOp<unknown>;

const LIST_NAMES = new Map<string, ListName>([
  ["add", "added"],
  ["prepend", "prepended"],
  ["append", "appended"],
  ["delete", "deleted"],
  ["reorder", "ordered"],
]);
const QUALIFIERS = new Set(["custom", "uniform", "varying", "config"]);
/** The fields that `reorder` statements set. */
const ORDERS = new Map([
  ["nameChildren", "primOrder"],
  ["rootPrims", "primOrder"],
  ["properties", "propertyOrder"],
]);

export function parseText(bytes: Uint8Array, budget: Budget): Layer {
  return new StatementParser(new Lexer(bytes), budget).layer();
}

class StatementParser {
  private readonly values: ValueParser;
  private readonly warnings = new Set<string>();
  /** The names down to the prim that is being read, which relative paths start from. */
  private readonly ancestry: string[] = [];

  constructor(
    private readonly lexer: Lexer,
    private readonly budget: Budget,
  ) {
    this.values = new ValueParser(lexer, budget);
  }

  layer(): Layer {
    const layer: Layer = { metadata: new Map(), subLayers: [], root: emptyPrim(), warnings: this.warnings };
    this.metadata(layer.metadata, (key) => {
      if (key === "subLayers") layer.subLayers = this.values.list(() => this.reference());
      return key === "subLayers";
    });
    while (this.lexer.peek() !== 0) if (!this.lexer.accept(";")) this.statement(layer.root, 1);
    return layer;
  }

  private statement(prim: PrimSpec, depth: number): void {
    const { lexer } = this;
    let word = lexer.name("a prim or a property");
    if (word === "def" || word === "over" || word === "class") {
      this.child(prim, word, depth);
      return;
    }
    const list = LIST_NAMES.get(word);
    if (list) word = lexer.name();
    while (QUALIFIERS.has(word)) word = lexer.name();
    const order = list === "ordered" && ORDERS.get(word);
    if (order) {
      lexer.expect("=");
      prim.metadata.set(order, this.strings());
    } else if (word === "variantSet") this.variantSet(prim, depth);
    else if (word === "rel") this.relationship(prim, list);
    else this.attribute(prim, word, list);
  }

  private child(parent: PrimSpec, specifier: PrimSpec["specifier"], depth: number): void {
    const { lexer } = this;
    let typeName = lexer.seesString() ? "" : lexer.name("a prim's type or name");
    while (lexer.accept(".")) typeName += `.${lexer.name()}`;
    const name = lexer.string();
    this.ancestry.push(name);
    // OpenUSD refuses a name that is used twice. Merging the two loses the least.
    const prim = cached(parent.children, name, () => emptyPrim(specifier, typeName));
    this.body(prim, depth);
    this.ancestry.pop();
  }

  private body(prim: PrimSpec, depth: number): void {
    checkNesting(depth);
    this.budget.spend(PRIM_BYTES);
    this.metadata(prim.metadata, (key, list) => this.arc(prim, key, list));
    this.lexer.expect("{");
    this.values.each("}", () => this.statement(prim, depth + 1));
  }

  private variantSet(prim: PrimSpec, depth: number): void {
    const { lexer } = this;
    prim.variantSets ??= new Map();
    const variants = cached(prim.variantSets, lexer.string(), () => new Map<string, PrimSpec>());
    lexer.expect("=");
    lexer.expect("{");
    this.values.each("}", () => {
      const variant = cached(variants, lexer.string(), () => emptyPrim());
      this.body(variant, depth);
    });
  }

  /** Reads what is in parentheses, if any follow. `readSpecial` reads a key's value itself, or returns false. */
  private metadata(into: Dictionary, readSpecial?: (key: string, list?: ListName) => boolean): void {
    const { lexer } = this;
    if (!lexer.accept("(")) return;
    this.values.each(")", () => {
      if (lexer.seesString()) {
        into.set("comment", lexer.string());
        return;
      }
      let key = lexer.name("a metadata key");
      const list = LIST_NAMES.get(key);
      if (list) key = lexer.name();
      lexer.expect("=");
      if (readSpecial?.(key, list) || (key === "symmetryFunction" && lexer.sees(")"))) return;
      const value = this.values.untyped();
      if (list !== "deleted" && list !== "ordered") into.set(key === "doc" ? "documentation" : key, value);
    });
  }

  private arc(prim: PrimSpec, key: string, list?: ListName): boolean {
    if (key === "references" || key === "payload") {
      const field = key === "payload" ? "payloads" : key;
      const references = this.values.list(() => this.reference());
      prim[field] = edited(prim[field], list, references);
    } else if (key === "inherits" || key === "specializes") prim[key] = edited(prim[key], list, this.paths());
    else if (key === "apiSchemas") prim[key] = edited(prim[key], list, this.strings());
    else if (key === "variantSets") prim.variantSetNames = edited(prim.variantSetNames, list, this.strings());
    else if (key === "variants") {
      const selection = this.values.untyped();
      if (!(selection instanceof Map)) throw this.lexer.problem("has variants that are not in braces");
      prim.variantSelection ??= new Map();
      for (const [set, variant] of selection) prim.variantSelection.set(set, String(variant));
    } else return false;
    return true;
  }

  private reference(): Reference {
    const { lexer } = this;
    const assetPath = lexer.sees("<") ? "" : lexer.assetPath();
    const primPath = lexer.sees("<") ? this.path() : "";
    const options: Dictionary = new Map();
    this.metadata(options);
    const [offset, scale] = [options.get("offset") ?? 0, options.get("scale") ?? 1];
    if (typeof offset === "number" && typeof scale === "number") return { assetPath, primPath, offset, scale };
    throw lexer.problem("has an offset or a scale that is not a number");
  }

  private relationship(prim: PrimSpec, list?: ListName): void {
    const { lexer } = this;
    this.budget.spend(PROPERTY_BYTES);
    const relationship = cached(prim.relationships, lexer.name(), (): RelationshipSpec => ({ metadata: new Map() }));
    if (lexer.accept(".")) {
      // The grammar allows `.default` and `.timeSamples` here, but they have no effect on a stage.
      lexer.name();
      lexer.expect("=");
      if (lexer.sees("{")) lexer.skipBracketed();
      else lexer.path();
    } else if (lexer.accept("=")) relationship.targets = edited(relationship.targets, list, this.paths());
    this.metadata(relationship.metadata);
  }

  private attribute(prim: PrimSpec, type: string, list?: ListName): void {
    const { lexer } = this;
    this.budget.spend(PROPERTY_BYTES);
    const isArray = this.values.acceptArrayMark();
    const create = (): AttributeSpec => ({ typeName: isArray ? `${type}[]` : type, metadata: new Map() });
    const attribute = cached(prim.attributes, lexer.name("an attribute's name"), create);
    if (lexer.accept(".")) {
      const field = lexer.name();
      lexer.expect("=");
      if (field === "connect") attribute.connections = edited(attribute.connections, list, this.paths());
      else if (field === "timeSamples") attribute.timeSamples = this.timeSamples(type, isArray);
      else if (field === "spline") this.skip(UNREAD_SPLINES);
      else throw lexer.problem('has something other than "connect", "timeSamples" or "spline" after an attribute');
    } else if (lexer.accept("=")) attribute.default = this.opinion(type, isArray);
    this.metadata(attribute.metadata);
  }

  private opinion(type: string, isArray: boolean): Lazy<Value> | undefined {
    if (this.lexer.acceptWord("edit")) this.skip(UNREAD_ARRAY_EDITS);
    else if (!this.lexer.acceptWord("AnimationBlock")) return this.values.typed(type, isArray);
    return undefined;
  }

  private skip(warning: string): void {
    this.lexer.skipBracketed();
    this.warnings.add(warning);
  }

  private timeSamples(type: string, isArray: boolean): TimeSamples {
    const { lexer } = this;
    const samples = new Map<number, Lazy<Value>>();
    lexer.expect("{");
    this.values.each("}", () => {
      const time = lexer.number();
      lexer.expect(":");
      const value = this.opinion(type, isArray);
      if (value) samples.set(time, value);
    });
    const times = new Float64Array(samples.keys()).sort();
    return { times, values: Array.from(times, (time) => samples.get(time) as Lazy<Value>) };
  }

  private strings(): string[] {
    return this.values.list(() => this.lexer.string());
  }

  private paths(): string[] {
    return this.values.list(() => this.path());
  }

  /** Made absolute, and without variant selections. */
  private path(): string {
    let path = this.lexer.path();
    if (path.includes("{")) path = path.replace(/(\{[^{}]*\})(?=[^./{])/g, "$1/").replace(/\{[^{}]*\}/g, "");
    if (path === "" || path[0] === "/") return path;
    const names = [...this.ancestry];
    let property = "";
    for (const step of path.split("/")) {
      if (step === "..") names.pop();
      else if (step[0] !== ".") names.push(step);
      else if (step !== ".") property = step;
    }
    const absolute = `/${names.join("/")}${property}`;
    this.budget.spend(absolute.length);
    return absolute;
  }
}

/** A list op is either explicit or a set of edits, and the later statement decides which. */
function edited<T>(lists: ListOp<T> | undefined, list: ListName | undefined, items: T[]): ListOp<T> {
  if (!list) return { explicit: items };
  return { ...(lists?.explicit ? {} : lists), [list]: items };
}
