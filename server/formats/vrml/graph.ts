/** The node graph that VRML and both encodings of X3D are parsed to. It has no cycles, and USE shares a node. */

import { checkCount } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import { claimMemory } from "../../scene/memory.js";

const MAX_NODES = 2_000_000;
const MAX_COPIES = 2_000_000;
const MAX_DEPTH = 256;
const NODE_BYTES = 400;

export type Numbers = readonly number[] | Float64Array;

/** Fields are parsed without knowing their types, so each may be asked for as any. Booleans are 0 and 1. */
export interface Value {
  readonly numbers?: Numbers;
  readonly strings?: string[];
  readonly nodes?: Node[];
  /** In a prototype's body, the field of the interface that gives the value. */
  readonly is?: string;
}

export interface Node {
  type: string;
  fields: Map<string, Value>;
  file: SceneFile;
  /** For an instance of a PROTO or EXTERNPROTO. */
  prototype?: Prototype;
}

export interface Prototype {
  defaults: Map<string, Value>;
  /** The first node of the body, which is the one that is drawn. */
  body?: Node;
  /** Where an EXTERNPROTO's body is. */
  external?: { urls: string[]; file: SceneFile };
}

/** What the files of one model share. */
export class Tally {
  readonly warnings = new Set<string>();
  nodes = 0;

  private copies = 0;

  addNode(): void {
    checkCount(++this.nodes, MAX_NODES, "nodes", "Merge small shapes into larger ones.");
    if (this.nodes % 1024 === 0) claimMemory(1024 * NODE_BYTES);
  }

  /** Counts what is made for prototypes' instances and for VRML 1's, which no file size bounds. */
  addCopies(count: number): void {
    this.copies += count;
    checkCount(this.copies, MAX_COPIES, "nodes and fields copied for instances", "Export it with plain shapes.");
  }
}

export function checkDepth(depth: number): void {
  checkCount(depth, MAX_DEPTH, "levels of nodes, prototypes and inlined files", "Flatten the hierarchy.");
}

/** The names that DEF and PROTO declare. A prototype's body has its own, and sees the prototypes outside it. */
export class Scope {
  readonly named = new Map<string, Node>();
  readonly prototypes = new Map<string, Prototype>();

  constructor(private readonly outer?: Scope) {}

  prototype(name: string): Prototype | undefined {
    return this.prototypes.get(name) ?? this.outer?.prototype(name);
  }
}

/** One parsed file, and the steps that both parsers build it by. */
export class SceneFile {
  roots: Node[] = [];
  readonly scope = new Scope();
  /** The size of the file's units, from X3D's UNIT statements. */
  radians = 1;
  meters?: number;
  /** 1 and 2 are VRML, and 3 and 4 are X3D. */
  version = 2;
  hasInstances = false;
  /** Every node that may name another file. */
  readonly linking: Node[] = [];
  private readonly open: Node[] = [];

  constructor(
    readonly name: string,
    readonly tally: Tally,
  ) {}

  setUnit(category: string, factor: number): void {
    if (!(factor > 0 && factor < Infinity)) return;
    if (category === "angle") this.radians = factor;
    if (category === "length") this.meters = factor;
  }

  begin(type: string, name: string | undefined, scope: Scope, prototype?: Prototype): Node {
    this.tally.addNode();
    const node: Node = { type, fields: new Map(), file: this, prototype };
    checkDepth(this.open.push(node));
    if (name) scope.named.set(name, node);
    if (prototype) this.hasInstances = true;
    if (prototype || /Inline$|Texture2?$/.test(type)) this.linking.push(node);
    return node;
  }

  end(): void {
    this.open.pop();
  }

  use(name: string, scope: Scope): Node | undefined {
    const node = scope.named.get(name);
    if (node && !this.open.includes(node)) return node;
    // A script may refer to the nodes round it.
    if (this.open.at(-1)?.type === "Script") return undefined;
    const fault = node ? "is inside the node that it names" : "has no DEF before it";
    this.tally.warnings.add(`USE ${quote(name)} ${fault}, and is left out.`);
    return undefined;
  }
}

export function addNode(parent: Node, field: string, node: Node): void {
  const list = parent.fields.get(field)?.nodes;
  if (list) list.push(node);
  else parent.fields.set(field, { nodes: [node] });
}

export function numbers(node: Node | undefined, field: string): Numbers {
  return node?.fields.get(field)?.numbers ?? [];
}

export function strings(node: Node | undefined, field: string): string[] {
  return node?.fields.get(field)?.strings ?? [];
}

export function nodes(node: Node | undefined, field: string): Node[] {
  return node?.fields.get(field)?.nodes ?? [];
}

export function scalar(node: Node | undefined, field: string, fallback: number): number {
  const value = numbers(node, field)[0];
  return Number.isFinite(value) ? value : fallback;
}

export function flag(node: Node | undefined, field: string, fallback = true): boolean {
  return scalar(node, field, Number(fallback)) !== 0;
}

export function vector<T extends readonly number[]>(
  node: Node | undefined,
  field: string,
  fallback: readonly [...T],
): { -readonly [K in keyof T]: number } {
  const values = numbers(node, field);
  return fallback.map((value, at) => (Number.isFinite(values[at]) ? values[at] : value)) as never;
}

/** In XML, a child with no `containerField` is among `children`, and its type says which field it fills. */
const TYPES = {
  appearance: /^Appearance$/,
  geometry: /(?<!Metadata)Set$|(2D|Grid|^Box|^Sphere|^Cone|^Cylinder|^Extrusion|^Text)$|^Nurbs/,
  material: /Material$/,
  texture: /Texture(3D)?$/,
  textureTransform: /TextureTransform/,
  coord: /^(Geo)?Coordinate(Double)?$/,
  color: /^Color(RGBA)?$/,
  normal: /^Normal$/,
  texCoord: /TextureCoordinate/,
};

export function child(node: Node | undefined, field: keyof typeof TYPES): Node | undefined {
  return nodes(node, field)[0] ?? nodes(node, "children").find(({ type }) => TYPES[field].test(type));
}

export function warnNotDrawn({ type, file }: Node): void {
  file.tally.warnings.add(`${quote(type)} nodes are not drawn.`);
}

/** A node that stands in for `like`, with its fields and those given. */
export function derive(like: Node, type: string, given: Record<string, Numbers | Node | undefined>): Node {
  const fields = new Map(like.fields);
  for (const [name, value] of Object.entries(given)) {
    if (value) fields.set(name, "type" in value ? { nodes: [value] } : { numbers: value });
    else fields.delete(name);
  }
  return { type, fields, file: like.file };
}

/** A Coordinate, Normal or the like, which holds one list. */
export function listNode(like: Node, type: string, field: string, values: Numbers): Node {
  return { type, fields: new Map([[field, { numbers: values }]]), file: like.file };
}
