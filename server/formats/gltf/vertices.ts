import { areAllBelow } from "../../mesh/index-range.js";
import { cached } from "../../parsing/cached.js";
import { ELEMENT_SIZES, type ElementType, truncate } from "./components.js";
import type { DracoMesh } from "./draco.js";
import { InvalidItem, type Path } from "./faults.js";
import { type GltfPrimitive, lookUp } from "./schema.js";
import type { Source } from "./source.js";
import { mayBeThinned, type Thinned, thin } from "./thinning.js";
import { listIndices, TRIANGLES } from "./topology.js";

/** A primitive's indices, and its attributes and morph targets as floats in the matching order. */
export class Vertices {
  readonly indices?: Uint32Array;
  readonly thinned?: Thinned;
  private readonly storedPositions?: Float32Array;
  private readonly storedCount: number;
  /** Many small primitives may share one large accessor. Each then takes only its own corners, so work stays linear. */
  private readonly picked?: Uint32Array;
  private readonly arrays = new Map<Float32Array, Float32Array>();
  private results?: Map<string | number, Float32Array | undefined>;

  constructor(
    private readonly source: Source,
    readonly primitive: GltfPrimitive,
    private readonly path: Path,
    private readonly draco?: DracoMesh,
  ) {
    this.storedPositions = this.stored("POSITION", "VEC3");
    this.storedCount = (this.storedPositions?.length ?? 0) / 3;
    const given =
      draco?.indices ?? (primitive.indices === undefined ? undefined : source.accessors.indices(primitive.indices));
    if (given) this.checkIndices(given);
    const indices = listIndices(draco ? TRIANGLES : primitive.mode, given, this.storedCount);
    if (this.storedPositions && mayBeThinned(primitive, indices?.length ?? this.storedCount)) {
      this.thinned = thin(source, this.storedPositions, indices);
      this.picked = this.thinned.indices;
    } else if (indices && indices.length < this.storedCount) this.picked = indices;
    else this.indices = indices;
  }

  positions(): Float32Array {
    return this.arrange(this.storedPositions, "VEC3") as Float32Array;
  }

  /** Undefined if the primitive has no such attribute; or, with a warning, if it cannot be used. */
  attribute(name: string, type: ElementType): Float32Array | undefined {
    const index = this.primitive.attributes[name];
    if (index === undefined) return undefined;
    return this.optional(name, ["attributes", name], () => this.arrange(this.stored(name, type), type, index));
  }

  /** How far a morph target moves an attribute. */
  displacement(target: number, name: string): Float32Array | undefined {
    const index = this.primitive.targets[target][name];
    if (index === undefined) return undefined;
    return this.optional(index, ["targets", target, name], () =>
      this.arrange(this.source.accessors.floats(index, "VEC3"), "VEC3", index),
    );
  }

  /** Every node that poses the primitive asks again, so the result is kept. */
  private optional(key: string | number, place: Path, read: () => Float32Array | undefined): Float32Array | undefined {
    this.results ??= new Map();
    return cached(this.results, key, () => this.source.faults.attempt([...this.path, ...place], read));
  }

  private stored(name: string, type: ElementType): Float32Array | undefined {
    const index = this.primitive.attributes[name];
    if (index === undefined) return undefined;
    const { gltf, accessors, budget, faults } = this.source;
    const given = lookUp(gltf, "accessors", index).type;
    const isTooWide = given.startsWith("VEC") && ELEMENT_SIZES[given] > ELEMENT_SIZES[type];
    accessors.describe(index, isTooWide ? given : type);
    // Integer colours are fractions even where an exporter forgot to say so.
    const values = this.draco?.attributes.get(name) ?? accessors.floats(index, given, name === "COLOR_0");
    if (!isTooWide) return values;
    const size = ELEMENT_SIZES[type];
    faults.add(
      [...this.path, "attributes", name],
      (path) => `${path} is ${given}, so only its first ${size} parts are read.`,
    );
    return this.draco ? truncate(values, given, type, budget) : accessors.truncated(index, values, type);
  }

  private arrange(stored: Float32Array | undefined, type: ElementType, index?: number): Float32Array | undefined {
    if (!stored) return undefined;
    const size = ELEMENT_SIZES[type];
    if (stored.length !== size * this.storedCount) {
      throw new InvalidItem(`accessors[${index}] has ${stored.length / size} values for ${this.storedCount} vertices.`);
    }
    const { picked } = this;
    if (!picked) return stored;
    return cached(this.arrays, stored, () => {
      const values = this.source.budget.floats(size * picked.length);
      for (let corner = 0; corner < picked.length; corner++) {
        for (let at = 0; at < size; at++) values[size * corner + at] = stored[size * picked[corner] + at];
      }
      return values;
    });
  }

  private checkIndices(indices: Uint32Array): void {
    const count = this.storedCount;
    if (areAllBelow(indices, count)) return;
    const holder = this.draco ? "A Draco mesh" : `accessors[${this.primitive.indices}]`;
    const index = indices.find((each) => each >= count);
    throw new InvalidItem(`${holder} has the index ${index}, but its mesh has ${count} vertices.`);
  }
}

export function readColors({ gltf, budget }: Source, vertices: Vertices): Float32Array | undefined {
  const index = vertices.primitive.attributes.COLOR_0;
  if (index === undefined) return undefined;
  if (gltf.accessors[index]?.type === "VEC4") return vertices.attribute("COLOR_0", "VEC4");
  const rgb = vertices.attribute("COLOR_0", "VEC3");
  if (!rgb) return undefined;
  const rgba = budget.floats((rgb.length / 3) * 4).fill(1);
  for (let from = 0, to = 0; from < rgb.length; from += 3, to += 4) {
    for (let channel = 0; channel < 3; channel++) rgba[to + channel] = rgb[from + channel];
  }
  return rgba;
}
