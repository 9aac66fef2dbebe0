/** Walks the composed prims, and gives the tree of what is drawn. An instance's content is one shared node. */

import { checkDepth, type TreeNode } from "../../mesh/node-tree.js";
import { cached } from "../../parsing/cached.js";
import { quote } from "../../scene/errors.js";
import type { Prim } from "./compose/prim.js";
import { type Gprims, type InstanceValues, isGprim } from "./gprims.js";
import { readInstances } from "./instancer.js";
import type { Reading } from "./reading.js";
import { enterScope, type Scope } from "./scope.js";
import { readXform } from "./xform.js";

const NEVER_DRAWN = new Set(["Material", "Shader", "NodeGraph", "GeomSubset"]);
const NOT_READ = /^(NurbsPatch|NurbsCurves|HermiteCurves|TetMesh|Volume|ParticleField.*)$/;

/** What a prim takes from those above it. */
interface Inherited {
  scope?: Scope;
  purpose: string;
  depth: number;
  /** Within a point instancer's prototype, whose transforms never lead past the instancer. */
  isPrototype?: boolean;
  values?: InstanceValues;
}

export class StageWalker {
  /** Whether geometry was passed over for its purpose. */
  hasOtherPurposes = false;
  private readonly top: TreeNode[] = [];
  private readonly shared = new Map<string, TreeNode | undefined>();
  private readonly instancers = new Set<Prim>();

  constructor(
    private readonly gprims: Gprims,
    private readonly purposes: string[],
    private readonly reading: Reading,
  ) {}

  walk(root: Prim): TreeNode {
    const children = this.children(root, { purpose: "default", depth: 0 });
    return { children: [...children, ...this.top] };
  }

  private children(prim: Prim, inherited: Inherited): TreeNode[] {
    return prim.children().flatMap((child) => this.visit(child, inherited) ?? []);
  }

  private visit(prim: Prim, above: Inherited): TreeNode | undefined {
    // A prim with no type has no schema to give these attributes a meaning.
    const imageable = prim.type ? prim : undefined;
    if (NEVER_DRAWN.has(prim.type) || imageable?.text("visibility") === "invisible") return undefined;
    checkDepth(2 * above.depth);
    prim.spend(1);
    const scope = enterScope(prim, above.scope);
    const inherited = { ...above, scope, purpose: imageable?.text("purpose") ?? above.purpose, depth: above.depth + 1 };
    const isWanted = this.purposes.includes(inherited.purpose);
    if (isGprim(prim) && !isWanted) this.hasOtherPurposes = true;
    if (isWanted) this.warnOfUnread(prim);
    const { matrix, resets } = readXform(prim, this.reading);
    const node: TreeNode = {
      name: prim.path,
      matrix,
      parts: isWanted && isGprim(prim) ? this.gprims.parts(prim, scope, above.values) : undefined,
      children: prim.type === "PointInstancer" ? this.instances(prim, inherited) : this.content(prim, inherited),
    };
    if (!resets || above.isPrototype) return node;
    this.top.push(node);
    return undefined;
  }

  private warnOfUnread(prim: Prim): void {
    if (NOT_READ.test(prim.type)) {
      this.reading.warnOnce(prim.type, `${prim.type} prims are not drawn, such as ${quote(prim.path)}.`);
    }
    if (prim.metadata("clips")) this.reading.warnOnce("clips", `Value clips are not read, as on ${quote(prim.path)}.`);
  }

  private content(prim: Prim, inherited: Inherited): TreeNode[] {
    const specs = inherited.scope?.hasCollections ? undefined : prim.prototypeSpecs;
    if (!specs) return this.children(prim, inherited);
    const node = this.share(specs, inherited, () => ({ children: this.children(prim, inherited) }));
    return node ? [node] : [];
  }

  private share(sources: unknown[], inherited: Inherited, make: () => TreeNode | undefined): TreeNode | undefined {
    const { scope, purpose, isPrototype, values } = inherited;
    const key = `${this.reading.keyOf([scope, purpose, isPrototype, ...sources])} ${[...(values ?? [])]}`;
    return cached(this.shared, key, make);
  }

  /** What is under an instancer is drawn only as its prototypes. */
  private instances(prim: Prim, inherited: Inherited): TreeNode[] {
    if (this.instancers.has(prim)) {
      this.reading.warnings.add(`The instancer ${quote(prim.path)} is among its own prototypes.`);
      return [];
    }
    this.instancers.add(prim);
    const nodes: TreeNode[] = [];
    const plain = new Map<Prim, TreeNode | undefined>();
    for (const { prototype, matrix, values } of readInstances(prim, this.reading)) {
      const within = { ...inherited, isPrototype: true, values: values ?? inherited.values };
      const make = () => this.visit(prototype, { ...within, scope: scopeAbove(prototype, prim, inherited.scope) });
      const find = () => this.share([prototype], within, make);
      const node = values ? find() : cached(plain, prototype, find);
      if (node) nodes.push({ matrix, children: [node] });
    }
    this.instancers.delete(prim);
    return nodes;
  }
}

/** A prototype inherits from its own ancestors, wherever it is, and then from the instancer. */
function scopeAbove({ parent }: Prim, instancer: Prim, scope: Scope | undefined): Scope | undefined {
  if (!parent || `${instancer.path}/`.startsWith(`${parent.path}/`)) return scope;
  return enterScope(parent, scopeAbove(parent, instancer, scope));
}
