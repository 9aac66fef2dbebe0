import { readGltf } from "../../../server/formats/gltf/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { glb } from "../support.js";

export const TRIANGLE = new Float32Array([0, 0, 0, 1, 0, 0, 0, 1, 0]);
export const meshOf = (primitive) => [{ primitives: [{ attributes: { POSITION: 0 }, ...primitive }] }];

export function open(bytes, { files = {}, limits = {}, ...pose } = {}) {
  const sideFile = (name) => (Object.hasOwn(files, name) ? { name, bytes: files[name] } : undefined);
  const context = { name: "model", fileNames: Object.keys(files), sideFile, ...pose };
  return readGltf(bytes, { ...DEFAULT_LIMITS, ...limits }, context);
}

/** A GLB with an accessor for each [type, values]. Plain arrays are floats, and typed ones unsigned bytes. */
export function withAccessors(entries, overrides) {
  const sizes = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 };
  const arrays = entries.map(([, values]) => (values instanceof Uint8Array ? values : new Float32Array(values)));
  const accessors = entries.map(([type, values], bufferView) => ({
    bufferView,
    type,
    componentType: values instanceof Uint8Array ? 5121 : 5126,
    count: values.length / sizes[type],
  }));
  return glb(arrays, { accessors, ...overrides });
}

export const rounded = (values) => [...values].map((value) => Math.round(value * 1e4) / 1e4 + 0);
