/** A prim index: the tree of the places that hold opinions about one prim, joined by composition arcs. */

import type { LayerFile } from "../assets.js";
import type { PrimSpec } from "../layer.js";

/** In order of strength. */
export const [ROOT, INHERIT, VARIANT, REFERENCE, PAYLOAD, SPECIALIZE] = [0, 1, 2, 3, 4, 5];

/** A layer and its sublayers, strongest first. */
export interface LayerStack {
  id: number;
  files: LayerFile[];
}

export interface Arc {
  kind: number;
  /** Paths under `source` in the node's namespace are under `target` in its parent's. */
  source: string;
  target: string;
  /** Whether it leads to another layer stack, whose paths outside `source` mean nothing here. */
  isExternal?: boolean;
  /** For a variant: the set's name and the choice. */
  selection?: [set: string, variant: string];
}

export interface Opinion {
  spec: PrimSpec;
  file: LayerFile;
  node: IndexNode;
}

export class IndexNode {
  /** Strongest first, as are the children. */
  opinions: Opinion[] = [];
  children: IndexNode[] = [];
  parent?: IndexNode;
  /** How many levels above this prim the arc was authored. */
  age = 0;

  constructor(
    readonly stack: LayerStack,
    /** The pseudo-root's is empty. */
    readonly path: string,
    public arc: Arc,
  ) {}

  /** Among arcs of one kind, the one authored nearer the prim is stronger, and then the one listed first. */
  adopt(child: IndexNode): void {
    const isWeaker = (other: IndexNode) => (other.arc.kind - child.arc.kind || other.age - child.age) > 0;
    let at = this.children.length;
    while (at > 0 && isWeaker(this.children[at - 1])) at--;
    this.children.splice(at, 0, child);
    child.parent = this;
  }

  /** This node and those above it. */
  chain(): IndexNode[] {
    const nodes: IndexNode[] = [];
    for (let node: IndexNode | undefined = this; node; node = node.parent) nodes.push(node);
    return nodes;
  }

  /** A path that was authored here, in the stage's namespace. */
  toStage(authored: string): string | undefined {
    let path = authored;
    for (let node: IndexNode = this; node.parent; node = node.parent) {
      if (node.arc.isExternal && !hasPrefix(path, node.arc.source)) return undefined;
      path = acrossArc(path, node.arc);
    }
    return path;
  }
}

export function hasPrefix(path: string, prefix: string): boolean {
  return path.startsWith(prefix) && (path.length === prefix.length || "/.".includes(path[prefix.length]));
}

export function acrossArc(path: string, { source, target }: Arc): string {
  return hasPrefix(path, source) ? target + path.slice(source.length) : path;
}

/** Depth first, but what is specialized is weaker than everything else, however deep its arc is. */
export function byStrength(root: IndexNode): IndexNode[] {
  if (root.children.length === 0) return [root];
  const nodes: IndexNode[] = [];
  const specialized: IndexNode[] = [];
  const visit = (node: IndexNode): void => {
    nodes.push(node);
    for (const child of node.children) if (child.arc.kind !== SPECIALIZE) visit(child);
  };
  visit(root);
  for (let seen = 0; seen < nodes.length; ) {
    for (; seen < nodes.length; seen++) {
      for (const child of nodes[seen].children) if (child.arc.kind === SPECIALIZE) specialized.push(child);
    }
    for (const node of specialized.splice(0)) visit(node);
  }
  return nodes;
}
