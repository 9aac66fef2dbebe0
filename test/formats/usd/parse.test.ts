import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseLayer } from "../../../server/formats/usd/parse.js";
import { Budget } from "../../../server/parsing/budget.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { expectToSurviveDamage } from "../damage.js";
import { plain } from "./plain.js";

// OpenUSD 25.11 wrote the crate files from the text ones: see layers/write.py.
const FOLDER = new URL("layers/", import.meta.url);
const load = (name) => readFileSync(new URL(name, FOLDER));
const parse = (content, budget) => plain(parseLayer(Buffer.from(content), budget));
const prim = (body) => `#usda 1.0\ndef "A" {\n${body}\n}\n`;

test.each(readdirSync(FOLDER).filter((name) => name.endsWith(".usdc")))("%s holds what its text does", (name) => {
  const [, stem, version] = /^(\w+)-(.*)\.usdc$/.exec(name);
  expect(load(name).subarray(8, 11).join(".")).toBe(version);
  expect(parse(load(name))).toEqual(parse(load(`${stem}.usda`)));
});

test.each(
  Object.entries({
    bool_0: true,
    uint_1: 2 ** 32 - 1,
    int64_1: -(2 ** 40),
    half_1: 2 ** -20,
    float_0: Math.fround(0.1),
    float_1: -Infinity,
    string_1: "é",
    asset_array: ["", "a b.png"],
    int2_0: Int32Array.of(-128, 2),
    matrix2d_1: Float64Array.of(0.5, 1.5, 2.5, 3.5),
    quatf_1: Float32Array.of(0.5, 0.25, -0.125, 2),
    double3_empty: new Float64Array(),
  }),
)("%s has its written value", (name, value) => {
  expect(parseLayer(load("values.usda")).root.children.get("Values").attributes.get(name).default()).toEqual(value);
});

test("reads metadata, arcs, variants, relative paths and time samples", () => {
  const { metadata, subLayers, root } = parseLayer(load("structure.usda"));
  expect(metadata.get("customLayerData").get("inner").get("two words")).toBe("it's\tA");
  expect(subLayers).toMatchObject([{ assetPath: "./a.usda", offset: 10, scale: 0.5 }, { assetPath: "odd@name.usda" }]);
  const world = root.children.get("World");
  expect([...world.children.keys()]).toEqual(["Zeta", "Alpha"]);
  expect(world.references).toMatchObject({
    deleted: [{ assetPath: "gone.usda" }],
    prepended: [{ primPath: "/B", offset: 2 }, { primPath: "/_class" }],
    appended: [{ assetPath: "c.usda" }],
  });
  expect(world.relationships.get("several").targets).toEqual({ prepended: ["/World/Zeta", "/World/Alpha.size"] });
  expect(world.variantSets.get("size").get("big").children.get("Box").typeName).toBe("Cube");
  expect(plain(world.attributes.get("xformOp:translate").timeSamples)).toEqual({
    times: { Float64Array: [-1, 2.5, 4] },
    values: [{ Float64Array: [0.1, 0, 0] }, { Float64Array: [1, 2, 3] }, null],
  });
});

test("warns of splines, array edits and relocates", () => {
  expect(parse(load("recent.usda")).warnings).toEqual([
    expect.stringMatching(/splines/),
    expect.stringMatching(/edits/),
    expect.stringMatching(/Relocates/),
  ]);
});

test("the encoding and the line ends make no difference", () => {
  const text = prim('# é\nstring s = "é"\nint[] i = [1, # ]\n2]');
  for (const saved of [
    `\ufeff${text.replaceAll("\n", "\r\n")}`,
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(text.replaceAll("\n", "\r"), "latin1"),
  ]) {
    expect(parse(saved)).toEqual(parse(text));
  }
});

test.each([
  [prim("float3 a = (1, 2)"), /Line 3 has a value of 2 numbers/],
  [prim("int[] a = [1, x]"), /Line 3 has "x]" where a number/],
  ['#usda 1.0\ndef "A" {\nint[] a = [1, 2', /cut off/],
  [prim('def "A" {'.repeat(300)), /levels of nesting/],
  [`#usda 1.0\n(a = ${"[".repeat(300)}`, /levels of nesting/],
  ["PXR-USDC\x01\0\0", /version 1\.0\.0/],
])("refusal %# names its cause", (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test.each(["values.usda", "values-0.7.0.usdc"])("%s is charged to the budget", (name) => {
  expect(() => parse(load(name), new Budget({ ...DEFAULT_LIMITS, maxUploadBytes: 5000 }))).toThrow(/unpacks to/);
});

test.each(["structure.usda", "structure-0.2.0.usdc", "structure-0.8.0.usdc", "values-0.7.0.usdc", "recent.usda"])(
  "%s survives damage",
  (name) => {
    expectToSurviveDamage(load(name), (bytes) => ({ layer: parse(bytes), parts: [] }));
  },
  60_000,
);
