import { expect, it } from "vitest";
import { assemble } from "../../server/assemble/index.js";
import { FileSet } from "../../server/formats/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { DEFAULT_MATERIAL } from "../../server/scene/materials.js";
import { sceneSchema } from "../../server/scene/schema.js";
import { binaryStl, corners, outcome } from "../formats/support.js";

const POSITIONS = [1, 2, 3, 0, 0, 0, 1, 0, 0];
const stl = binaryStl([POSITIONS]);
const mesh = { type: "mesh", positions: POSITIONS };
const model = { type: "model", file: "a.stl" };

function build(objects, options = {}, limits = {}) {
  const scene = sceneSchema.parse({ objects, ...options });
  return assemble(scene, new FileSet(new Map([["a.stl", stl]])), { ...DEFAULT_LIMITS, ...limits });
}

const firstCorner = async (object, options) => corners(await build([object], options))[0];

it("scales, then turns, then moves", async () => {
  const transform = { scale: [2, 1, 1], rotation: [0, 0, 90], position: [10, 0, 0] };
  expect(await firstCorner({ geometry: mesh, transform })).toEqual([8, 2, 3]);
  const matrix = [1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1, 0, 5, 0, 0, 1];
  expect(await firstCorner({ geometry: mesh, transform: { matrix } })).toEqual([6, 4, 3]);
});

it("stands a model upright by its own axis, else the scene's, else the format's", async () => {
  expect(await firstCorner({ geometry: model, transform: { scale: [1, 2, 1] } })).toEqual([1, 6, -2]);
  expect(await firstCorner({ geometry: model }, { upAxis: "y" })).toEqual([1, 2, 3]);
  expect(await firstCorner({ geometry: { ...model, upAxis: "x" } }, { upAxis: "y" })).toEqual([-2, 1, 3]);
  expect(await firstCorner({ geometry: mesh }, { upAxis: "z" })).toEqual([1, 2, 3]);
});

it("keeps the detail and colours of a far mesh", async () => {
  const geometry = { type: "mesh", positions: POSITIONS.map((value) => value + 1e12), colors: POSITIONS };
  const assembly = await build([{ geometry }]);
  expect(corners(assembly).flat()).toEqual(geometry.positions);
  expect([...assembly.parts[0].mesh.colors]).toEqual([1, 2, 3, 1, 0, 0, 0, 1, 1, 0, 0, 1]);
});

it.each([model, { type: "model", data: stl.toString("base64") }, { type: "sphere" }])(
  "shares the mesh and material of a repeated $type",
  async (geometry) => {
    const { parts } = await build(
      [1, 2].map((scale) => ({ geometry, transform: { scale }, material: { color: "red" } })),
    );
    expect(parts[0].mesh).toBe(parts[1].mesh);
    expect(parts[0].material).toBe(parts[1].material);
  },
);

it("lays materials over one another key by key, and replaces them when given a type", async () => {
  const object = { geometry: model, material: { color: "red", shininess: 5 } };
  const materialWith = async (material) => (await build([object], { material })).parts[0].material;
  expect(await materialWith({ shininess: 9 })).toMatchObject({
    color: [1, 0, 0, 1],
    shininess: 9,
    highlight: "halfway",
  });
  expect(await materialWith({ type: "unlit" })).toEqual({ ...DEFAULT_MATERIAL, type: "unlit" });
  expect((await build([{ geometry: mesh }])).parts[0].material).toEqual(DEFAULT_MATERIAL);
});

it.each([
  [/^missing_file.*"b\.stl".*"a\.stl"/, [{ type: "model", file: "b.stl" }]],
  [/^invalid_request: objects\[1\]\.geometry\.data/, [mesh, { type: "model", data: "a.stl" }]],
  [/^limit_exceeded.* 14 triangles/, [mesh, model, { type: "box" }]],
  [/^limit_exceeded/, [{ type: "box", segments: 4096 }]],
])("refuses with %s", async (expected, geometries) => {
  const objects = geometries.map((geometry) => ({ geometry }));
  expect(await outcome(build(objects, {}, { maxTriangles: 13 }))).toMatch(expected);
});

it("counts faces toward the triangle limit", async () => {
  const objects = Array(2).fill({
    geometry: {
      ...mesh,
      faces: [
        [0, 1, 2],
        [2, 1, 0],
      ],
    },
  });
  expect((await build(objects, {}, { maxTriangles: 4 })).parts.length).toBe(2);
  await expect(build(objects, {}, { maxTriangles: 3 })).rejects.toMatchObject({ status: 413 });
});

it("repairs T-junctions when the geometry asks, or else the scene", async () => {
  const positions = [0, 0, 0, 2, 0, 0, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0, -1, 0];
  const data = Buffer.from(binaryStl([positions.slice(0, 9), positions.slice(9)])).toString("base64");
  const count = async (geometry, options) => corners(await build([{ geometry }], options)).length / 3;
  expect(await count({ type: "mesh", positions })).toBe(2);
  expect(await count({ type: "mesh", positions, repairTJunctions: true })).toBe(3);
  expect(await count({ type: "model", data }, { repairTJunctions: true })).toBe(3);
  expect(await count({ type: "model", data, repairTJunctions: false }, { repairTJunctions: true })).toBe(2);
});
