import fc from "fast-check";
import { expect, it } from "vitest";
import { corners, outcome } from "../support.js";
import { meshOf, open, rounded, TRIANGLE, withAccessors } from "./support.js";

const H = Math.SQRT1_2;
const shift = (x, y, z) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];

/** Keys at 1 and 3 seconds. */
function animated(path, interpolation, type, values) {
  const animation = {
    channels: [{ sampler: 0, target: { node: 0, path } }],
    samplers: [{ input: 1, output: 2, interpolation }],
  };
  return withAccessors(
    [
      ["VEC3", TRIANGLE],
      ["SCALAR", [1, 3]],
      [type, values],
    ],
    {
      meshes: meshOf({ targets: [{ POSITION: 0 }] }),
      animations: [{ name: "idle" }, { name: "go", ...animation }],
    },
  );
}

it.each([
  ["translation", "STEP", "VEC3", [0, 0, 0, 8, 0, 0], 2.9, [1, 0, 0]],
  ["translation", "STEP", "VEC3", [0, 0, 0, 8, 0, 0], 3, [9, 0, 0]],
  ["translation", "LINEAR", "VEC3", [0, 0, 0, 8, 0, 0], 1.5, [3, 0, 0]],
  ["translation", "LINEAR", "VEC3", [2, 0, 0, 8, 0, 0], 0, [3, 0, 0]],
  ["scale", "LINEAR", "VEC3", [1, 1, 1, 5, 1, 1], 99, [5, 0, 0]],
  // Halfway, x is (0 + 8) / 2 + 2 · (4 − 2) / 8.
  ["translation", "CUBICSPLINE", "VEC3", [9, 9, 9, 0, 0, 0, 4, 0, 0, 2, 0, 0, 8, 0, 0, 9, 9, 9], 2, [5.5, 0, 0]],
  // A third of a quarter turn, whichever sign the quaternion has.
  ["rotation", "LINEAR", "VEC4", [0, 0, 0, 1, 0, 0, H, H], 5 / 3, [0.866, 0.5, 0]],
  ["rotation", "LINEAR", "VEC4", [0, 0, 0, 1, 0, 0, -H, -H], 5 / 3, [0.866, 0.5, 0]],
  ["weights", "LINEAR", "SCALAR", [0, 1], 2, [1.5, 0, 0]],
])("poses %s by %s", async (path, interpolation, type, values, time, expected) => {
  const model = await open(animated(path, interpolation, type, values), { animation: "go", time });
  expect(rounded(corners(model)[1])).toEqual(expected);
});

it("lists animations, and chooses one by name or index", async () => {
  const bytes = animated("translation", "LINEAR", "VEC3", [2, 0, 0, 8, 0, 0]);
  const poses = [{}, { time: 2 }, { animation: 1 }, { animation: "1", time: 2 }];
  const models = await Promise.all(poses.map((pose) => open(bytes, pose)));
  expect(models.map((model) => corners(model)[0][0])).toEqual([0, 0, 2, 5]);
  expect(models[0].animations).toEqual([
    { name: "idle", duration: 0 },
    { name: "go", duration: 3 },
  ]);
  expect(await outcome(open(bytes, { animation: "run" }))).toMatch(/^invalid_request.*"run".*"idle", "go"/);
});

it("morphs by the node's weights, or else the mesh's", async () => {
  const [mesh] = meshOf({ attributes: { POSITION: 0, NORMAL: 0 }, targets: [{ POSITION: 0, NORMAL: 0 }] });
  const nodes = [
    { mesh: 0, children: [1] },
    { mesh: 0, weights: [2] },
  ];
  const { parts } = await open(withAccessors([["VEC3", TRIANGLE]], { meshes: [{ ...mesh, weights: [0.5] }], nodes }));
  expect(parts.map(({ mesh }) => [mesh.positions[3], mesh.normals[3]])).toEqual([
    [1.5, 1.5],
    [3, 3],
  ]);
});

const skinned = (joint) =>
  withAccessors(
    [
      ["VEC3", TRIANGLE],
      ["VEC3", [1, 1, 0, 1, 1, 0, 1, 1, 0]],
      ["VEC4", new Uint8Array([0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0])],
      ["VEC4", [1, 0, 0, 0, 2, 2, 0, 0, 1, 0, 0, 0]],
      ["MAT4", [...shift(0, 0, 0), ...shift(-1, 0, 0)]],
    ],
    {
      meshes: meshOf({ attributes: { POSITION: 0, NORMAL: 1, JOINTS_0: 2, WEIGHTS_0: 3 } }),
      nodes: [{ mesh: 0, skin: 0, translation: [7, 7, 7] }, { translation: [0, 0, 1e9], children: [2] }, joint],
      skins: [{ joints: [1, 2], inverseBindMatrices: 4 }],
    },
  );

it("skins by the joints alone, far from the origin", async () => {
  const model = await open(skinned({ translation: [1, 0, 0.5], rotation: [0, 0, H, H], scale: [2, 1, 1] }));
  expect(rounded(corners(model).flatMap(([x, y, z]) => [x, y, z - 1e9]))).toEqual([0, 0, 0, 1, 0, 0.25, 0, -2, 0.5]);
  // (1, 1, 0) over the scale is (1, 2, 0) / 2, which a quarter turn takes to (-2, 1, 0) / 2.
  expect(rounded(model.parts[0].mesh.normals.subarray(6))).toEqual([-2, 1, 0]);
});

it("places cameras in the file's order", async () => {
  const cameras = [
    { type: "orthographic", name: "plan", orthographic: { xmag: 1, ymag: 2, znear: 0, zfar: 9 } },
    { type: "perspective", perspective: { yfov: Math.PI / 2, znear: 0.1 } },
  ];
  const nodes = [
    { mesh: 0, translation: [1, 0, 0], children: [1] },
    { name: "eye", camera: 1, translation: [0, 0, 5] },
  ];
  expect((await open(withAccessors([["VEC3", TRIANGLE]], { cameras, nodes }))).cameras).toEqual([
    { name: "plan", matrix: shift(0, 0, 0), lens: { height: 4 }, aspectRatio: 0.5, near: 0, far: 9 },
    { name: "eye", matrix: shift(1, 0, 5), lens: { fov: 90 }, near: 0.1 },
  ]);
});

it("reads or refuses a posed file with any of its digits changed", async () => {
  const files = [
    skinned({}),
    animated("weights", "LINEAR", "SCALAR", [0, 1]),
    animated("rotation", "STEP", "VEC4", [0, 0, 0, 1, 0, 0, H, H]),
  ];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(9)), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(fc.constantFrom(...files), edits, async (file, changes) => {
    const bytes = Buffer.from(file);
    const digits = [...bytes.keys()].filter((at) => bytes[at] >= 48 && bytes[at] <= 57);
    for (const [at, digit] of changes) bytes[digits[at % digits.length]] = 48 + digit;
    expect(await outcome(open(bytes, { animation: file === files[0] ? undefined : 1, time: 2 }))).toMatch(
      /^(read|unreadable_model)/,
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});
