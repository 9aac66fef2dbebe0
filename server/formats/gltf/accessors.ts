import { unreadable } from "../problems.js";
import type { Components } from "./decode.js";
import type { Gltf } from "./schema.js";

/** What stands for 1 in each normalised component type. */
const FULL_SCALE: Record<number, number> = { 5120: 127, 5121: 255, 5122: 32767, 5123: 65535, 5125: 2 ** 32 - 1 };
const INDEX_TYPES = [5121, 5123, 5125];

/** Decoded accessors in the forms that a `Mesh` holds. Each is converted at most once. */
export class Accessors {
  private readonly rgba = new Map<number, Float32Array>();
  private readonly converted = new Map<number, Float32Array>();

  constructor(
    private readonly gltf: Gltf,
    private readonly arrays: Map<number, Components>,
  ) {}

  floats(index: number, size: number): Float32Array {
    this.expectType(index, `VEC${size}`);
    const floats = this.converted.get(index) ?? this.toFloats(index);
    this.converted.set(index, floats);
    return floats;
  }

  /** Red, green and blue, with an alpha of 1. */
  colors(index: number): Float32Array {
    const known = this.rgba.get(index);
    if (known) return known;
    const { type, count } = this.gltf.accessors[index];
    const size = type === "VEC4" ? 4 : 3;
    this.expectType(index, `VEC${size}`);
    const source = this.toFloats(index, true);
    const colors = new Float32Array(4 * count).fill(1);
    for (let vertex = 0; vertex < count; vertex++) {
      for (let channel = 0; channel < 3; channel++) colors[4 * vertex + channel] = source[size * vertex + channel];
    }
    this.rgba.set(index, colors);
    return colors;
  }

  indices(index: number, vertexCount: number): Uint32Array {
    this.expectType(index, "SCALAR");
    if (!INDEX_TYPES.includes(this.gltf.accessors[index].componentType)) {
      throw unreadable(`accessors[${index}] holds indices, which must be unsigned integers.`);
    }
    const array = this.array(index);
    const indices = array instanceof Uint32Array ? array : new Uint32Array(array);
    for (let at = 0; at < indices.length; at++) {
      if (indices[at] >= vertexCount) {
        throw unreadable(`accessors[${index}] has the index ${indices[at]}, but its mesh has ${vertexCount} vertices.`);
      }
    }
    return indices;
  }

  private array(index: number): Components {
    return this.arrays.get(index) as Components;
  }

  private expectType(index: number, expected: string): void {
    const { type } = this.gltf.accessors[index];
    if (type !== expected) throw unreadable(`accessors[${index}] is ${type}, where ${expected} is needed.`);
  }

  private toFloats(index: number, isNormalized = this.gltf.accessors[index].normalized): Float32Array {
    const array = this.array(index);
    if (array instanceof Float32Array) return array;
    const floats = new Float32Array(array);
    if (!isNormalized) return floats;
    const fullScale = FULL_SCALE[this.gltf.accessors[index].componentType];
    for (let at = 0; at < floats.length; at++) floats[at] = Math.max(floats[at] / fullScale, -1);
    return floats;
  }
}
