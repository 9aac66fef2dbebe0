/** One model part: its objects, their properties and its build. */

import type { Operation } from "../../mesh/boolean/index.js";
import { unreadable } from "../../parsing/problems.js";
import { ABSENT, nameKey, nameKeys, readXml, type Tag, type Visitor } from "../../parsing/xml/index.js";
import { quote } from "../../scene/errors.js";
import { IDENTITY } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import { type CuraSettings, visitCuraSettings } from "./cura.js";
import { warnOfExtensions } from "./extensions.js";
import { choice, LatticeData } from "./lattice/data.js";
import { MeshData, MeshStore } from "./mesh-data.js";
import { Properties } from "./properties.js";
import type { ReadState } from "./read-state.js";

const ELEMENT = nameKeys("model", "resources", "build", "item", "object", "mesh", "components", "component");
const EXTENSION = nameKeys("beamlattice", "displacementmesh", "booleanshape", "boolean", "operation", "levelset");
const OPERATIONS = ["union", "difference", "intersection"] as const;
const KEY = nameKeys("unit", "id", "pid", "pindex", "objectid", "transform", "path", "printable");
const PREFIXED_PATH = nameKey(":path");
const NAMESPACES = /3dmanufacturing\/(core|material|production|beamlattice|displacement|boolean|volumetric)/i;

/** A build item or a component. */
export interface Reference {
  id: number;
  /** Empty for an object in the same part. */
  path: string;
  matrix: Matrix;
  /** Slicers mark build items so. */
  isUnprintable?: boolean;
}

export interface ModelObject {
  id: number;
  /** The property of triangles that name none. */
  pid: number;
  pindex: number;
  mesh?: MeshData;
  lattice?: LatticeData;
  /** Of a boolean shape: its base, and then its operands. */
  components: Reference[];
  /** Set for a boolean shape. */
  operation?: Operation;
  cura?: CuraSettings;
}

export class ModelPart {
  /** Empty if the part does not say. */
  unit = "";
  readonly objects = new Map<number, ModelObject>();
  readonly build: Reference[] = [];
  readonly properties: Properties;
  private readonly store: MeshStore;

  private constructor(
    readonly name: string,
    private readonly state: ReadState,
  ) {
    this.properties = new Properties(state);
    this.store = new MeshStore(state.source.sizeOf(name), state.limits.maxTriangles);
  }

  static async read(name: string, state: ReadState): Promise<ModelPart> {
    const part = new ModelPart(name, state);
    let isModel = false;
    const visitRoot: Visitor = (tag) => {
      if (tag.name !== ELEMENT.model) throw tag.problem("stands where the <model> element should");
      isModel = true;
      warnOfExtensions(tag, state);
      part.unit = tag.text(KEY.unit).toLowerCase();
      return (child) => part.visitSection(child);
    };
    await readXml(name, state.source.zip.chunks(name), visitRoot, NAMESPACES);
    if (!isModel) throw unreadable(`${quote(name)} holds no 3MF model: it is empty, encrypted or not XML.`);
    return part;
  }

  private visitSection(tag: Tag): Visitor | undefined {
    if (tag.name === ELEMENT.build) return this.references(ELEMENT.item, this.build);
    return tag.name === ELEMENT.resources ? (child) => this.visitResource(child) : undefined;
  }

  private visitResource(tag: Tag): Visitor | undefined {
    this.state.countResource();
    if (tag.name !== ELEMENT.object) return this.properties.visit(tag);
    const [id, pid, pindex] = [KEY.id, KEY.pid, KEY.pindex].map((key) => tag.index(key));
    if (this.objects.has(id)) this.state.warn(`Two objects in ${quote(this.name)} have id ${id}; the later is used.`);
    const object: ModelObject = { id, pid, pindex, components: [] };
    this.objects.set(id, object);
    return (child) => this.visitShape(child, object);
  }

  private visitShape(tag: Tag, object: ModelObject): Visitor | undefined {
    switch (tag.name) {
      case ELEMENT.mesh:
        return this.mesh(object);
      case ELEMENT.components:
        return this.references(ELEMENT.component, object.components);
      case EXTENSION.displacementmesh:
        this.state.warn("Displacement maps are not read, so their meshes are drawn smooth.");
        return this.mesh(object);
      case EXTENSION.booleanshape:
        object.components.push(this.reference(tag));
        object.operation = choice(tag, EXTENSION.operation, OPERATIONS, "union");
        return this.references(EXTENSION.boolean, object.components);
      case EXTENSION.levelset:
        return this.state.warn("Level sets are not drawn.");
      default:
        return visitCuraSettings(tag, object);
    }
  }

  private mesh(object: ModelObject): Visitor {
    const mesh = new MeshData(this.store, this.state);
    object.mesh = mesh;
    return (tag) => {
      if (tag.name !== EXTENSION.beamlattice) return mesh.visit(tag);
      const lattice = new LatticeData(tag, object, this.state);
      object.lattice = lattice;
      return (child) => lattice.visit(child);
    };
  }

  private references(element: number, list: Reference[]): Visitor {
    return (tag) => {
      if (tag.name === element) list.push(this.reference(tag));
      return undefined;
    };
  }

  private reference(tag: Tag): Reference {
    this.state.countResource();
    const id = tag.index(KEY.objectid);
    if (id === ABSENT) throw tag.problem("names no object");
    const isUnprintable = /^(0|false)$/i.test(tag.text(KEY.printable));
    return { id, isUnprintable, path: tag.text(PREFIXED_PATH) || tag.text(KEY.path), matrix: readTransform(tag) };
  }
}

/** 3MF multiplies row vectors, so its four rows are our four columns. */
function readTransform(tag: Tag): Matrix {
  const m = tag.numbers(KEY.transform);
  if (m.length === 0) return IDENTITY;
  if (m.length !== 12 || !m.every(Number.isFinite)) throw tag.problem("has a transform that is not 12 finite numbers");
  return [m[0], m[1], m[2], 0, m[3], m[4], m[5], 0, m[6], m[7], m[8], 0, m[9], m[10], m[11], 1];
}
