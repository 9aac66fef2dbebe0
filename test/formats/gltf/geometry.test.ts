import { expect, it } from "vitest";
import { readModel } from "../../../server/formats/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { corners, glb, outcome, read } from "../support.js";
import { meshOf, TRIANGLE } from "./support.js";

const POSITION = { bufferView: 0, componentType: 5126, type: "VEC3", count: 3 };
const coordinates = async (bytes) => corners(await read(bytes)).flat();
const triangle = (overrides) => glb([TRIANGLE], overrides);

it("views packed floats where they lie, and reads them at any alignment", async () => {
  for (const shift of [0, 1]) {
    const bytes = new Uint8Array([...Array(shift).fill(0), ...triangle()]).subarray(shift);
    const { positions } = (await readModel("a", new Map([["a", bytes]]), DEFAULT_LIMITS)).parts[0].mesh;
    expect([[...positions], positions.buffer === bytes.buffer]).toEqual([[...TRIANGLE], shift === 0]);
  }
});

it("places the default scene's nodes, which share their mesh", async () => {
  const model = await read(
    triangle({
      scene: 1,
      scenes: [{ nodes: [] }, { nodes: [0] }],
      nodes: [
        { translation: [1e9, 0, 0], children: [1, 2] },
        { mesh: 0, rotation: [0.5, 0.5, 0.5, 0.5], scale: [2, 3, 4] },
        { mesh: 0, matrix: [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 5, 1] },
      ],
    }),
  );
  expect(corners(model).flatMap(([x, y, z]) => [x - 1e9, y, z])).toEqual([
    0, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 5, 1, 0, 5, 1, 1, 5,
  ]);
  expect(model.parts[0].mesh).toBe(model.parts[1].mesh);
});

it("walks a chain of nodes deeper than the stack", async () => {
  const nodes = Array.from({ length: 20_000 }, (_, index) => ({ children: [index + 1], translation: [1, 0, 0] }));
  expect((await coordinates(triangle({ nodes: [...nodes, { mesh: 0 }] })))[0]).toBe(20_000);
});

it.each([
  [4, [0, 1, 2]],
  [5, [0, 1, 2, 1, 3, 2, 2, 3, 4]],
  [6, [0, 1, 2, 0, 2, 3, 0, 3, 4]],
])("orders the corners of mode %d", async (mode, expected) => {
  const positions = new Float32Array([0, 1, 2, 3, 4].flatMap((x) => [x, x * x, 0]));
  expect(corners(await read(glb([positions], { meshes: meshOf({ mode }) }))).map(([x]) => x)).toEqual(expected);
});

it("reads interleaved, normalised positions and colours", async () => {
  const vertices = new Int8Array([-128, 0, 0, 9, -1, 0, 0, 0, 127, 0, 0, 9, 0, -1, 0, 0, 0, 127, 0, 9, 0, 0, -1, 0]);
  const accessors = [
    { ...POSITION, componentType: 5120, normalized: true },
    { ...POSITION, componentType: 5121, normalized: true, byteOffset: 4, type: "VEC4" },
  ];
  const meshes = meshOf({ attributes: { POSITION: 0, COLOR_0: 1 } });
  const { mesh } = (await read(glb([vertices], { accessors, meshes }, [{ byteStride: 8 }]))).parts[0];
  expect([...mesh.positions]).toEqual([-1, 0, 0, 1, 0, 0, 0, 1, 0]);
  expect([...mesh.colors]).toEqual([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0]);
});

it("lays sparse values over an accessor that has an offset", async () => {
  const sparse = { count: 1, indices: { bufferView: 1, componentType: 5123 }, values: { bufferView: 2 } };
  const arrays = [new Float32Array([9, ...TRIANGLE]), new Uint16Array([2]), new Float32Array([7, 8, 9])];
  const bytes = glb(arrays, { accessors: [{ ...POSITION, byteOffset: 4, sparse }] });
  expect(await coordinates(bytes)).toEqual([0, 0, 0, 1, 0, 0, 7, 8, 9]);
});

const instanced = (attributes) => [{ mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes } } }];

it("places instances, and counts them against the limit", async () => {
  const bytes = triangle({ nodes: instanced({ TRANSLATION: 0 }) });
  expect(corners(await read(bytes)).map(([x]) => x)).toEqual([0, 1, 0, 1, 2, 1, 0, 1, 0]);
  expect(await outcome(read(bytes, { maxTriangles: 2 }))).toMatch(/^limit_exceeded/);
});

it("draws once a great many instances that are all in one place, and keeps a few", async () => {
  const count = async (instances, sparse) => {
    const accessors = [POSITION, { componentType: 5126, type: "VEC3", count: instances, sparse }];
    const bytes = glb([TRIANGLE, new Uint16Array([7, 8, 9])], { accessors, nodes: instanced({ TRANSLATION: 1 }) });
    const { parts, warnings } = await read(bytes);
    expect(warnings).toEqual([]);
    return parts.length;
  };
  const threePlaces = { count: 3, indices: { bufferView: 1, componentType: 5123 }, values: { bufferView: 0 } };
  expect([await count(1001), await count(1002), await count(50_000, threePlaces)]).toEqual([1001, 1, 3]);
});

it("keeps every one of many instances that differ, and draws stacked nodes once", async () => {
  const places = Float32Array.from({ length: 3 * 5000 }, (_, at) => Math.floor(at / 3 / 20 ** (at % 3)) % 20);
  const accessors = [POSITION, { ...POSITION, bufferView: 1, count: 5000 }];
  const [node] = instanced({ TRANSLATION: 1 });
  const { parts } = await read(glb([TRIANGLE, places], { accessors, scenes: [], nodes: [node, node] }));
  expect(parts.flatMap(({ matrix }) => matrix.slice(12, 15))).toEqual([...places]);
});

it.each([
  [0, "points", [0, 1, 2]],
  [1, "lines", [0, 1]],
  [2, "lines", [0, 1, 1, 2, 2, 0]],
  [3, "lines", [0, 1, 1, 2]],
])("lists mode %d as %s", async (mode, kind, expected) => {
  const model = await read(glb([new Float32Array([0, 0, 0, 1, 0, 0, 2, 1, 0])], { meshes: meshOf({ mode }) }));
  expect([model.parts[0].mesh.kind, corners(model).map(([x]) => x)]).toEqual([kind, expected]);
});

it("hides what is under an invisible node", async () => {
  const hidden = { children: [2], extensions: { KHR_node_visibility: { visible: false } } };
  const model = await read(triangle({ nodes: [{ mesh: 0, children: [1] }, hidden, { mesh: 0 }] }));
  expect(model.parts).toHaveLength(1);
});

it("warns of extensions that are not read", async () => {
  const { warnings } = await read(triangle({ extensionsUsed: ["ACME_fur", "KHR_lights_punctual"] }));
  expect(warnings).toEqual([expect.stringMatching(/not read: "ACME_fur"\.$/)]);
});

const zeros = (count) => ({ componentType: 5126, type: "VEC3", count });
const indexed = { meshes: meshOf({ indices: 1 }) };
const INDICES = { bufferView: 1, componentType: 5123, type: "SCALAR", count: 3 };

it.each([
  [/^unreadable_model.*ACME_voxels/, { extensionsRequired: ["ACME_voxels"] }],
  [/^unreadable_model.*cycle/, { nodes: [{ children: [1] }, { children: [0], mesh: 0 }] }],
  [/^unreadable_model.*meshes\[3\]/, { nodes: [{ mesh: 3 }] }],
  [/^unreadable_model.*needs 72 bytes/, { accessors: [{ ...POSITION, count: 6 }] }],
  [/^unreadable_model.*index 3/, { ...indexed, accessors: [POSITION, INDICES] }],
  [/^limit_exceeded.*triangles/, { accessors: [zeros(3e9)] }],
  [/^limit_exceeded.*unpack/, { ...indexed, accessors: [zeros(1e9), INDICES] }],
  [/^limit_exceeded.*placed meshes/, { nodes: instanced({ SCALE: 1 }), accessors: [POSITION, zeros(1e7)] }],
  [/^missing_file.*\.\.\/data\.bin/, { buffers: [{ uri: "../data.bin" }] }],
  [/^unreadable_model.*cycle/, { scenes: [], nodes: [{ children: [0], mesh: 0 }] }],
  [/^unreadable_model.*version "1.0"/, { asset: { version: "1.0" }, nodes: {} }],
])("refuses with %s", async (expected, overrides) => {
  expect(await outcome(read(glb([TRIANGLE, new Uint16Array([0, 1, 3])], overrides)))).toMatch(expected);
});

it("reports every truncation", async () => {
  const bytes = triangle();
  for (let length = 4; length < bytes.length; length++) {
    expect(await outcome(read(bytes.subarray(0, length)))).toMatch(/^unreadable_model.*cut off/);
  }
});
