/** A `mesh` as surfaces: one for all its faces and one for all its lines, with the sources of its primitives joined. */

import { narrowPositions } from "../../mesh/narrow.js";
import { decodeColors } from "../../mesh/surface/colors.js";
import { RowList, type Rows, rowStart } from "../../mesh/surface/rows.js";
import {
  CHANNEL_SIZES,
  type Channel,
  type ChannelName,
  flipUvs,
  NONE,
  type Surface,
} from "../../mesh/surface/surface.js";
import { cached } from "../../parsing/cached.js";
import type { XmlElement } from "../../parsing/xml/tree.js";
import { type Document, inputOf } from "./document.js";
import { type Input, type Primitive, readPrimitives } from "./primitives.js";
import { Sources } from "./sources.js";

/** How one instance draws the primitives that have a symbol. */
export interface Binding {
  material: number;
  /** The `set` of the inputs that give uvs and, if the material needs them, uvs2. Undefined stands for the first. */
  sets: (number | undefined)[];
}

/** The numbers in a source of positions or normals, after any morph. */
export type Morph = (semantic: string, values: Float64Array) => Float64Array;

/** What the budget is charged for each primitive of each surface, beside its arrays. */
const PRIMITIVE_BYTES = 256;

export class Geometry {
  readonly symbols: ReadonlySet<string>;
  private readonly sources: Sources;
  private readonly primitives: Primitive[];
  private readonly vectors = new Map<string, Float64Array>();

  constructor(
    private readonly document: Document,
    private readonly mesh: XmlElement,
  ) {
    this.sources = new Sources(document, mesh);
    this.primitives = readPrimitives(mesh);
    this.symbols = new Set(this.primitives.map(({ symbol }) => symbol));
  }

  /** The POSITION or NORMAL values of `vertices`, or else of the first primitive that has any. */
  vectorsOf(semantic: string): Float64Array {
    return cached(this.vectors, semantic, () => {
      const has = (primitive: Primitive): Input | undefined => choose(primitive, semantic);
      const input = inputOf(this.mesh.child("vertices"), semantic) ?? this.primitives.map(has).find(Boolean)?.element;
      const source = input && semantic === "POSITION" ? this.sources.require(input) : this.sources.find(input);
      return source ? this.sources.numbers(source, 3) : new Float64Array(0);
    });
  }

  surfaces(bind: (symbol: string) => Binding, morph: Morph): Surface[] {
    if (this.primitives.length === 0) return [];
    const coordinates = morph("POSITION", this.vectorsOf("POSITION"));
    const { positions, matrix } = narrowPositions(coordinates, this.document.budget.floats(coordinates.length));
    return ([undefined, "lines"] as const).flatMap((kind) => {
      const primitives = this.primitives.filter((primitive) => primitive.kind === kind);
      if (primitives.length === 0) return [];
      this.document.budget.spend(PRIMITIVE_BYTES * primitives.length);
      const bindings = primitives.map(({ symbol }) => bind(symbol));
      const channel = (name: ChannelName, semantic: string, slot?: number): Channel | undefined => {
        const setOf = (at: number): number | undefined => (slot === undefined ? undefined : bindings[at].sets[slot]);
        const inputs = primitives.map((each, at) => choose(each, semantic, setOf(at)));
        if (!inputs.some(Boolean)) return undefined;
        return this.channel(name, primitives, inputs, (values) => morph(semantic, values));
      };
      const { faces, holes, materials } = joinFaces(primitives, bindings);
      return {
        positions,
        matrix,
        faces,
        holes,
        materials,
        kind,
        corners: this.corners(primitives, coordinates.length / 3),
        normals: kind ? undefined : channel("normals", "NORMAL"),
        uvs: kind ? undefined : channel("uvs", "TEXCOORD", 0),
        uvs2: bindings.some(({ sets }) => sets.length > 1) ? channel("uvs2", "TEXCOORD", 1) : undefined,
        colors: channel("colors", "COLOR"),
      };
    });
  }

  private allocate(primitives: Primitive[]): Uint32Array {
    const count = primitives.reduce((sum, { indices, stride }) => sum + indices.length / stride, 0);
    this.document.budget.spend(Uint32Array.BYTES_PER_ELEMENT * count);
    return new Uint32Array(count);
  }

  private corners(primitives: Primitive[], vertexCount: number): Uint32Array {
    const corners = this.allocate(primitives);
    let corner = 0;
    for (const primitive of primitives) {
      const { element, indices, stride } = primitive;
      const input = choose(primitive, "POSITION");
      if (!input) throw element.problem("has no input that gives its positions");
      for (let at = input.offset; at < indices.length; at += stride) {
        if (indices[at] >>> 0 >= vertexCount) {
          throw element.problem(`uses vertex ${indices[at]}, but its mesh has ${vertexCount}, counted from 0`);
        }
        corners[corner++] = indices[at];
      }
    }
    return corners;
  }

  /** `inputs` has each primitive's own, if it has one. */
  private channel(
    name: ChannelName,
    primitives: Primitive[],
    inputs: (Input | undefined)[],
    morph: (values: Float64Array) => Float64Array,
  ): Channel | undefined {
    const size = CHANNEL_SIZES[name];
    const spans = new Map<XmlElement | undefined, { first: number; values: Float64Array }>();
    const sources = inputs.map((input) => this.sources.find(input?.element));
    let total = 0;
    for (const source of new Set(sources)) {
      if (!source) continue;
      const values = morph(this.sources.numbers(source, size));
      spans.set(source, { first: total, values });
      total += values.length / size;
    }
    if (total === 0) return undefined;

    // A face can do without normals or uvs. For the other channels, an element is added that stands for "none".
    const isOptional = name === "normals" || name === "uvs";
    const values = this.document.budget.floats(size * (isOptional ? total : total + 1));
    for (const span of spans.values()) values.set(span.values, size * span.first);
    if (name === "colors") decodeOpaque(values.fill(Number.NaN, size * total));
    else if (name !== "normals") flipUvs(values);

    const indices = this.allocate(primitives).fill(isOptional ? NONE : total);
    let first = 0;
    for (const [number, { indices: given, stride }] of primitives.entries()) {
      const span = spans.get(sources[number]);
      const count = (span?.values.length ?? 0) / size;
      for (let at = inputs[number]?.offset ?? 0, corner = first; span && at < given.length; at += stride, corner++) {
        if (given[at] >>> 0 < count) indices[corner] = span.first + given[at];
      }
      first += given.length / stride;
    }
    return { values, indices };
  }
}

function choose({ inputs }: Primitive, semantic: string, set?: number): Input | undefined {
  const candidates = inputs.filter((input) => input.semantic === semantic);
  return candidates.find((input) => set !== undefined && input.set === set) ?? candidates[0];
}

/** No shading model of COLLADA's blends by a vertex's alpha. */
function decodeOpaque(colors: Float32Array): void {
  for (let at = 3; at < colors.length; at += 4) colors[at] = 1;
  decodeColors(colors);
}

function joinFaces(primitives: Primitive[], bindings: Binding[]): Pick<Surface, "faces" | "holes" | "materials"> {
  if (primitives.length === 1) {
    return { faces: primitives[0].faces, holes: primitives[0].holes, materials: bindings[0].material };
  }
  const rows = new RowList();
  const holes = new Map<number, number[]>();
  const materials = new Uint32Array(primitives.reduce((sum, { faces }) => sum + faces.count, 0));
  for (const [number, primitive] of primitives.entries()) {
    for (const [face, starts] of primitive.holes ?? []) holes.set(rows.count + face, starts);
    materials.fill(bindings[number].material, rows.count, rows.count + primitive.faces.count);
    addRows(rows, primitive.faces);
  }
  return { faces: rows.finish(), holes, materials };
}

function addRows(list: RowList, rows: Rows): void {
  for (let row = 0; row < rows.count; row++) list.add(rowStart(rows, row + 1) - rowStart(rows, row));
}
