import { type Surface, triangulate } from "./surfaces.js";

/** A glTF material. */
export interface Finish {
  pbrMetallicRoughness: object;
  extensions?: object;
}

const [UNSIGNED_SHORT, FLOAT] = [5123, 5126];

const words = (...values: number[]): Buffer => Buffer.from(new Uint32Array(values).buffer);

function chunk(type: string, bytes: Buffer, padding: number): Buffer {
  const padded = Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, padding)]);
  return Buffer.concat([words(padded.length), Buffer.from(type), padded]);
}

function boundsOf(vectors: Float32Array): { min: number[]; max: number[] } {
  const axes = [0, 1, 2].map((axis) => vectors.filter((_, i) => i % 3 === axis));
  return { min: axes.map((values) => Math.min(...values)), max: axes.map((values) => Math.max(...values)) };
}

/** One mesh, turned by the quaternion `rotation`. */
export function glb(groups: [Finish, Surface[]][], rotation?: number[]): Buffer {
  const [accessors, bufferViews]: object[][] = [[], []];
  let data = Buffer.alloc(0);
  // Indices come in sixes, so every array starts on a multiple of four bytes.
  const store = (array: Float32Array | Uint16Array): number => {
    const bufferView = bufferViews.push({ buffer: 0, byteOffset: data.length, byteLength: array.byteLength }) - 1;
    data = Buffer.concat([data, Buffer.from(array.buffer)]);
    const shape =
      array instanceof Float32Array
        ? { type: "VEC3", componentType: FLOAT, count: array.length / 3, ...boundsOf(array) }
        : { type: "SCALAR", componentType: UNSIGNED_SHORT, count: array.length };
    return accessors.push({ bufferView, ...shape }) - 1;
  };
  const primitives = groups.flatMap(([, surfaces], material) =>
    surfaces.map(triangulate).map(({ positions, normals, indices }) => ({
      attributes: { POSITION: store(new Float32Array(positions)), NORMAL: store(new Float32Array(normals)) },
      indices: store(new Uint16Array(indices)),
      material,
    })),
  );
  const materials = groups.map(([finish]) => finish);
  const extensionsUsed = materials.flatMap(({ extensions = {} }) => Object.keys(extensions));
  const json = {
    asset: { version: "2.0" },
    ...(extensionsUsed.length > 0 && { extensionsUsed }),
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0, rotation }],
    meshes: [{ primitives }],
    materials,
    accessors,
    bufferViews,
    buffers: [{ byteLength: data.length }],
  };
  const body = Buffer.concat([chunk("JSON", Buffer.from(JSON.stringify(json)), 0x20), chunk("BIN\0", data, 0)]);
  return Buffer.concat([Buffer.from("glTF"), words(2, 12 + body.length), body]);
}
