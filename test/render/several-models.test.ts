import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assemble } from "../../server/assemble/index.js";
import { boundsOf } from "../../server/mesh/bounds.js";
import { inspect } from "../../server/render/inspect.js";
import { readRequest } from "../../server/request/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { binaryStl, glb, outcome } from "../formats/support.js";
import { zipOf } from "../support/zip.js";

const QUADS = ["0231", "4576", "0154", "2673", "0462", "1375"];

/** The triangles of a box, facing outward. */
function box(min, max) {
  const corner = (bits) => [0, 1, 2].map((axis) => ((bits >> axis) & 1 ? max : min)[axis]);
  return QUADS.flatMap(([a, b, c, d]) => [[a, b, c].flatMap(corner), [a, c, d].flatMap(corner)]);
}

const cube = (half, [x, y, z] = [0, 0, 0]) => box([x - half, y - half, z - half], [x + half, y + half, z + half]);
const obj = (facets) =>
  facets.map((f) => `${[0, 3, 6].map((at) => `v ${f.slice(at, at + 3).join(" ")}\n`).join("")}f -3 -2 -1\n`).join("");
const glbOf = (facets) => glb([new Float32Array(facets.flat())]);
const stls = (...models) => Object.fromEntries(models.map((facets, at) => [`${at + 10}.stl`, binaryStl(facets)]));
const formOf = (files) => ({
  files: Object.entries(files).map(([name, bytes]) => ({ name, bytes: Buffer.from(bytes) })),
});
const sizeOf = ({ min, max }) => max.map((value, axis) => Number((value - min[axis]).toPrecision(5)));

/** Each model's box in the world, and the first warning. */
async function place(files, query = {}) {
  const { scene, files: set } = await readRequest({ body: zipOf(files), query }, DEFAULT_LIMITS);
  const { parts, warnings } = await assemble(scene, set, DEFAULT_LIMITS);
  return { boxes: parts.map((part) => boundsOf([part])), warning: warnings[0] };
}

function expectSideBySide(boxes) {
  for (const [at, a] of boxes.entries()) {
    expect(a.min[1]).toBeCloseTo(0);
    const isApart = (b) => [0, 2].some((axis) => a.max[axis] < b.min[axis] || b.max[axis] < a.min[axis]);
    expect(boxes.slice(0, at).every(isApart)).toBe(true);
  }
}

const TRAY = [box([0, 0, 0], [40, 40, 2]), box([0, 0, 2], [2, 40, 30]), box([38, 0, 2], [40, 40, 30])].flat();
const stripes = (first) => [0, 2, 4, 6].flatMap((z) => box([0, 0, first + z], [20, 20, first + z + 1]));
const ASSEMBLY = [box([0, 0, 0], [20, 20, 10]), box([0, 0, 10], [20, 20, 12]), box([8, 8, 12], [12, 12, 16])];

describe("placing", () => {
  test.each([
    ["a box, its lid and a knob", ASSEMBLY],
    ["the two colours of a striped print", [stripes(0), stripes(1)]],
    ["a part that lies in a tray", [TRAY, box([10, 10, 2], [30, 30, 12])]],
    ["a peg that is half sunk", [cube(10), cube(2, [0, 0, 10])]],
    ["parts laid out on a bed", [cube(10, [30, 30, 10]), cube(5, [120, 90, 5])]],
    ["two halves of an open surface", [[[0, 0, 0, 9, 0, 0, 9, 9, 0]], [[9, 0, 0, 18, 0, 0, 9, 9, 0]]]],
  ])("keeps the places of %s", async (_, models) => {
    const { bounds, warnings } = await inspect({ body: zipOf(stls(...models)) });
    expect(bounds).toEqual((await inspect({ body: binaryStl(models.flat()) })).bounds);
    expect(warnings).toEqual([expect.stringMatching(/in their own places.*"10.stl", "11.stl"/)]);
  });

  test.each([
    ["two of a kind", [cube(5), cube(5)]],
    ["parts centred on the origin", [cube(10), cube(2), box([-30, -1, -1], [30, 1, 1])]],
    ["a tray and a part centred on the bed", [TRAY, box([10, 10, 0], [30, 30, 25])]],
    ["a part that floats in the middle of a tray", [TRAY, cube(4, [20, 20, 15])]],
    ["parts with a corner at the origin", [box([0, 0, 0], [50, 5, 5]), box([0, 0, 0], [5, 50, 5])]],
    ["parts so far apart that they would be specks", [cube(5), cube(5, [5000, 0, 0])]],
    ["open surfaces in one place", [cube(5).slice(2), cube(4).slice(2)]],
  ])("separates %s", async (_, models) => {
    const { boxes, warning } = await place(stls(...models));
    expectSideBySide(boxes);
    expect(warning).toContain("side by side");
  });

  test("keeps a large assembly, and separates a large pile", async () => {
    const layers = (at) => [0, 200].flatMap((z) => box([0, 0, z + at], [20, 20, z + at + 1]));
    const many = (make) => stls(...Array.from({ length: 120 }, (_, at) => make(at)));
    expect((await place(many(layers))).warning).toContain("in their own places");
    expect((await place(many(() => cube(5)))).warning).toContain("side by side");
  });

  test("stands a copy of the whole beside an assembly", async () => {
    const { boxes } = await place(stls(...ASSEMBLY, ASSEMBLY.flat()));
    // The faces where the copy's pieces touch are reversed twins, which follow as parts of their own.
    expect(boxes.slice(0, 4).map(({ min }) => min[1])).toEqual([0, 10, 12, 0]);
    expectSideBySide([boxes[0], boxes[3]]);
  });

  test("stands any centred boxes apart, upright and at their own sizes", async () => {
    const half = fc.integer({ min: 1, max: 30 });
    const property = fc.asyncProperty(
      fc.array(fc.tuple(half, half, half), { minLength: 2, maxLength: 40 }),
      async (halves) => {
        const { boxes } = await place(stls(...halves.map(([x, y, z]) => box([-x, -y, 0], [x, y, z]))));
        expectSideBySide(boxes);
        expect(boxes.map(sizeOf)).toEqual(halves.map(([x, y, z]) => [2 * x, z, 2 * y]));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });

  test.each([
    ["metres", 0.001],
    ["millimetres that are called metres", 1],
  ])("gives an STL the scale and the up axis of a GLB in %s", async (_, scale) => {
    const tower = box([0, 0, -10 * scale], [10 * scale, 40 * scale, 0]);
    const { boxes } = await place({ "a.stl": binaryStl(box([0, 0, 0], [10, 10, 40])), "b.glb": glbOf(tower) });
    expect(boxes.map(sizeOf)).toEqual(Array(2).fill([10 * scale, 40 * scale, 10 * scale]));
    expectSideBySide(boxes);
  });

  test("stands them on the floor that upAxis names", async () => {
    const { boxes } = await place(stls(box([0, 0, 0], [9, 2, 3]), box([0, 0, 0], [7, 2, 3])), { upAxis: "x" });
    expect(boxes.map((each) => sizeOf(each)[1])).toEqual([9, 7]);
    expectSideBySide(boxes);
  });
});

describe.each([
  ["a zip", (files) => ({ body: zipOf(files) })],
  ["a form", formOf],
])("in %s", (_, send) => {
  const [STL, OBJ] = [binaryStl(cube(1)), obj(cube(1))];

  test.each([
    [{ "a.stl": STL, "README.txt": "Print at 0.2 mm", "a.jpg": STL, "__MACOSX/._a.stl": STL }, ["a.stl"]],
    [{ "a.stl": STL, "A.OBJ": OBJ, "a.stl.gz": gzipSync(STL) }, ["A.OBJ"]],
    [{ "stl/a.stl": STL, "stl/b.stl": STL, "obj/a.obj": OBJ }, ["obj/a.obj", "stl/b.stl"]],
    [{ "right/a.stl": STL, "left/a.stl": STL, "left/a.obj": OBJ }, ["left/a.obj", "right/a.stl"]],
  ])("counts each model once (%#)", async (files, models) => {
    const facts = await inspect(send(files));
    expect(facts).toMatchObject({ models, triangles: 12 * models.length });
    expect(facts.warnings).toHaveLength(models.length - 1);
  });

  test("takes a file that another refers to for a side file", async () => {
    const gltf = JSON.stringify({
      asset: { version: "2.0" },
      scenes: [{ nodes: [0] }],
      nodes: [{ mesh: 0 }],
      meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
      accessors: [{ bufferView: 0, componentType: 5126, type: "VEC3", count: 3 }],
      bufferViews: [{ buffer: 0, byteOffset: 96, byteLength: 36 }],
      buffers: [{ uri: "data.stl", byteLength: STL.length }],
    });
    const facts = await inspect(send({ "a.gltf": gltf, "data.stl": STL }));
    expect(facts).toMatchObject({ models: ["a.gltf"], triangles: 1, warnings: [] });
  });

  test("lists all, and draws only the one that is named", async () => {
    const facts = await inspect({ ...send({ "b.stl": STL, "a.obj": OBJ }), query: { file: "b.stl" } });
    expect(facts).toMatchObject({ models: ["a.obj", "b.stl"], format: "stl", triangles: 12, warnings: [] });
  });

  test("refuses a name that two models have", async () => {
    const request = { ...send({ "x/a.stl": STL, "y/a.stl": STL }), query: { file: "a.stl" } };
    expect(await outcome(inspect(request))).toMatch(/^invalid_request: file: .*"x\/a.stl", "y\/a.stl"/);
  });

  test("leaves out a model that cannot be read, or reads its other format", async () => {
    const cut = STL.subarray(0, 400);
    const { triangles, warnings } = await inspect(
      send({ "a.stl": cut, "b.glb": glbOf(cube(1)).subarray(0, 99), "b.stl": STL }),
    );
    expect(triangles).toBe(12);
    expect(warnings).toEqual(["a.stl", "b.glb"].map((name) => expect.stringMatching(`left out. "${name}".*cut off`)));
    expect(await outcome(inspect(send({ "a.stl": cut, "b.stl": cut })))).toMatch(/^unreadable_model: "a.stl"/);
  });

  test("holds the triangle limit over all together", async () => {
    const request = send({ "a.stl": STL, "b.stl": STL });
    expect(await outcome(inspect(request, { ...DEFAULT_LIMITS, maxTriangles: 23 }))).toMatch(/^limit_exceeded/);
  });
});

test("an object holds all the models of its zip", async () => {
  const data = Buffer.from(zipOf(stls(cube(1), cube(2)))).toString("base64");
  expect((await inspect({ json: { objects: [{ geometry: { type: "model", data } }] } })).triangles).toBe(24);
});

test("refuses more than a thousand models", async () => {
  const body = zipOf(stls(...Array(1001).fill(cube(1))));
  expect(await outcome(inspect({ body }))).toMatch(/^limit_exceeded.*1001 models/);
});
