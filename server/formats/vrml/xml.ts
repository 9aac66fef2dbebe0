/** Parses X3D's XML encoding (ISO/IEC 19776-1). */

import { parseXml, type XmlElement } from "../../parsing/xml/tree.js";
import { quote, RequestError } from "../../scene/errors.js";
import { addNode, type Node, type Numbers, type Prototype, type SceneFile, Scope, type Value } from "./graph.js";
import { hasDecimalCommas, Lexer } from "./lexer.js";

/** Metadata and statements may stand among a Switch's children without being one of them. */
const NOT_CHILDREN = /^(Metadata\w+|ROUTE|IMPORT|EXPORT|field|IS|fieldValue)$/;

export function parseX3d(bytes: Uint8Array, file: SceneFile): void {
  const root = parseXml(file.name, bytes);
  file.version = Number.parseInt(root.attribute("version") ?? "3", 10);
  for (const unit of root.child("head")?.all("unit") ?? []) {
    file.setUnit(unit.attribute("category") ?? "", new Attribute(unit, "conversionFactor").numbers[0]);
  }
  file.roots = childNodes(root.child("Scene") ?? root, file, file.scope);
}

/** Only its user knows an attribute's type, so it is parsed when it is asked for. */
class Attribute implements Value {
  private asNumbers?: Numbers;
  private asStrings?: string[];

  constructor(
    private readonly element: XmlElement,
    private readonly name: string,
  ) {}

  get numbers(): Numbers {
    this.asNumbers ??= this.parseNumbers(this.element.attribute(this.name) ?? "");
    return this.asNumbers;
  }

  /** People leave the quotes off a list of one. */
  get strings(): string[] {
    if (!this.asStrings) {
      const text = this.element.attribute(this.name) ?? "";
      this.asStrings = text[0] === '"' ? text.split('"').filter((_, at) => at % 2 === 1) : [text];
    }
    return this.asStrings;
  }

  private parseNumbers(text: string): Numbers {
    if (hasDecimalCommas(text.slice(0, 400))) throw this.element.problem("has decimal commas, where X3D needs points");
    const lexer = new Lexer(Buffer.from(text), true);
    try {
      const values = lexer.numbers();
      if (!lexer.hasWord()) return values;
    } catch (error) {
      if (!(error instanceof RequestError) || error.code !== "unreadable_model") throw error;
    }
    const word = lexer.peekWord() || String.fromCharCode(lexer.peek());
    const note = word.includes("&") ? ", and XML entities are not expanded" : "";
    throw this.element.problem(`has ${quote(word)} in ${quote(this.name)}, where a number should be${note}`);
  }
}

function childNodes(parent: XmlElement | undefined, file: SceneFile, scope: Scope): Node[] {
  return (parent?.children ?? []).flatMap((element) => statement(element, file, scope) ?? []);
}

function statement(element: XmlElement, file: SceneFile, scope: Scope): Node | undefined {
  if (NOT_CHILDREN.test(element.name) || element.name === "head") return undefined;
  if (element.name.endsWith("ProtoDeclare")) return void declare(element, file, scope);
  const used = element.attribute("USE");
  if (used) return file.use(used, scope);

  const type = element.name === "ProtoInstance" ? (element.attribute("name") ?? "") : element.name;
  const node = file.begin(type, element.attribute("DEF"), scope, scope.prototype(type));
  for (const name of element.attributeNames) node.fields.set(name, new Attribute(element, name));
  for (const inner of element.children) {
    if (inner.name === "fieldValue") setField(node.fields, inner, file, scope);
    const found = statement(inner, file, scope);
    if (found) addNode(node, inner.attribute("containerField") || "children", found);
  }
  for (const link of element.child("IS")?.all("connect") ?? []) {
    node.fields.set(link.attribute("nodeField") ?? "", { is: link.attribute("protoField") ?? "" });
  }
  file.end();
  return node;
}

function declare(element: XmlElement, file: SceneFile, outer: Scope): void {
  const prototype: Prototype = { defaults: new Map() };
  if (element.name === "ExternProtoDeclare") prototype.external = { urls: new Attribute(element, "url").strings, file };
  const scope = new Scope(outer);
  for (const field of element.child("ProtoInterface")?.all("field") ?? []) {
    setField(prototype.defaults, field, file, scope);
  }
  [prototype.body] = childNodes(element.child("ProtoBody"), file, scope);
  outer.prototypes.set(element.attribute("name") ?? "", prototype);
}

function setField(fields: Map<string, Value>, element: XmlElement, file: SceneFile, scope: Scope): void {
  const nodes = childNodes(element, file, scope);
  const hasText = nodes.length === 0 && element.has("value");
  fields.set(element.attribute("name") ?? "", hasText ? new Attribute(element, "value") : { nodes });
}
