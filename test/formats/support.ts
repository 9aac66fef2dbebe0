import { readModel } from "../../server/formats/index.js";
import { RequestError } from "../../server/scene/errors.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { transformPoint } from "../../server/scene/matrix.js";

export const TETRAHEDRON = [
  [0, 0, 0, 0, 2.5, 0, 1.5, 0, 0],
  [0, 0, 0, 1.5, 0, 0, 0, 0, -3],
  [0, 0, 0, 0, 0, -3, 0, 2.5, 0],
  [1.5, 0, 0, 0, 2.5, 0, 0, 0, -3],
];

export function read(content, limits = {}) {
  return readModel("model", new Map([["model", Buffer.from(content)]]), { ...DEFAULT_LIMITS, ...limits });
}

/** "code: detail" of a refusal, or "read". Any other kind of error fails the test. */
export function outcome(promise) {
  return promise.then(
    () => "read",
    (error) => {
      if (!(error instanceof RequestError)) throw error;
      return `${error.code}: ${error.detail}`;
    },
  );
}

/** The corners of every triangle, placed. */
export function corners({ parts }) {
  return parts.flatMap(({ mesh: { positions, indices }, matrix }) =>
    Array.from({ length: indices?.length ?? positions.length / 3 }, (_, corner) => {
      const at = 3 * (indices?.[corner] ?? corner);
      return transformPoint(matrix, [positions[at], positions[at + 1], positions[at + 2]]).map((value) => value + 0);
    }),
  );
}

export function bounds(points) {
  const extreme = (pick) => points.reduce((best, point) => best.map((value, axis) => pick(value, point[axis])));
  return { min: extreme(Math.min), max: extreme(Math.max) };
}

export function binaryStl(facets = TETRAHEDRON, { header = "", attributes = [] } = {}) {
  const bytes = Buffer.alloc(84 + 50 * facets.length);
  bytes.write(header, "latin1");
  bytes.writeUInt32LE(facets.length, 80);
  for (const [index, facet] of facets.entries()) {
    for (const [at, value] of facet.entries()) bytes.writeFloatLE(value, 96 + 50 * index + 4 * at);
    bytes.writeUInt16LE(attributes[index] ?? 0, 132 + 50 * index);
  }
  return bytes;
}

export function textStl(facets = TETRAHEDRON, spell = String) {
  const vertices = (facet) => facet.map((value, at) => `${at % 3 ? "" : "\n  vertex"} ${spell(value)}`).join("");
  const body = facets.map((facet) => `facet normal 0 0 0\n outer loop${vertices(facet)}\n endloop\nendfacet\n`);
  return `solid part\n${body.join("")}endsolid part\n`;
}

/** A GLB with one buffer view for each array. By default it shows the first array as a triangle list. */
export function glb(arrays, overrides = {}, viewOverrides = []) {
  const padded = (bytes, fill) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, fill)]);
  const chunks = arrays.map((array) => padded(Buffer.from(array.buffer), 0));
  const binary = Buffer.concat(chunks);
  const json = {
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, componentType: 5126, type: "VEC3", count: arrays[0].length / 3 }],
    bufferViews: arrays.map((array, index) => ({
      buffer: 0,
      byteOffset: Buffer.concat(chunks.slice(0, index)).length,
      byteLength: array.byteLength,
      ...viewOverrides[index],
    })),
    buffers: [{ byteLength: binary.length }],
    ...overrides,
  };
  const text = padded(Buffer.from(JSON.stringify(json)), 32);
  const words = (...values) => Buffer.from(new Uint32Array(values).buffer);
  const header = words(0x46546c67, 2, 28 + text.length + binary.length, text.length, 0x4e4f534a);
  return Buffer.concat([header, text, words(binary.length, 0x4e4942), binary]);
}
