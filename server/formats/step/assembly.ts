/**
 * Places the bodies of a STEP assembly, across its files.
 * OpenCASCADE's build would copy each instance, lose the colours of placed faces, and open no other file.
 */

import { cached } from "../../parsing/cached.js";
import { aboutFile, checkCount, checkParts, unreadable } from "../../parsing/problems.js";
import { MAX_FILES } from "../../scene/limits.js";
import { IDENTITY, multiply } from "../../scene/matrix.js";
import { claimMemory } from "../../scene/memory.js";
import type { Matrix, Rgba } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { ExchangeFile, type Value } from "./exchange-file.js";
import { CURVES_WARNING } from "./problems.js";
import { Structure } from "./structure.js";
import { type Override, Styles } from "./styles.js";
import { contextOf } from "./units.js";

const MAX_DEPTH = 256;
/** The text, its index, and the copy that is meshed. */
const MEMORY_PER_BYTE = 8;
const BREP = /_BREP$|^BREP_WITH_VOIDS$|_BASED_SURFACE_MODEL$|^GEOMETRIC_SET$|^(OPEN|CLOSED)_SHELL$|^ADVANCED_FACE$/;
const TESSELLATED = /^TESSELLATED_(SOLID|SHELL)$|TRIANGULATED_(FACE|SURFACE_SET)$/;
const CURVES = /^GEOMETRIC_CURVE_SET$|_WIREFRAME_MODEL$|^TESSELLATED_WIRE$/;
const UNEVALUATED = /^CSG_SOLID$|^SOLID_REPLICA$|_(AREA|FACE|DISK)_SOLID$/;

export interface Source {
  name: string;
  file: ExchangeFile;
  structure: Structure;
  styles: Styles;
  nodes: Map<string, Node | undefined>;
  bodies: Map<string, Body>;
}

/** A solid or a set of surfaces, which is meshed once however often it is placed. */
export interface Body {
  source: Source;
  item: string;
  representation: string;
  context: Value | undefined;
  /** In millimetres. */
  unit: number;
  isTessellated: boolean;
}

export interface Instance {
  body: Body;
  matrix: Matrix;
  /** For the faces that have none of their own. */
  color?: Rgba;
}

interface Node {
  source: Source;
  bodies: Body[];
  children: { node: Node; matrix: Matrix; names: string[] }[];
  /** The placed bodies and assemblies in it, and how deep they go. */
  count: number;
  height: number;
}

export class Assembly {
  readonly instances: Instance[] = [];
  readonly missing = new Set<string>();
  readonly warnings = new Set<string>();
  /** That of the first product, in millimetres. */
  readonly unit: number;
  private readonly sources = new Map<string, Source>();

  constructor(
    bytes: Uint8Array,
    private readonly context: ReadContext,
  ) {
    const source = this.open(context.name, bytes);
    const roots = this.rootsOf(source, 0);
    checkParts(roots.reduce((sum, { count }) => sum + count, 0));
    for (const root of roots) this.place(root, IDENTITY, [], []);
    const first = source.structure.roots.find((root) => source.nodes.get(root)?.count);
    const [representation] = source.structure.representations.get(first ?? "") ?? [];
    this.unit = representation ? source.structure.unitOf(representation) : (this.instances[0]?.body.unit ?? 1);
  }

  private open(name: string, bytes: Uint8Array): Source {
    return cached(this.sources, name, () => {
      checkCount(this.sources.size + 1, MAX_FILES, "STEP files", "Export the assembly as one file.");
      claimMemory(MEMORY_PER_BYTE * bytes.length);
      try {
        const file = new ExchangeFile(bytes);
        const [structure, styles] = [new Structure(file), new Styles(file)];
        return { name, file, structure, styles, nodes: new Map(), bodies: new Map() };
      } catch (error) {
        throw name === this.context.name ? error : aboutFile(name, error);
      }
    });
  }

  private rootsOf(source: Source, depth: number): Node[] {
    const { structure } = source;
    const build = (ids: string[]): Node[] =>
      ids.map((id) => this.node(source, id, depth)).filter(({ count }) => count > 0);
    const roots = build(structure.roots);
    if (roots.length > 0) return roots;
    // A cycle has no root, so it is found only by trying every assembly.
    build([...structure.components.keys()]);
    return build(structure.adoptOrphans());
  }

  private node(source: Source, id: string, depth: number): Node {
    const known = source.nodes.get(id);
    checkCount(depth + (known?.height ?? 0), MAX_DEPTH, "levels of assemblies", "Flatten the assembly.");
    if (known) return known;
    if (source.nodes.has(id)) throw unreadable(`The assembly ${id} contains itself.`);
    source.nodes.set(id, undefined);
    const bodies = this.bodiesOf(source, id);
    const components = source.structure.components.get(id) ?? [];
    let children = components.map(({ child, ...use }) => ({ node: this.node(source, child, depth + 1), ...use }));
    if (bodies.length + children.length === 0) {
      children = this.external(source, id, depth + 1).map((node) => ({ node, matrix: IDENTITY, names: [] }));
    }
    children = children.filter(({ node }) => node.count > 0);
    const count = children.reduce((sum, { node }) => sum + node.count + (node.bodies.length ? 0 : 1), bodies.length);
    checkParts(count);
    const height = children.reduce((most, { node }) => Math.max(most, node.height + 1), 0);
    const node = { source, bodies, children, count, height };
    source.nodes.set(id, node);
    return node;
  }

  private external(source: Source, id: string, depth: number): Node[] {
    const [reference] = source.structure.documents.get(id) ?? [];
    if (!reference) return [];
    const side = this.context.sideFile(reference, source.name === this.context.name ? undefined : source.name);
    if (side) return this.rootsOf(this.open(side.name, side.bytes), depth);
    this.missing.add(reference);
    return [];
  }

  private bodiesOf(source: Source, id: string): Body[] {
    const { file, structure } = source;
    const bodies = new Set<Body>();
    for (const representation of structure.representations.get(id) ?? []) {
      const common = { source, representation, context: contextOf(file, representation) };
      const unit = structure.unitOf(representation);
      for (const item of structure.itemsOf(representation)) {
        const isTessellated = file.is(item, TESSELLATED);
        const isCurves =
          file.is(item, CURVES) ||
          (file.is(item, /^GEOMETRIC_SET$/) && !file.references(item).some((each) => file.is(each, /SURFACE|PLANE/)));
        if (isCurves) this.warnings.add(CURVES_WARNING);
        else if (file.is(item, UNEVALUATED)) this.warnings.add("CSG, swept and replicated solids are not drawn.");
        else if (isTessellated || file.is(item, BREP)) {
          bodies.add(cached(source.bodies, item, () => ({ ...common, item, unit, isTessellated })));
        }
      }
    }
    // AP242 may hold a product both ways.
    const exact = [...bodies].filter(({ isTessellated }) => !isTessellated);
    return exact.length > 0 ? exact : [...bodies];
  }

  /** A body takes the colour of this use of it, or else its own, or else that of the nearest assembly with one. */
  private place(node: Node, matrix: Matrix, path: string[], overrides: Override[], inherited?: Rgba): void {
    const { colors, overrides: overridesAt } = node.source.styles;
    for (const body of node.bodies) {
      const { item, representation } = body;
      const override = overrides.find((each) => each.item === undefined || each.item === item);
      const color = override?.color ?? colors.get(item) ?? colors.get(representation) ?? inherited;
      this.instances.push({ body, matrix, color });
    }
    for (const child of node.children) {
      const isSameFile = child.node.source === node.source;
      const next = isSameFile ? [...path, ...child.names] : [];
      const met = child.names
        .flatMap((name) => overridesAt.get(name) ?? [])
        .filter((each) =>
          each.path.every((step) => next.includes(step) || node.source.file.is(step, /REPRESENTATION$/)),
        );
      const active = [...overrides, ...met].filter((each) => isSameFile || each.item === undefined);
      const color = colors.get(child.names[0]) ?? inherited;
      this.place(child.node, multiply(matrix, child.matrix), next, active, color);
    }
  }
}
