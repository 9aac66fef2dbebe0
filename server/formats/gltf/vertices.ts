import { unreadable } from "../problems.js";
import { cached } from "./cached.js";
import { ELEMENT_SIZES, type ElementType } from "./components.js";
import type { DracoMesh } from "./draco.js";
import type { GltfPrimitive } from "./schema.js";
import type { Source } from "./source.js";
import { listIndices, TRIANGLES } from "./topology.js";

/** A primitive's indices, and its attributes and morph targets as floats in the matching order. */
export class Vertices {
  readonly indices?: Uint32Array;
  private readonly storedCount: number;
  /** Many small primitives may share one large accessor. Each then takes only its own corners, so work stays linear. */
  private readonly picked?: Uint32Array;
  private readonly arrays = new Map<Float32Array, Float32Array>();

  constructor(
    private readonly source: Source,
    readonly primitive: GltfPrimitive,
    private readonly draco?: DracoMesh,
  ) {
    this.storedCount = (this.stored("POSITION", "VEC3")?.length ?? 0) / 3;
    const given =
      draco?.indices ?? (primitive.indices === undefined ? undefined : source.accessors.indices(primitive.indices));
    if (given) this.checkIndices(given);
    const indices = listIndices(draco ? TRIANGLES : primitive.mode, given, this.storedCount);
    if (indices && indices.length < this.storedCount) this.picked = indices;
    else this.indices = indices;
  }

  attribute(name: string, type: ElementType): Float32Array | undefined {
    return this.arrange(this.stored(name, type), type, this.primitive.attributes[name]);
  }

  /** How far a morph target moves an attribute. */
  displacement(target: number, name: string): Float32Array | undefined {
    const index = this.primitive.targets[target][name];
    return index === undefined ? undefined : this.arrange(this.source.accessors.floats(index, "VEC3"), "VEC3", index);
  }

  private stored(name: string, type: ElementType): Float32Array | undefined {
    const index = this.primitive.attributes[name];
    if (index === undefined) return undefined;
    const { accessors } = this.source;
    accessors.describe(index, type);
    // Integer colours are fractions even where an exporter forgot to say so.
    return this.draco?.attributes.get(name) ?? accessors.floats(index, type, name === "COLOR_0");
  }

  private arrange(stored: Float32Array | undefined, type: ElementType, index?: number): Float32Array | undefined {
    if (!stored) return undefined;
    const size = ELEMENT_SIZES[type];
    if (stored.length !== size * this.storedCount) {
      throw unreadable(`accessors[${index}] has ${stored.length / size} values for ${this.storedCount} vertices.`);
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
    throw unreadable(`${holder} has the index ${index}, but its mesh has ${count} vertices.`);
  }
}

/** An index that is too large sets the sign bit, itself or in its distance from the last. */
export function areAllBelow(indices: Uint32Array, count: number): boolean {
  const signed = new Int32Array(indices.buffer, indices.byteOffset, indices.length);
  const last = (count - 1) | 0;
  let signs = 0;
  let at = 0;
  for (const end = signed.length - 3; at < end; at += 4) {
    const a = signed[at];
    const b = signed[at + 1];
    const c = signed[at + 2];
    const d = signed[at + 3];
    signs |= a | b | c | d | (last - a) | (last - b) | (last - c) | (last - d);
  }
  return signs >= 0 && indices.subarray(at).every((index) => index < count);
}
