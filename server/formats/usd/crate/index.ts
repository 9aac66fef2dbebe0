/** Builds a layer from the specs of a crate (.usdc) file. */

import type { Budget } from "../../../parsing/budget.js";
import { cached } from "../../../parsing/cached.js";
import {
  type AttributeSpec,
  emptyPrim,
  type Layer,
  type PrimSpec,
  type RelationshipSpec,
  SPECIFIERS,
  type Value,
} from "../layer.js";
import { ITEM_BYTES, PRIM_BYTES, PROPERTY_BYTES, UNREAD_SPLINES } from "../parse-limits.js";
import { lookUp } from "./problems.js";
import { type Path, readTables, type Tables } from "./tables.js";
import { type ValueRep, Values, valueRep } from "./values.js";

const [ATTRIBUTE, PRIM, PSEUDO_ROOT, RELATIONSHIP, VARIANT] = [1, 6, 7, 8, 10];

/** Fields that a text file expresses by its syntax, and that no reader of a `Layer` needs. */
const STRUCTURAL = new Set([
  "custom",
  "variability",
  "properties",
  "variantSetChildren",
  "connectionChildren",
  "targetChildren",
]);

type Fields = [name: string, rep: ValueRep][];

export function parseCrate(bytes: Uint8Array, budget: Budget): Layer {
  return new SpecReader(readTables(bytes, budget), budget).layer();
}

class SpecReader {
  private readonly values: Values;
  private readonly prims = new Map<Path | undefined, PrimSpec>();
  private readonly childOrders = new Map<PrimSpec, string[]>();
  private readonly fieldSets = new Map<number, Fields>();

  constructor(
    private readonly tables: Tables,
    private readonly budget: Budget,
  ) {
    this.values = new Values(tables, budget);
  }

  layer(): Layer {
    const { paths, specs } = this.tables;
    const specOfPath = new Map<number, number>();
    this.budget.spend(specs.paths.length * PROPERTY_BYTES);
    for (let spec = 0; spec < specs.paths.length; spec++) specOfPath.set(specs.paths[spec], spec);
    let root = emptyPrim();
    for (const path of paths.values()) {
      const spec = specOfPath.get(path.index);
      if (spec === undefined) continue;
      const type = specs.types[spec];
      const fields = cached(this.fieldSets, specs.fieldSets[spec], () => this.fields(specs.fieldSets[spec]));
      this.budget.spend(fields.length * ITEM_BYTES);
      const owner = this.prims.get(path.parent);
      if (type === PSEUDO_ROOT) root = this.prim(path, fields);
      else if (owner) this.addSpec(owner, type, path, fields);
    }
    for (const [prim, order] of this.childOrders) sortChildren(prim, order);
    const { metadata } = root;
    const offsets = metadata.get("subLayerOffsets");
    const subLayers = strings(metadata.get("subLayers")).map((assetPath, at) => {
      const [offset = 0, scale = 1] = offsets instanceof Float64Array ? offsets.subarray(2 * at) : [];
      return { assetPath, primPath: "", offset, scale };
    });
    metadata.delete("subLayers");
    metadata.delete("subLayerOffsets");
    return { metadata, subLayers, root: { ...root, metadata: new Map() }, warnings: this.values.warnings };
  }

  private fields(start: number): Fields {
    const { fieldSets, fieldNames, fieldValues, tokens } = this.tables;
    const fields: Fields = [];
    for (let at = start; lookUp(fieldSets, at, "field set") !== -1; at++) {
      const name = lookUp(tokens, lookUp(fieldNames, fieldSets[at], "field"), "token");
      if (STRUCTURAL.has(name)) this.budget.spend(ITEM_BYTES);
      else fields.push([name, valueRep(fieldValues, 8 * fieldSets[at])]);
    }
    return fields;
  }

  private addSpec(owner: PrimSpec, type: number, path: Path, fields: Fields): void {
    if (type === ATTRIBUTE) owner.attributes.set(path.name, this.attribute(fields));
    else if (type === RELATIONSHIP) owner.relationships.set(path.name, this.relationship(fields));
    else if (type === PRIM) owner.children.set(path.name, this.prim(path, fields));
    else if (type === VARIANT) {
      const [set, variant = ""] = path.name.slice(1, -1).split("=", 2);
      owner.variantSets ??= new Map();
      cached(owner.variantSets, set, () => new Map()).set(variant, this.prim(path, fields));
    }
  }

  private prim(path: Path, fields: Fields): PrimSpec {
    const { values } = this;
    this.budget.spend(PRIM_BYTES);
    const prim = emptyPrim();
    for (const [name, rep] of fields) {
      if (name === "specifier") prim.specifier = lookUp(SPECIFIERS, rep.payload, "specifier");
      else if (name === "typeName") prim.typeName = text(values.value(rep));
      else if (name === "primChildren") this.childOrders.set(prim, this.charged(strings(values.value(rep))));
      else if (name === "references") prim.references = values.references(rep);
      else if (name === "payload") prim.payloads = values.references(rep);
      else if (name === "inheritPaths") prim.inherits = values.names(rep);
      else if (name === "specializes" || name === "apiSchemas" || name === "variantSetNames") {
        prim[name] = values.names(rep);
      } else if (name === "variantSelection") {
        const selection = values.value(rep);
        const choices = this.charged(selection instanceof Map ? [...selection] : []);
        prim.variantSelection = new Map(choices.map(([set, variant]) => [set, text(variant)]));
      } else prim.metadata.set(name === "layerRelocates" ? "relocates" : name, values.value(rep));
    }
    this.prims.set(path, prim);
    return prim;
  }

  /** A list that is stored once may be gone through for any number of prims. */
  private charged<T>(items: T[]): T[] {
    this.budget.spend(items.length * ITEM_BYTES);
    return items;
  }

  private attribute(fields: Fields): AttributeSpec {
    const { values } = this;
    const attribute: AttributeSpec = { typeName: "", metadata: new Map() };
    for (const [name, rep] of fields) {
      if (name === "typeName") attribute.typeName = text(values.value(rep));
      else if (name === "default") attribute.default = values.isOpinion(rep) ? () => values.value(rep) : undefined;
      else if (name === "timeSamples") attribute.timeSamples = values.timeSamples(rep);
      else if (name === "connectionPaths") attribute.connections = values.names(rep);
      else if (name === "spline") values.warnings.add(UNREAD_SPLINES);
      else attribute.metadata.set(name, values.value(rep));
    }
    return attribute;
  }

  private relationship(fields: Fields): RelationshipSpec {
    const relationship: RelationshipSpec = { metadata: new Map() };
    for (const [name, rep] of fields) {
      if (name === "targetPaths") relationship.targets = this.values.names(rep);
      else relationship.metadata.set(name, this.values.value(rep));
    }
    return relationship;
  }
}

/** The tree of paths is sorted by name, so the authored order is a field of its own. */
function sortChildren(prim: PrimSpec, order: string[]): void {
  const sorted = new Map<string, PrimSpec>();
  for (const name of order) {
    const child = prim.children.get(name);
    if (child) sorted.set(name, child);
  }
  prim.children = sorted;
}

function text(value: Value): string {
  return typeof value === "string" ? value : "";
}

function strings(value: Value | undefined): string[] {
  return Array.isArray(value) ? value : [];
}
