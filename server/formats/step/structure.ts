/** Which shapes each product of a file has, where its components go, and which products are in other files. */

import { append } from "../../files/side-files.js";
import { cached } from "../../parsing/cached.js";
import { IDENTITY, multiply } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import { type ExchangeFile, entities, type Value } from "./exchange-file.js";
import { inverse, placement } from "./placement.js";
import { contextOf, lengthUnit } from "./units.js";

/** A use of a product or representation in another. */
export interface Component {
  child: string;
  matrix: Matrix;
  /** The entities by which a style may name this use. */
  names: string[];
}

const WITH_TRANSFORMATION = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/** A node is a product definition, or a representation that belongs to none. */
export class Structure {
  /** Of each node. */
  readonly representations = new Map<string, string[]>();
  readonly components = new Map<string, Component[]>();
  readonly documents = new Map<string, string[]>();
  private readonly owners = new Map<Value, string>();
  /** Representations that stand for one use of a component, by that use. */
  private readonly usageShapes = new Map<string, string[]>();
  private readonly used = new Set<string>();
  /** An assembly's representation lists a placement for each component, and each component asks about it. */
  private readonly items = new Map<Value, Set<string>>();
  private readonly units = new Map<Value | undefined, number>();

  constructor(private readonly file: ExchangeFile) {
    this.findRepresentations();
    this.findComponents();
    this.findDocuments();
  }

  get roots(): string[] {
    return [...new Set([...this.representations.keys(), ...this.components.keys()])].filter((n) => !this.used.has(n));
  }

  itemsOf(representation: Value): Set<string> {
    return cached(
      this.items,
      representation,
      () => new Set(entities(this.file.fields(representation, "REPRESENTATION")[1])),
    );
  }

  unitOf(representation: Value | undefined): number {
    return cached(this.units, representation, () => lengthUnit(this.file, contextOf(this.file, representation)));
  }

  /** For a file in which no product has a shape: makes a node of every shape representation. */
  adoptOrphans(): string[] {
    const kinds = ["", "ADVANCED_BREP_", "FACETED_BREP_", "MANIFOLD_SURFACE_", "TESSELLATED_"];
    const shapes = this.file.all(...kinds.map((kind) => `${kind}SHAPE_REPRESENTATION`));
    return shapes.filter((shape) => !this.owners.has(shape)).map((shape) => this.nodeOf(shape));
  }

  private own(node: string, representation: string): void {
    if (!this.owners.has(representation)) this.owners.set(representation, node);
    append(this.representations, node, representation);
  }

  private nodeOf(representation: Value): string {
    if (!this.owners.has(representation)) this.own(String(representation), String(representation));
    return this.owners.get(representation) as string;
  }

  private findRepresentations(): void {
    const { file } = this;
    for (const link of file.all("SHAPE_DEFINITION_REPRESENTATION")) {
      const [shape, representation] = entities(file.fields(link));
      const definition = String(file.fields(shape)[2]);
      if (!representation) continue;
      if (file.is(definition, /^PRODUCT_DEFINITION(_WITH_ASSOCIATED_DOCUMENTS)?$/))
        this.own(definition, representation);
      else if (file.is(definition, /_USAGE_OCCURRENCE$/)) append(this.usageShapes, definition, representation);
    }
    // A relationship with no transformation joins two representations of one product, in either order.
    const neighbours = new Map<string, string[]>();
    for (const link of file.all("SHAPE_REPRESENTATION_RELATIONSHIP")) {
      const [a, b] = entities(file.fields(link, "REPRESENTATION_RELATIONSHIP"));
      if (!b || file.types(link).includes(WITH_TRANSFORMATION)) continue;
      append(neighbours, a, b);
      append(neighbours, b, a);
    }
    for (const [representation, node] of this.owners) {
      for (const other of neighbours.get(String(representation)) ?? [])
        if (!this.owners.has(other)) this.own(node, other);
    }
  }

  private findComponents(): void {
    const { file } = this;
    const usageOf = new Map<Value, string>();
    for (const link of file.all("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION")) {
      const [relationship, shape] = file.fields(link);
      usageOf.set(relationship, String(file.fields(shape)[2]));
    }
    for (const relationship of new Set([...usageOf.keys(), ...file.all(WITH_TRANSFORMATION)])) {
      this.addRelationship(String(relationship), usageOf.get(relationship));
    }
    const placed = new Set(usageOf.values());
    const unplaced = file.all("NEXT_ASSEMBLY_USAGE_OCCURRENCE").filter((usage) => !placed.has(usage));
    const mapped = new Set<string>();
    const mapItems = (node: string, representation: string): void => {
      for (const item of this.itemsOf(representation)) {
        if (!file.is(item, /^MAPPED_ITEM$/) || mapped.has(`${node} ${item}`)) continue;
        const child = this.addMappedItem(node, representation, item);
        mapped.add(`${node} ${item}`).add(`${node} ${child}`);
      }
    };
    for (const usage of unplaced) {
      for (const shape of this.usageShapes.get(usage) ?? []) mapItems(String(file.fields(usage)[3]), shape);
    }
    for (const [representation, node] of this.owners) mapItems(node, String(representation));
    for (const usage of unplaced) {
      const [parent, child] = entities(file.fields(usage));
      if (child && !mapped.has(`${parent} ${child}`)) this.add(parent, { child, matrix: IDENTITY, names: [usage] });
    }
  }

  private addRelationship(relationship: string, usage: string | undefined): void {
    const { file } = this;
    const [first, second] = entities(file.fields(relationship, "REPRESENTATION_RELATIONSHIP"));
    if (!second) return;
    const [parent = this.nodeOf(second), child = this.nodeOf(first)] = entities(file.fields(usage));
    const transformation = file.fields(relationship, WITH_TRANSFORMATION).at(-1);
    let matrix = placement(file, transformation, this.unitOf(second));
    if (file.is(transformation, /^ITEM_DEFINED_TRANSFORMATION$/)) {
      let [from, to] = entities(file.fields(transformation));
      const items = this.itemsOf(first);
      if (items.has(to) && !items.has(from) && this.itemsOf(second).has(from)) [from, to] = [to, from];
      matrix = multiply(placement(file, to, this.unitOf(second)), inverse(placement(file, from, this.unitOf(first))));
    }
    // The component should come first, but some programs put the assembly there.
    if (this.owners.get(first) === parent && this.owners.get(second) === child) matrix = inverse(matrix);
    this.add(parent, { child, matrix, names: [relationship, ...(this.usageShapes.get(usage ?? "") ?? [])] });
  }

  private addMappedItem(node: string, representation: string, item: string): string {
    const { file } = this;
    const [source, target] = file.fields(item, "MAPPED_ITEM").slice(-2);
    const [origin, mapped = ""] = file.fields(source);
    const from = placement(file, origin, this.unitOf(mapped));
    const matrix = multiply(placement(file, target, this.unitOf(representation)), inverse(from));
    const child = this.nodeOf(mapped);
    this.add(node, { child, matrix, names: [item] });
    return child;
  }

  private add(parent: string, component: Component): void {
    append(this.components, parent, component);
    this.used.add(component.child);
  }

  private findDocuments(): void {
    const { file } = this;
    const names = documentNames(file);
    const attach = (node: string | undefined, document: Value): void => {
      const name = names.get(document);
      if (node && name) append(this.documents, node, name);
    };
    for (const link of file.all("APPLIED_DOCUMENT_REFERENCE", "CC_DESIGN_SPECIFICATION_REFERENCE")) {
      const [document, , items] = file.fields(link);
      for (const item of entities(items)) attach(item, document);
    }
    for (const product of file.all("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS")) {
      for (const document of entities(file.fields(product)[4])) attach(product, document);
    }
    for (const link of names.size > 0 ? file.all("PROPERTY_DEFINITION_REPRESENTATION") : []) {
      const [property, representation] = file.fields(link);
      attach(this.owners.get(representation), file.fields(property)[2]);
    }
  }
}

/** The file name of each document that may be a STEP file. Drawings and native CAD files are documents too. */
export function documentNames(file: ExchangeFile): Map<Value, string> {
  const names = new Map<Value, string>();
  const offer = (document: string, value: Value): void => {
    const name = file.text(value).trim();
    if (/\.(ste?p|stpz|p21)(\.gz)?$/i.test(name)) names.set(document, name);
  };
  for (const document of file.all("DOCUMENT_FILE", "DOCUMENT")) {
    for (const value of file.fields(document).slice(0, 2).reverse()) offer(document, value);
  }
  for (const assignment of file.all("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT")) {
    const [id, , source, documents] = file.fields(assignment);
    for (const document of entities(documents)) {
      if (!names.has(document)) offer(document, file.fields(source)[0]);
      offer(document, id);
    }
  }
  return names;
}
