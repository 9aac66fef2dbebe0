/** Parses VRML 2 (ISO/IEC 14772-1, annex A), X3D's classic encoding (ISO/IEC 19776-2) and VRML 1. */

import { asciiCompatible } from "../../scene/text.js";
import { addNode, checkDepth, type Node, type Prototype, type SceneFile, Scope, type Value } from "./graph.js";
import { Lexer } from "./lexer.js";

const NO_BREAK_SPACE = Buffer.from("\u00a0");
const WITH_VALUE = /^(field|exposedField|initializeOnly|inputOutput)$/;
const WITHOUT_VALUE = /^(eventIn|eventOut|inputOnly|outputOnly)$/;

export function parseClassic(bytes: Uint8Array, file: SceneFile, version: number): void {
  file.version = version;
  const parser = new Parser(new Lexer(withPlainSpaces(asciiCompatible(bytes)), true), file, version === 1);
  file.roots = parser.statements(file.scope);
}

/** Text that is copied from a web page is indented with no-break spaces. */
function withPlainSpaces(bytes: Uint8Array): Uint8Array {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (!text.includes(NO_BREAK_SPACE)) return bytes;
  const copy = Buffer.from(text);
  for (let at = copy.indexOf(NO_BREAK_SPACE); at >= 0; at = copy.indexOf(NO_BREAK_SPACE, at)) copy.write("  ", at);
  return copy;
}

class Parser {
  private prototypeDepth = 0;

  constructor(
    private readonly text: Lexer,
    private readonly file: SceneFile,
    private readonly isVersion1: boolean,
  ) {}

  /** Up to the mark `end`, or else the end of the file. */
  statements(scope: Scope, end?: string): Node[] {
    const found: Node[] = [];
    while (end ? !this.text.take(end) : this.text.hasWord()) {
      const word = this.text.name(end ? `a node or "${end}"` : "a node");
      const node = this.declaration(word, scope) ? undefined : this.node(word, scope);
      if (node) found.push(node);
    }
    return found;
  }

  /** Reads what follows `word`, if that starts a statement other than a node. */
  private declaration(word: string, scope: Scope): boolean {
    const { text } = this;
    if (word === "PROTO" || word === "EXTERNPROTO") this.prototype(word, scope);
    else if (word === "ROUTE") this.skipRoute();
    else if (word === "PROFILE" || word === "COMPONENT") {
      text.name("a name");
      while (/^[:\d]/.test(text.peekWord())) text.skipWord();
    } else if (word === "META") this.strings();
    else if (word === "UNIT") {
      const category = text.name("a unit's category");
      text.name("a unit's name");
      this.file.setUnit(category, text.numbers()[0]);
    } else if (word === "IMPORT" || word === "EXPORT") {
      text.name("a node's name");
      if (text.peekWord() === "AS") for (const expected of ["AS", "a name"]) text.name(expected);
    } else return false;
    return true;
  }

  /** There may be spaces round the dots of "a.b TO c.d". */
  private skipRoute(): void {
    while (this.text.name('"TO"') !== "TO");
    if (/\.[^.]/.test(this.text.name("a route's end"))) return;
    if (this.text.name("a field's name") === ".") this.text.name("a field's name");
  }

  private prototype(word: string, scope: Scope): void {
    const { text, file } = this;
    const name = text.name("a prototype's name");
    const prototype: Prototype = { defaults: new Map() };
    checkDepth(++this.prototypeDepth);
    const inner = new Scope(scope);
    text.expect("[");
    while (!text.take("]")) {
      const access = text.name('a field or "]"');
      text.name("a field's type");
      const field = text.name("a field's name");
      if (word === "PROTO" && WITH_VALUE.test(access)) prototype.defaults.set(field, this.value(inner));
    }
    if (word === "PROTO") {
      text.expect("{");
      [prototype.body] = this.statements(inner, "}");
    } else prototype.external = { urls: this.value(scope).strings ?? [], file };
    this.prototypeDepth--;
    // Declared only now, so that a prototype cannot contain itself.
    scope.prototypes.set(name, prototype);
  }

  private node(word: string, scope: Scope): Node | undefined {
    const { text, file } = this;
    if (word === "NULL") return undefined;
    if (word === "USE") return file.use(text.name("a node's name"), scope);
    const name = word === "DEF" ? text.name("a node's name") : undefined;
    const type = name === undefined ? word : this.typeAfterName();
    text.expect("{");
    const node = file.begin(type, name, scope, scope.prototype(type));
    while (!text.take("}")) this.field(node, scope);
    file.end();
    return node;
  }

  /** Some exporters write names with spaces in them, or none at all. The last word is the type. */
  private typeAfterName(): string {
    let type = "Group";
    while (this.text.peekWord()) type = this.text.takeWord();
    return type;
  }

  private field(node: Node, scope: Scope): void {
    const { text } = this;
    const word = text.name('a field or "}"');
    if (this.declaration(word, scope)) return;
    if (word === "DEF" || word === "USE" || text.peek() === "{".charCodeAt(0)) {
      // VRML 1 lists children among the fields.
      const found = this.node(word, scope);
      if (found) addNode(node, "children", found);
    } else if (WITH_VALUE.test(word) || WITHOUT_VALUE.test(word)) {
      // A script or shader declares fields of its own.
      for (const expected of ["a field's type", "a field's name"]) text.name(expected);
      if (WITH_VALUE.test(word) || text.peekWord() === "IS") this.value(scope);
    } else {
      if (word === "point" && node.type.startsWith("Coordinate")) text.checkDecimalMarks();
      node.fields.set(word, this.value(scope));
    }
  }

  private value(scope: Scope): Value {
    const { text } = this;
    if (text.take("[")) return this.list(scope);
    if (text.atString()) return { strings: [text.string()] };
    if (text.atNumber()) return { numbers: text.numbers() };
    let word = text.name("a value");
    if (this.isVersion1 && word !== "DEF" && word !== "USE" && text.peek() !== "{".charCodeAt(0)) {
      // An enumeration's value, or several as in "(SIDES | TOP)".
      const words = [word];
      while (words[0].startsWith("(") && !word.endsWith(")")) {
        word = text.name('")"');
        words.push(word);
      }
      return { strings: [words.join("")] };
    }
    if (word === "IS") return { is: text.name("a field's name") };
    const node = this.node(word, scope);
    return { nodes: node ? [node] : [] };
  }

  private list(scope: Scope): Value {
    const { text } = this;
    if (this.isVersion1 && /^[SM]F[A-Z]/.test(text.peekWord())) {
      // The field declarations of an extension node.
      while (!text.take("]")) text.name('"]"');
      return {};
    }
    if (!text.atString() && !text.atNumber()) return { nodes: this.statements(scope, "]") };
    const value = text.atString() ? { strings: this.strings() } : { numbers: text.numbers() };
    text.expect("]");
    return value;
  }

  private strings(): string[] {
    const found: string[] = [];
    while (this.text.atString()) found.push(this.text.string());
    return found;
  }
}
