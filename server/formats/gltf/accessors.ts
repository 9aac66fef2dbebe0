import type { Budget } from "../../parsing/budget.js";
import { cached } from "../../parsing/cached.js";
import type { Buffers } from "./buffers.js";
import {
  ARRAY_TYPES,
  type Components,
  copyStrided,
  ELEMENT_SIZES,
  type ElementType,
  toFloats,
  truncate,
} from "./components.js";
import { InvalidItem } from "./faults.js";
import { type Gltf, type GltfAccessor, lookUp } from "./schema.js";

type Layout = Pick<GltfAccessor, "bufferView" | "byteOffset" | "componentType" | "count" | "type">;

const INDEX_TYPES = [5121, 5123, 5125];

/** Decodes each accessor on first use. One that is packed, aligned and of the type asked for is a view, not a copy. */
export class Accessors {
  private readonly floatArrays = new Map<number, Float32Array>();
  private readonly truncatedArrays = new Map<string, Float32Array>();
  private readonly indexArrays = new Map<number, Uint32Array>();

  constructor(
    private readonly gltf: Gltf,
    private readonly buffers: Buffers,
    private readonly budget: Budget,
  ) {}

  /** The accessor's description, which must have the given type. */
  describe(index: number, type: ElementType): GltfAccessor {
    const accessor = lookUp(this.gltf, "accessors", index);
    if (accessor.type !== type)
      throw new InvalidItem(`accessors[${index}] is ${accessor.type}, where ${type} is needed.`);
    return accessor;
  }

  floats(index: number, type: ElementType, alwaysNormalized = false): Float32Array {
    const { normalized } = this.describe(index, type);
    return cached(this.floatArrays, index, () =>
      toFloats(this.decode(index), normalized || alwaysNormalized, this.budget),
    );
  }

  /** The accessor's `floats`, cut down to a narrower type once for all the primitives that share it. */
  truncated(index: number, floats: Float32Array, type: ElementType): Float32Array {
    const given = lookUp(this.gltf, "accessors", index).type;
    return cached(this.truncatedArrays, `${index} ${type}`, () => truncate(floats, given, type, this.budget));
  }

  indices(index: number): Uint32Array {
    if (!INDEX_TYPES.includes(this.describe(index, "SCALAR").componentType)) {
      throw new InvalidItem(`accessors[${index}] holds indices, which must be unsigned integers.`);
    }
    return cached(this.indexArrays, index, () => {
      const array = this.decode(index);
      if (array instanceof Uint32Array) return array;
      this.budget.spend(array.length * Uint32Array.BYTES_PER_ELEMENT);
      return new Uint32Array(array);
    });
  }

  private decode(index: number): Components {
    const accessor = lookUp(this.gltf, "accessors", index);
    const base = this.read(accessor, index);
    if (!accessor.sparse) return base;
    const { count, indices, values } = accessor.sparse;
    const size = ELEMENT_SIZES[accessor.type];
    this.budget.spend(base.byteLength + count * size * base.BYTES_PER_ELEMENT);
    const places = this.read({ ...indices, count, type: "SCALAR" }, index);
    const replacements = this.read({ ...accessor, ...values, count }, index);
    const array = base.slice();
    for (let at = 0; at < count; at++) {
      if (places[at] >= accessor.count) {
        throw new InvalidItem(
          `accessors[${index}] has the sparse index ${places[at]}, but ${accessor.count} elements.`,
        );
      }
      for (let part = 0; part < size; part++) array[size * places[at] + part] = replacements[size * at + part];
    }
    return array;
  }

  private read({ bufferView, byteOffset, componentType, count, type }: Layout, index: number): Components {
    const ArrayType = ARRAY_TYPES[componentType];
    const length = count * ELEMENT_SIZES[type];
    const size = ELEMENT_SIZES[type] * ArrayType.BYTES_PER_ELEMENT;
    if (bufferView === undefined) {
      this.budget.spend(count * size);
      return new ArrayType(length);
    }
    const bytes = this.buffers.view(bufferView);
    const stride = lookUp(this.gltf, "bufferViews", bufferView).byteStride ?? size;
    if (stride < size)
      throw new InvalidItem(`accessors[${index}] has elements of ${size} bytes, only ${stride} apart.`);
    const needed = byteOffset + (count > 0 ? stride * (count - 1) + size : 0);
    if (needed > bytes.length)
      throw new InvalidItem(`accessors[${index}] needs ${needed} bytes, but its view has ${bytes.length}.`);

    const start = bytes.byteOffset + byteOffset;
    if (stride === size && start % ArrayType.BYTES_PER_ELEMENT === 0) {
      return new ArrayType(bytes.buffer as ArrayBuffer, start, length);
    }
    this.budget.spend(count * size);
    return new ArrayType(gather(bytes.subarray(byteOffset, needed), count, size, stride));
  }
}

/** Packs `count` elements of `size` bytes that lie `stride` bytes apart. */
function gather(source: Uint8Array, count: number, size: number, stride: number): ArrayBuffer {
  const packed = new Uint8Array(count * size);
  if (stride === size) packed.set(source);
  else if ((source.byteOffset | size | stride) % 4 !== 0) copyStrided(source, packed, size, stride);
  else {
    const words = new Uint32Array(source.buffer, source.byteOffset, source.length / 4);
    copyStrided(words, new Uint32Array(packed.buffer), size / 4, stride / 4);
  }
  return packed.buffer;
}
