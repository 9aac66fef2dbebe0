/** Streams an AMF file's elements into typed arrays. Vertices and triangles are nearly all of it, so no tree is built. */

import { IndexList } from "../../mesh/index-list.js";
import type { Budget } from "../../parsing/budget.js";
import { PointList } from "../../parsing/point-list.js";
import { checkNames, checkTriangles, checkVertices } from "../../parsing/problems.js";
import { nameKey, nameKeys, type Tag, type Visitor } from "../../parsing/xml/index.js";
import { DecimalReader, parseNumbers } from "../../parsing/xml/numbers.js";
import { quote } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { type Amf, type AmfMaterial, type AmfObject, INSTANCE_FIELDS, type Instance, type Volume } from "./types.js";

const KEY = nameKeys(
  ...(["object", "material", "constellation", "instance", "composite", "metadata", "mesh"] as const),
  ...(["vertices", "vertex", "coordinates", "normal", "edge", "volume", "triangle", "color", "colour"] as const),
  ...(["texmap", "map", "unit", "id", "type", "objectid", "materialid"] as const),
);
const slots = (...names: string[]): Map<number, number> => new Map(names.map((name, at) => [nameKey(name), at]));
const COORDINATES = slots("x", "y", "z");
const NORMAL = slots("nx", "ny", "nz");
const CORNERS = slots("v1", "v2", "v3");
const COLOR = slots("r", "g", "b", "a");
const TEXMAP = slots("utex1", "vtex1", "utex2", "vtex2", "utex3", "vtex3");
/** What drafts of the standard called `texmap`. */
const MAP = slots("u1", "v1", "u2", "v2", "u3", "v3");
const INSTANCE = slots(...INSTANCE_FIELDS);
const TEXTURE_IDS = ["rtexid", "gtexid", "btexid", "atexid"].map(nameKey);
const SPACE = 32;
/** What the budget is charged for a vertex or triangle, and for a list of numbers that only some of them have. */
const [ELEMENT_BYTES, LIST_BYTES] = [24, 128];

export class AmfParser {
  private readonly amf: Amf = {
    unit: "",
    objects: new Map(),
    materials: new Map(),
    constellations: new Map(),
    warnings: new Set(),
  };
  private readonly decimals = new DecimalReader();
  /** The numbers of the vertex or triangle being read. The tokenizer reports no end tags, so the next one stores them. */
  private readonly triple = [0, 0, 0];
  private store?: () => void;
  private vertexCount = 0;
  private triangleCount = 0;
  private namedCount = 0;

  constructor(
    private readonly limits: Limits,
    private readonly budget: Budget,
  ) {}

  readonly visitRoot: Visitor = (root) => {
    this.amf.unit = root.text(KEY.unit);
    return (tag) => {
      if (tag.name === KEY.object) return this.object(tag);
      if (tag.name === KEY.material) return this.material(tag);
      return tag.name === KEY.constellation ? this.constellation(tag) : undefined;
    };
  };

  finish(): Amf {
    this.begin(undefined);
    return this.amf;
  }

  private begin(store: (() => void) | undefined): void {
    this.store?.();
    this.store = store;
    this.triple.fill(Number.NaN);
  }

  private countNamed(): void {
    checkNames(++this.namedCount, "objects, volumes, materials and instances");
    this.budget.spend(4 * LIST_BYTES);
  }

  private object(tag: Tag): Visitor {
    this.countNamed();
    const object: AmfObject = { points: new PointList(0), colors: new Map(), normals: new Map(), volumes: [] };
    const id = tag.text(KEY.id);
    // An object whose id is taken cannot be referred to, but is still drawn.
    this.amf.objects.set(this.amf.objects.has(id) ? `${id} ${this.namedCount}` : id, object);
    return (child) => {
      if (isColor(child)) return this.color((color) => Object.assign(object, { color }));
      if (child.name !== KEY.mesh) return undefined;
      this.begin(undefined);
      const firstVertex = object.points.count;
      return (part) => {
        if (part.name === KEY.vertices) return this.vertices(object);
        return part.name === KEY.volume ? this.volume(part, object, firstVertex) : undefined;
      };
    };
  }

  private vertices({ points, colors, normals }: AmfObject): Visitor {
    const { triple } = this;
    const store = (): void => points.push(triple[0], triple[1], triple[2]);
    const visitCoordinates = this.fields(COORDINATES, triple);
    const visitVertex: Visitor = (tag) => {
      if (tag.name === KEY.coordinates) return visitCoordinates;
      if (isColor(tag)) return this.color((color) => colors.set(points.count, color));
      if (tag.name !== KEY.normal) return undefined;
      this.amf.warnings.add("Curved triangles are drawn flat, and shaded with their normals.");
      return this.fields(
        NORMAL,
        this.list([0, 0, 0], (normal) => normals.set(points.count, normal)),
      );
    };
    return (tag) => {
      if (tag.name === KEY.edge) this.amf.warnings.add("Curved edges are drawn straight.");
      if (tag.name !== KEY.vertex) return undefined;
      checkVertices(++this.vertexCount, this.limits);
      this.budget.spend(ELEMENT_BYTES);
      this.begin(store);
      return visitVertex;
    };
  }

  private volume(tag: Tag, object: AmfObject, firstVertex: number): Visitor {
    this.countNamed();
    const corners = new IndexList();
    const volume: Volume = { material: tag.text(KEY.materialid), corners, colors: new Map(), maps: new Map() };
    object.volumes.push(volume);
    const { triple } = this;
    const store = (): void => {
      for (const index of triple) corners.push(index >= 0 && index < 2 ** 31 ? firstVertex + index : -1);
    };
    const visitCorner = this.fields(CORNERS, triple);
    const visitTriangle: Visitor = (child) => {
      if (isColor(child)) return this.color((color) => volume.colors.set(corners.length / 3, color));
      if (child.name !== KEY.texmap && child.name !== KEY.map) return visitCorner(child);
      const textures = TEXTURE_IDS.map((key) => child.text(key)).join();
      const uvs = this.list([0, 0, 0, 0, 0, 0], (uvs) => volume.maps.set(corners.length / 3, { textures, uvs }));
      return this.fields(child.name === KEY.map ? MAP : TEXMAP, uvs);
    };
    return (child) => {
      if (isColor(child)) return this.color((color) => Object.assign(volume, { color }));
      if (child.name === KEY.metadata && isHelper(child)) volume.isHelper = true;
      if (child.name !== KEY.triangle) return undefined;
      checkTriangles(++this.triangleCount, this.limits);
      this.budget.spend(ELEMENT_BYTES);
      this.begin(store);
      return visitTriangle;
    };
  }

  private material(tag: Tag): Visitor {
    this.countNamed();
    const material: AmfMaterial = { composites: [] };
    this.amf.materials.set(tag.text(KEY.id), material);
    return (child) => {
      if (isColor(child)) return this.color((color) => Object.assign(material, { color }));
      if (child.name !== KEY.composite) return undefined;
      this.countNamed();
      material.composites.push({ material: child.text(KEY.materialid), share: this.constant(child) });
      return undefined;
    };
  }

  private constellation(tag: Tag): Visitor {
    this.countNamed();
    const instances: Instance[] = [];
    this.amf.constellations.set(tag.text(KEY.id), instances);
    return (child) => {
      if (child.name !== KEY.instance) return undefined;
      this.countNamed();
      const values: number[] = [];
      instances.push({ id: child.text(KEY.objectid), values });
      return this.fields(INSTANCE, values);
    };
  }

  private color(keep: (color: number[]) => void): Visitor {
    const color = this.list([0, 0, 0, 1], keep);
    return (tag) => {
      const slot = COLOR.get(tag.name);
      if (slot !== undefined) color[slot] = this.constant(tag);
      return undefined;
    };
  }

  private list(values: number[], keep: (values: number[]) => void): number[] {
    this.budget.spend(LIST_BYTES);
    keep(values);
    return values;
  }

  /** Writes the number in each child that `names` has to its place in `values`. */
  private fields(names: Map<number, number>, values: number[]): Visitor {
    return (tag) => {
      const slot = names.get(tag.name);
      if (slot === undefined) return undefined;
      const value = this.number(tag);
      if (value === undefined) throw tag.problem(`has ${quote(tag.content())} where a number should be`);
      values[slot] = value;
      return undefined;
    };
  }

  /** Colours and shares may be formulas of x, y and z. Those give NaN. */
  private constant(tag: Tag): number {
    const value = this.number(tag);
    if (value === undefined) this.amf.warnings.add("Colours and mixtures that are given by formulas are left out.");
    return value ?? Number.NaN;
  }

  private number(tag: Tag): number | undefined {
    let { end: start, contentEnd: end } = tag;
    while (start < end && tag.bytes[start] <= SPACE) start++;
    while (start < end && tag.bytes[end - 1] <= SPACE) end--;
    const { decimals } = this;
    const value = start < end ? decimals.read(tag.bytes, start, end) : Number.NaN;
    if (decimals.hasComma && decimals.hasPoint) {
      throw tag.problem("shows that the file mixes decimal commas and decimal points, or groups thousands");
    }
    if (!Number.isNaN(value)) return value;
    const numbers = parseNumbers(tag.content());
    return numbers?.length === 1 ? numbers[0] : undefined;
  }
}

function isColor({ name }: Tag): boolean {
  return name === KEY.color || name === KEY.colour;
}

/** Slic3r and its heirs keep modifiers and support blockers as volumes. */
function isHelper(metadata: Tag): boolean {
  const type = metadata.text(KEY.type);
  if (type === "slic3r.volume_type") return metadata.content() !== "ModelPart";
  return type === "slic3r.modifier" && metadata.content() === "1";
}
