import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { MAX_SCENE_JSON_BYTES } from "../../server/scene/limits.js";
import { TRIANGLE, withAccessors } from "../formats/gltf/support.js";
import { binaryStl, TETRAHEDRON } from "../formats/support.js";
import { zipOf } from "../support/zip.js";
import { BOX, expectProblem, facts, form, picture, stl, useService } from "./service.js";

const { post, inspect } = useService();
const OBJ = "mtllib a.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";
const MTL = "newmtl red\nKd 1 0 0\n";

it("describes an STL in its own axes, whatever is up", async () => {
  expect(await facts(inspect(binaryStl(), "upAxis=x"))).toEqual({
    format: "stl",
    triangles: 4,
    vertices: 4,
    lines: 0,
    points: 0,
    splats: 0,
    bounds: { min: [0, 0, -3], max: [1.5, 2.5, 0] },
    unit: null,
    materials: 1,
    textures: 0,
    animations: [],
    cameras: [],
    variants: [],
    models: [],
    plates: [],
    upAxis: "z",
    warnings: [],
  });
});

it("measures a scene's instances tightly, without unused vertices", async () => {
  const geometry = { type: "mesh", positions: [1, 0, 0, 0, 1, 0, 0, 0, 0, 9, 9, 9], indices: [0, 1, 2] };
  const objects = [{ position: [0, 0, 1e9 + 0.5] }, { rotation: [0, 0, 45] }].map((transform) => ({
    geometry,
    transform,
  }));
  const near = (value) => expect.closeTo(value, 12);
  expect(await facts(inspect({ objects }))).toMatchObject({
    format: "scene",
    triangles: 2,
    bounds: { min: [near(-Math.SQRT1_2), 0, 0], max: [1, 1, 1e9 + 0.5] },
  });
});

it("counts lines and points", async () => {
  const found = await facts(inspect("v 0 0 0\nv 1 0 0\nv 0 2 0\nl 1 2 3\np 1\n"));
  expect(found).toMatchObject({ triangles: 0, lines: 2, points: 1, bounds: { max: [1, 2, 0] } });
});

describe.each([
  ["/render", post],
  ["/inspect", inspect],
])("strict on %s", (_, send) => {
  const broken = binaryStl([...TETRAHEDRON, [99, 0, 0, 0, 99, 0, 0, 0, Number.NaN]]);
  const textured = form(["file", OBJ, "a.obj"], ["file", `${MTL}map_Kd -s 2 2 2 maps\\old oak.png`, "a.mtl"]);

  it.each([
    ["unreadable_model", "non-finite", broken],
    ["missing_file", "a.mtl", OBJ],
    ["missing_file", "old oak.png", textured],
    ["missing_file", "b.png", { ...BOX, material: { texture: "b.png" } }],
  ])("makes %s of a warning about %s", async (code, words, body) => {
    expect((await send(body, "width=16")).status).toBe(200);
    await expectProblem(send(body, "width=16&strict=true"), 422, code, words);
  });

  it("passes a clean request", async () => {
    expect((await send(BOX, "strict=true")).status).toBe(200);
  });
});

describe("a zip", () => {
  const litter = { "__MACOSX/m/._a.obj": stl(), "m/._b.stl": stl(), ".DS_Store": "x", "m/a.bin": stl() };
  const zip = zipOf({ ...litter, "m/a.obj": OBJ, "m/A.MTL": MTL });
  const objectOf = (geometry) => ({ objects: [{ geometry: { type: "model", ...geometry } }] });

  it.each([
    ["as the body", zip],
    ["as a part", form(["file", zip, "m.zip"])],
    ["as data", objectOf({ data: Buffer.from(zip).toString("base64") })],
    ["as an object's file", form(["scene", JSON.stringify(objectOf({ file: "m.zip" }))], ["file", zip, "m.zip"])],
    ["inside another", zipOf({ "source/m.zip": zipOf({ "a.obj": OBJ }), "textures/a.mtl": MTL })],
  ])("gives the picture of its files %s", async (_, body) => {
    const loose = await picture(post(form(["file", OBJ, "a.obj"], ["file", MTL, "a.mtl"]), "width=16"));
    expect(await picture(post(body, "width=16&strict=true"))).toEqual(loose);
  });

  it("lists several models, and draws the one that is named", async () => {
    const several = zipOf({ "x/one.stl": stl(1), "x/two.stl": stl(2) });
    expect(await facts(inspect(several))).toMatchObject({ triangles: 3, models: ["x/one.stl", "x/two.stl"] });
    expect((await facts(inspect(several, "file=two.stl"))).triangles).toBe(2);
    await expectProblem(inspect(several, "file=three.stl"), 422, "missing_file", '"x/one.stl"');
  });

  it.each([
    [415, "unknown_format", "a Blender file", zipOf({ "a.blend": "BLENDER-v300", "a.png": "larger than the model" })],
    [415, "unknown_format", "inside two others", zipOf({ "a.zip": zipOf({ "b.zip": zipOf({ "a.stl": stl() }) }) })],
    [422, "empty_model", "no files", zipOf({ ".DS_Store": "x" })],
    [422, "unreadable_model", "cut off", zip.subarray(0, 100)],
  ])("is refused with %d %s, naming %s", (status, code, words, body) => expectProblem(post(body), status, code, words));
});

it("takes glTF JSON past the scene's size limit, with its asset key last", async () => {
  const { asset, ...rest } = JSON.parse(readFileSync(new URL("../formats/cases/gltf-bare/a.gltf", import.meta.url)));
  const body = JSON.stringify({ ...rest, extras: "x".repeat(MAX_SCENE_JSON_BYTES), asset });
  expect(await facts(inspect(body))).toMatchObject({ format: "gltf", triangles: 12 });
});

it.each([
  ["", 0],
  ["animation=slide&time=1.5", 2],
  ["time=2.5", 6],
])("measures the pose that %j asks for", async (query, x) => {
  const slide = {
    name: "slide",
    channels: [{ sampler: 0, target: { node: 0, path: "translation" } }],
    samplers: [{ input: 1, output: 2 }],
  };
  // From x = 0 at 1 second to x = 8 at 3 seconds.
  const model = withAccessors(
    [
      ["VEC3", TRIANGLE],
      ["SCALAR", [1, 3]],
      ["VEC3", [0, 0, 0, 8, 0, 0]],
    ],
    { animations: [slide] },
  );
  expect((await facts(inspect(model, query))).bounds).toEqual({ min: [x, 0, 0], max: [x + 1, 1, 0] });
});
