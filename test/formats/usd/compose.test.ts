import { expect, test } from "vitest";
import { readUsd } from "../../../server/formats/usd/index.js";
import { usdReferences } from "../../../server/formats/usd/side-files.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { pack } from "../../files/zip/pack.js";
import { expectToSurviveDamage, sideFiles } from "../damage.js";
import { cube, material, quads, shader, sizes, stage, usda } from "./stages.js";

const classes = (count) => [1, 2, 3, 4, 5].slice(0, count).map((n) => `class "C${n}" { double size = ${n} }\n`);

test("opinions are local, inherited, of variants, referenced, of payloads and specialized, strongest first", () => {
  const variant = 'variantSet "v" = { "a" { double size = 2 } }';
  const arcs = [
    "inherits = </C1>",
    'variantSets = "v"\nvariants = { string v = "a" }',
    "references = </C3>",
    "payload = </C4>",
    "specializes = </C5>",
  ];
  const from = (first, local?) =>
    sizes(stage(classes(5).join("") + cube("A", local, arcs.slice(first).join("\n"), variant)));
  expect([from(0, 9), ...arcs.map((_, first) => from(first))].flat()).toEqual([9, 1, 2, 3, 4, 5]);
});

test("an earlier sublayer wins, and paths are relative to their own layer", () => {
  const files = {
    "sub/a.usda": 'over "A" (references = @./part.usda@) {}\nover "B" { double size = 3 }',
    "b.usda": cube("A", 0) + cube("B", 4),
    "sub/part.usda": `(defaultPrim = "P")\n${cube("P", 7)}`,
  };
  expect(sizes(stage("(subLayers = [@sub/a.usda@, @b.usda@])", files))).toEqual([7, 3]);
});

test("the referring layer chooses variants, and overrides the classes of what it refers to", () => {
  const set = 'variantSet "v" = {\n"a" { double size = 3 }\n"b" { double size = 4 }\n}';
  const asset = cube("V", 0, 'variantSets = "v"\nvariants = { string v = "a" }', set) + cube("I", 5, "inherits = </K>");
  const root = `def "V" (references = @p.usda@</V>\nvariants = { string v = "b" }) {}
    def "I" (references = @p.usda@</I>) {}\nclass "K" { double size = 6 }`;
  expect(sizes(stage(root, { "p.usda": asset }))).toEqual([4, 6]);
});

test("instances share a mesh, and ignore opinions about their descendants", () => {
  const copy = (name) => `def "${name}" (instanceable = true\nreferences = </P>) { over "c" { double size = 9 } }\n`;
  const model = stage(`class "P" { ${cube("c", 3)} }\n${copy("A")}${copy("B")}`);
  expect(sizes(model)).toEqual([3, 3]);
  expect(model.parts[0].mesh).toBe(model.parts[1].mesh);
});

test("what is inactive, invisible, undefined, a guide or a proxy is left out, unless there are only proxies", () => {
  const under = (name, line) => `def Xform "${name}" {\n${line}\n${cube("c", 5)}}\n`;
  const proxy = under("P", 'token purpose = "proxy"');
  const hidden = [under("V", 'token visibility = "invisible"'), under("G", 'token purpose = "guide"'), proxy];
  const text = `${hidden.join("")}${cube("A", 6, "active = false")}over "O" { ${cube("c", 7)} }\n${cube("B", 1)}`;
  expect(sizes(stage(text))).toEqual([1]);
  expect(sizes(stage(proxy))).toEqual([5]);
});

test("cycles and missing layers warn, and the rest is drawn", () => {
  const model = stage(cube("A", 3, "references = [</B>, @gone.usda@]") + cube("B", 4, "references = </A>"));
  expect(sizes(model)).toEqual([3, 4]);
  expect(model.warnings.join()).toMatch(/refers to itself.*"gone.usda" is missing/);
});

test("instances that double at each level are refused before they are placed", () => {
  const pair = (level) =>
    ["a", "b"].map((name) => `def "${name}" (instanceable = true\nreferences = </L${level + 1}>) {}`);
  const levels = Array.from({ length: 40 }, (_, level) => `def "L${level}" {\n${pair(level).join("\n")}\n}\n`);
  expect(() => stage(levels.join("") + cube("L40", 1))).toThrow(/the limit is/);
});

test("the root layer gives the axis and the unit, and attributes have their earliest sample", () => {
  const model = stage(
    `(upAxis = "Z"\nmetersPerUnit = 0.0254)\n${cube("A", 1, "", "double size.timeSamples = { 9: 4, 2: 3 }")}`,
  );
  expect([model.upAxis, model.unit, ...sizes(model)]).toEqual(["z", "inch", 3]);
  expect(stage(cube("A", 1))).toMatchObject({ upAxis: "y", unit: "centimeter" });
});

test("side files are listed from every variant", () => {
  const set = 'variantSet "v" = { "a" (payload = @b.usdz[c.usd]@) { asset inputs:file = @t.png@ } }';
  expect(usdReferences(Buffer.from(usda(`(subLayers = [@a.usd@])\n${cube("A", 1, "", set)}`))).named).toEqual([
    { readings: ["a.usd"], isModel: true },
    { readings: ["b.usdz"], isModel: true },
    { readings: ["t.png"] },
  ]);
});

test("a damaged stage is read or refused", () => {
  const mesh = quads(`rel material:binding = </M>\nint[] holeIndices = [1]
    texCoord2f[] primvars:st = [(0,0), (1,1)] (interpolation = "uniform")\nint[] primvars:st:indices = [1, 0]`);
  const texture = shader("T", "UsdUVTexture", "asset inputs:file = @t.png@\nfloat4 inputs:scale = (1,1,1,1)");
  const text = `${mesh}${material("M", "color3f inputs:diffuseColor.connect = </M/T.outputs:rgb>", texture)}
    def PointInstancer "I" { rel prototypes = </R>\nint[] protoIndices = [0]\npoint3f[] positions = [(1,2,3)] }
    def "R" (references = </Quads>) { float xformOp:rotateX = 10\ntoken[] xformOpOrder = ["xformOp:rotateX"] }`;
  expect(stage(text).parts).toHaveLength(3);
  expectToSurviveDamage(usda(text), (bytes) => readUsd(bytes, DEFAULT_LIMITS, sideFiles({ "t.png": "" })));
});

test("a prim with no type neither moves nor hides what is under it", () => {
  const body =
    'token visibility = "invisible"\nfloat3 xformOp:translate = (5,0,0)\ntoken[] xformOpOrder = ["xformOp:translate"]';
  expect(stage(`def "X" {\n${body}\n${cube("c", 1)}}`).parts.map(({ matrix }) => matrix[12])).toEqual([0]);
});

test("a package's layers and textures are found inside it, before files of the same name", () => {
  const texture = shader("T", "UsdUVTexture", "asset inputs:file = @0/t.png@");
  const look = material("M", "color3f inputs:diffuseColor.connect = </M/T.outputs:rgb>", texture);
  const usdz = pack({
    "a.usda": usda('(defaultPrim = "M"\nsubLayers = [@b.usda@])'),
    "b.usda": usda(look),
    "0/t.png": "inner",
  });
  const text = `def "X" (references = @p.usdz@) {}\n${quads("rel material:binding = </X>")}`;
  const { parts, warnings } = stage(text, { "p.usdz": usdz, "0/t.png": "outer" });
  expect([Buffer.from(parts[0].material.textures.color.image.bytes).toString(), ...warnings]).toEqual(["inner"]);
});
