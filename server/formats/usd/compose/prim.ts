/** A composed prim. Its children and values are worked out when they are asked for. */

import { cached } from "../../../parsing/cached.js";
import type { Asset } from "../assets.js";
import type { AttributeSpec, ListOp, Numbers, PrimSpec, Value } from "../layer.js";
import { type Composer, checkDepth } from "./composer.js";
import { composeList } from "./list-ops.js";
import { byStrength, INHERIT, IndexNode, type Opinion } from "./nodes.js";

export class Prim {
  readonly path: string;
  readonly type: string;
  /** Strongest first. */
  private readonly opinions: Opinion[];
  private readonly depth: number;
  private known?: Map<string, Prim>;
  private shared?: IndexNode;

  constructor(
    private readonly composer: Composer,
    private readonly index: IndexNode,
    readonly parent?: Prim,
  ) {
    this.path = index.path;
    this.depth = parent ? parent.depth + 1 : 0;
    checkDepth(this.depth, "prims");
    this.opinions = opinionsOf(index);
    this.type = this.opinions.find(({ spec }) => spec.typeName)?.spec.typeName ?? "";
    if (this.metadata("instanceable") && index.children.some(hasOwnArc)) this.shared = sharedPart(index);
  }

  get name(): string {
    return this.path.slice(this.path.lastIndexOf("/") + 1);
  }

  get isActive(): boolean {
    return this.opinions.length > 0 && Boolean(this.metadata("active") ?? true);
  }

  /** Neither a class nor a mere `over`. Inheriting from a class does not make a prim one. */
  get isDefined(): boolean {
    const defines = ({ spec, node }: Opinion) =>
      spec.specifier === "def" || (spec.specifier === "class" && !node.chain().some(({ arc }) => arc.kind === INHERIT));
    return this.opinions.find(defines)?.spec.specifier === "def";
  }

  /** For an instance, the specs that its descendants come from. Instances with the same specs have the same content. */
  get prototypeSpecs(): PrimSpec[] | undefined {
    return this.shared && opinionsOf(this.shared).map(({ spec }) => spec);
  }

  /** Those that are active and defined. They are not kept, so that a walk holds only the prims that it is under. */
  children(): Prim[] {
    const names = new Set<string>();
    for (const { spec } of (this.shared ? opinionsOf(this.shared) : this.opinions).toReversed()) {
      for (const name of spec.children.keys()) names.add(name);
    }
    return [...names].map((name) => this.child(name)).filter((child) => child.isActive && child.isDefined);
  }

  /** The active prim at a path of this stage, which may go on to name a property. */
  primAt(path: string): Prim | undefined {
    let prim: Prim = this;
    while (prim.parent) prim = prim.parent;
    for (const name of path.split(".")[0].split("/").slice(1)) {
      const parent = prim;
      parent.known ??= new Map();
      prim = cached(parent.known, name, () => parent.child(name));
      if (!prim.isActive) return undefined;
    }
    return prim;
  }

  /** Counts work towards the stage's limit. */
  spend(work: number): void {
    this.composer.spend(work);
  }

  metadata(key: string): Value | undefined {
    for (const { spec } of this.opinions) if (spec.metadata.has(key)) return spec.metadata.get(key);
    return undefined;
  }

  propertyMetadata(name: string, key: string): Value | undefined {
    for (const { spec } of this.opinions) {
      const value = (spec.attributes.get(name) ?? spec.relationships.get(name))?.metadata.get(key);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  typeOf(name: string): string {
    return this.opinions.find(({ spec }) => spec.attributes.has(name))?.spec.attributes.get(name)?.typeName ?? "";
  }

  names(kind: "attributes" | "relationships", prefix: string): string[] {
    const names = new Set<string>();
    for (const { spec } of this.opinions) {
      this.composer.spend(spec[kind].size >> 4);
      for (const name of spec[kind].keys()) if (name.startsWith(prefix)) names.add(name);
    }
    return [...names].sort();
  }

  /** At the earliest time sample. Undefined if there is none, or it is blocked. */
  value(name: string): Exclude<Value, null> | undefined {
    const attribute = this.source(name)?.spec.attributes.get(name);
    return (attribute && earliest(attribute)?.()) ?? undefined;
  }

  /** The layer that gives an attribute its value, which asset paths are relative to. */
  layerOf(name: string): Asset | undefined {
    return this.source(name)?.file.asset;
  }

  number(name: string): number | undefined {
    const value = this.value(name);
    return typeof value === "number" || typeof value === "boolean" ? Number(value) : undefined;
  }

  numbers(name: string): Numbers | undefined {
    const value = this.value(name);
    return ArrayBuffer.isView(value) ? value : undefined;
  }

  text(name: string): string | undefined {
    const value = this.value(name);
    return typeof value === "string" ? value : undefined;
  }

  targets(name: string): string[] {
    return this.paths((spec) => spec.relationships.get(name)?.targets);
  }

  connections(name: string): string[] {
    return this.paths((spec) => spec.attributes.get(name)?.connections);
  }

  private paths(editsOf: (spec: PrimSpec) => ListOp<string> | undefined): string[] {
    const toStage = (path: string, { node }: Opinion) => node.toStage(path);
    return [...composeList(this.opinions, ({ spec }) => editsOf(spec), toStage).keys()];
  }

  private source(name: string): Opinion | undefined {
    for (const opinion of this.opinions) {
      const attribute = opinion.spec.attributes.get(name);
      if (attribute && earliest(attribute)) return opinion;
    }
    return undefined;
  }

  private child(name: string): Prim {
    return new Prim(this.composer, this.composer.child(this.shared ?? this.index, name), this);
  }
}

function earliest(attribute: AttributeSpec): AttributeSpec["default"] {
  return attribute.timeSamples?.values[0] ?? attribute.default;
}

function opinionsOf(index: IndexNode): Opinion[] {
  return index.children.length === 0 ? index.opinions : byStrength(index).flatMap(({ opinions }) => opinions);
}

function hasOwnArc(node: IndexNode): boolean {
  return node.age === 0 || node.children.some(hasOwnArc);
}

/** An instance's descendants come only through the arcs on the instance itself. Other opinions about them are ignored. */
function sharedPart(node: IndexNode): IndexNode {
  const copy = new IndexNode(node.stack, node.path, node.arc);
  copy.age = node.age;
  copy.children = node.children.filter(hasOwnArc).map((child) => (child.age === 0 ? child : sharedPart(child)));
  return copy;
}
