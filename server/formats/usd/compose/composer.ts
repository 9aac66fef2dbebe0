/** Builds prim indexes, by following sublayers, inherits, variants, references, payloads and specializes. */

import { cached } from "../../../parsing/cached.js";
import { checkCount } from "../../../parsing/problems.js";
import { quote } from "../../../scene/errors.js";
import { type Assets, anchor, type LayerFile } from "../assets.js";
import { composeList } from "./list-ops.js";
import {
  type Arc,
  acrossArc,
  byStrength,
  hasPrefix,
  INHERIT,
  IndexNode,
  type LayerStack,
  PAYLOAD,
  REFERENCE,
  ROOT,
  SPECIALIZE,
  VARIANT,
} from "./nodes.js";

/** Of prims in prims, arcs through arcs, and sublayers in sublayers. */
const MAX_DEPTH = 256;
/** A few lines of references can stand for billions of prims. */
const MAX_OPINIONS = 3_000_000;
const ROOT_ARC: Arc = { kind: ROOT, source: "", target: "" };

/** Variants that are already chosen, by prim path and set. */
type Choices = Map<string, string>;

export function checkDepth(depth: number, things: string): void {
  checkCount(depth, MAX_DEPTH, `levels of ${things}`, "Flatten the stage.");
}

export class Composer {
  private readonly stacks = new Map<LayerFile, LayerStack>();
  /** The indexes of the ancestors of arcs' targets. One that is being built is undefined. */
  private readonly ancestors = new Map<string, IndexNode | undefined>();
  private work = 0;
  private depth = 0;

  constructor(
    private readonly assets: Assets,
    private readonly warnings: Set<string>,
  ) {}

  pseudoRoot(file: LayerFile): IndexNode {
    return this.top(this.stack(file));
  }

  child(parent: IndexNode, name: string, choices?: Choices): IndexNode {
    const root = this.descend(parent, name);
    this.expand(root);
    this.chooseVariants(root, choices);
    return root;
  }

  spend(work: number): void {
    this.work += work;
    checkCount(this.work, MAX_OPINIONS, "opinions about prims", "Make repeated references instanceable.");
  }

  private top(stack: LayerStack): IndexNode {
    const node = new IndexNode(stack, "", ROOT_ARC);
    node.opinions = stack.files.map((file) => ({ spec: file.layer.root, file, node }));
    return node;
  }

  private stack(root: LayerFile): LayerStack {
    return cached(this.stacks, root, () => {
      const files = new Set<LayerFile>();
      const add = (file: LayerFile | undefined, above: LayerFile[]): void => {
        if (file && above.includes(file)) this.warnings.add(`The layer ${quote(file.asset.name)} includes itself.`);
        if (!file || files.has(file)) return;
        checkDepth(above.length, "sublayers");
        files.add(file);
        for (const { assetPath } of file.layer.subLayers)
          add(this.assets.layer(assetPath, file.asset), [...above, file]);
      };
      add(root, []);
      return { id: this.stacks.size, files: [...files] };
    });
  }

  /** The same tree one level down, without the branches that say nothing there. */
  private descend(from: IndexNode, name: string): IndexNode {
    this.spend(from.opinions.length || 1);
    const node = new IndexNode(from.stack, `${from.path}/${name}`, from.arc);
    node.age = from.age + 1;
    for (const { spec: parent, file } of from.opinions) {
      const spec = parent.children.get(name);
      if (spec) node.opinions.push({ spec, file, node });
    }
    for (const each of from.children) {
      const child = this.descend(each, name);
      if (!isEmpty(child)) node.adopt(child);
    }
    return node;
  }

  /** Follows every arc but the variants, which wait until all that may select them is known. */
  private expand(node: IndexNode): void {
    checkDepth(++this.depth, "references");
    for (const child of [...node.children]) this.expand(child);
    if (node.opinions.some(({ spec }) => spec.references || spec.payloads || spec.inherits || spec.specializes)) {
      this.addReferences(node, REFERENCE, "references");
      this.addReferences(node, PAYLOAD, "payloads");
      this.addClasses(node, INHERIT, "inherits");
      this.addClasses(node, SPECIALIZE, "specializes");
    }
    this.depth--;
  }

  private addReferences(node: IndexNode, kind: number, field: "references" | "payloads"): void {
    const references = composeList(
      node.opinions,
      ({ spec }) => spec[field],
      ({ assetPath, primPath }, { file }) => `${assetPath && anchor(assetPath, file.asset)}<${primPath}`,
    );
    for (const { item, opinion } of references.values()) {
      this.spend(1);
      const file = item.assetPath ? this.assets.layer(item.assetPath, opinion.file.asset) : node.stack.files[0];
      if (!file) continue;
      const stack = this.stack(file);
      const source = item.primPath || defaultPrim(file);
      const target = source ? this.target(node, stack, source) : undefined;
      if (target && !isEmpty(target)) {
        this.attach(node, target, { kind, source, target: node.path, isExternal: stack !== node.stack });
      } else if (target || !source) {
        const wanted = source ? `prim ${quote(source)}` : "default prim";
        this.warnings.add(`${quote(file.asset.name)} has no ${wanted}, so a reference to it is left out.`);
      }
    }
  }

  private addClasses(node: IndexNode, kind: number, field: "inherits" | "specializes"): void {
    for (const source of composeList(node.opinions, ({ spec }) => spec[field], String).keys()) {
      // A class that is also referenced keeps the reference's strength, as in OpenUSD.
      if (node.children.some((child) => child.stack === node.stack && child.path === source)) continue;
      const target = this.target(node, node.stack, source);
      if (!target) continue;
      this.implyClass(node, kind, source);
      if (!isEmpty(target)) this.attach(node, target, { kind, source, target: node.path });
    }
  }

  /** Each layer stack that refers to a prim may have its own opinions about that prim's classes. */
  private implyClass(from: IndexNode, kind: number, path: string): void {
    for (let node = from, source = path; node.parent; node = node.parent) {
      const { parent, arc } = node;
      const inner = source;
      source = acrossArc(source, arc);
      if (parent.stack === node.stack && source === inner) continue;
      if (parent.children.some((child) => child.stack === parent.stack && child.path === source)) continue;
      const target = this.locate(parent, parent.stack, source);
      if (!target) continue;
      // What the class has through references is already in the tree, at its own strength.
      target.children = target.children.filter((child) => child.arc.kind === VARIANT || child.arc.kind === INHERIT);
      if (!isEmpty(target)) this.attach(parent, target, { kind, source, target: parent.path });
    }
  }

  private attach(parent: IndexNode, node: IndexNode, arc: Arc): void {
    node.arc = arc;
    node.age = 0;
    parent.adopt(node);
    this.expand(node);
  }

  private target(from: IndexNode, stack: LayerStack, path: string): IndexNode | undefined {
    const node = this.locate(from, stack, path);
    if (!node) this.warnings.add(`The prim ${quote(from.path)} refers to itself through ${quote(path)}.`);
    return node;
  }

  /** The tree for an arc's target, with the arcs of its ancestors but not yet its own. Undefined for a cycle. */
  private locate(from: IndexNode, stack: LayerStack, path: string): IndexNode | undefined {
    const chain = from.chain().filter((node) => node.stack === stack);
    if (chain.some((node) => hasPrefix(node.path, path) || hasPrefix(path, node.path))) return undefined;
    const choices: Choices = new Map();
    for (const { arc } of chain) {
      if (arc.selection && hasPrefix(path, arc.source))
        choices.set(`${arc.source}{${arc.selection[0]}`, arc.selection[1]);
    }
    const names = path.split("/").slice(1);
    checkDepth(names.length, "prims");
    const context = `${stack.id} ${[...choices]} `;
    let parent: IndexNode | undefined = this.top(stack);
    for (const name of names.slice(0, -1)) {
      const key: string = `${context}${parent.path}/${name}`;
      if (!this.ancestors.has(key)) {
        this.ancestors.set(key, undefined);
        this.ancestors.set(key, this.child(parent, name, choices));
      }
      parent = this.ancestors.get(key);
      if (!parent) return undefined;
    }
    return this.descend(parent, names.at(-1) ?? "");
  }

  /** One set at a time, strongest first, because a variant may bring further sets and selections. */
  private chooseVariants(root: IndexNode, choices?: Choices): void {
    const chosen = new Map<IndexNode, Set<string>>();
    const made = new Map<string, string>();
    const chooseNext = (): boolean => {
      const nodes = byStrength(root);
      for (const node of nodes) {
        if (!node.opinions.some(({ spec }) => spec.variantSetNames)) continue;
        const done = cached(chosen, node, () => new Set<string>());
        const sets = composeList(node.opinions, ({ spec }) => spec.variantSetNames, String);
        for (const set of sets.keys()) {
          this.spend(done.has(set) ? 1 : nodes.length);
          if (done.has(set)) continue;
          const variant = made.get(set) ?? choices?.get(`${root.path}{${set}`) ?? selection(nodes, set);
          if (variant === undefined) continue;
          done.add(set);
          made.set(set, variant);
          this.addVariant(node, set, variant);
          return true;
        }
      }
      return false;
    };
    while (chooseNext());
  }

  private addVariant(parent: IndexNode, set: string, variant: string): void {
    const arc: Arc = { kind: VARIANT, source: parent.path, target: parent.path, selection: [set, variant] };
    const node = new IndexNode(parent.stack, parent.path, arc);
    for (const { spec: owner, file } of parent.opinions) {
      const spec = owner.variantSets?.get(set)?.get(variant);
      if (spec) node.opinions.push({ spec, file, node });
    }
    if (!isEmpty(node)) this.attach(parent, node, arc);
  }
}

function isEmpty(node: IndexNode): boolean {
  return node.opinions.length + node.children.length === 0;
}

function selection(nodes: IndexNode[], set: string): string | undefined {
  for (const { opinions } of nodes) {
    for (const { spec } of opinions) if (spec.variantSelection?.has(set)) return spec.variantSelection.get(set);
  }
  return undefined;
}

function defaultPrim({ layer }: LayerFile): string {
  const name = layer.metadata.get("defaultPrim");
  if (typeof name !== "string" || name === "") return "";
  return name.startsWith("/") ? name : `/${name}`;
}
