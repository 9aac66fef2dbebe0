import { expect, test } from "vitest";
import { readOff } from "../../../server/formats/off/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { atCorners, expectToSurviveDamage } from "../damage.js";
import { corners, outcome, read } from "../support.js";

const TRIANGLE = [
  [0, 0, 0],
  [2, 0, 0],
  [0, 3, 1],
];
const body = (extra = "", face = "") => `${TRIANGLE.map((v) => `${v.join(" ")} ${extra}\n`).join("")}3 0 1 2 ${face}\n`;
const first = async (text, key) => atCorners((await read(text)).parts[0].mesh, key)[0];

function binary() {
  const words = (method, values) =>
    values.map((value) => {
      const word = Buffer.alloc(4);
      word[method](value);
      return word;
    });
  return Buffer.concat([
    Buffer.from("OFF BINARY\n"),
    ...words("writeInt32BE", [3, 1, 0]),
    ...words("writeFloatBE", TRIANGLE.flat()),
    ...words("writeInt32BE", [3, 0, 1, 2, 3]),
    ...words("writeFloatBE", [0, 1, 0]),
  ]);
}

test.each(
  Object.entries({
    plain: `OFF\n3 1 0\n${body()}`,
    "counts on the keyword's line": `OFF 3 1 0\n${body()}`,
    "counts that touch the keyword": `OFF3 1 0\n${body()}`,
    "no edge count": `OFF\n3 1\n${body()}`,
    "no keyword": `# a triangle\n3 1 3\n${body()}`,
    comments: `# a\nOFF# b\n\n3 1 0#c\n${body("# d", "#e")}`,
    "vertices that share a line": "OFF\n3 1 0\n0 0 0 2 0 0 0 3 1\n3 0 1 2",
    "homogeneous coordinates": "4OFF\n3 1 0\n0 0 0 1\n4 0 0 2\n0 9 3 3\n3 0 1 2",
    "a stated dimension": `nOFF\n4\n3 1 0\n${body("7")}`,
    "texture coordinates": `STOFF\n3 1 0\n${body("0.5 0.5")}`,
    "UTF-16 and CR": Buffer.from(`\ufeffOFF\n3 1 0\n${body()}`.replaceAll("\n", "\r"), "utf16le"),
    binary: binary(),
  }),
)("reads %s", async (_, content) => {
  const model = await read(content);
  expect(corners(model)).toEqual(TRIANGLE);
  expect(model.warnings).toEqual([]);
});

test("reads normals, then colours, then texture coordinates", async () => {
  const text = `STCNOFF\n3 1 0\n${body("0 1 0 255 0 0 51 0.5 0.5")}`;
  expect(await first(text, "normals")).toEqual([0, 1, 0]);
  expect(await first(text, "colors")).toEqual([1, 0, 0, 0.2]);
  expect(await first(`COFF\n3 1 0\n${body("0 0.5 1")}`, "colors")).toEqual([0, 0.214, 1, 1]);
});

test("a face's colour wins over its vertices'", async () => {
  expect(await first(`COFF\n3 1 0\n${body("1 0 0 1", "0 0 255")}`, "colors")).toEqual([0, 0, 1, 1]);
  expect(await first(binary(), "colors")).toEqual([0, 1, 0, 1]);
});

test("draws polygons, and vertices alone as points", async () => {
  expect(corners(await read("OFF\n4 1 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3"))).toHaveLength(6);
  expect((await read("OFF\n2 0 0\n0 0 0\n1 1 1")).parts[0].mesh.kind).toBe("points");
});

test.each([
  [`OFF\n3 1 0\n${body("", "7")}`, /colour map/],
  [`OFF\n3 1 0\n${body("1 0 0")}`, /COFF/],
  [`OFF\n3 2 0\n${body()}2 0 1`, /under three corners/],
])("warns of what it leaves out of %j", async (text, warning) => {
  expect((await read(text)).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  [`OFF\n3 1 0\n${body().replace("1 2", "1 3")}`, /Line 6 has 3 as a vertex index/],
  [`OFF\n3 2 0\n${body()}`, /cut off/],
  ["OFF\n999999999 1 0\n", /too short for 999999999 vertices/],
  [`3 2 0\n${body()}`, /Line 5, "3 0 1 2", has 4 values/],
])("refuses %j", async (text, message) => {
  expect(await outcome(read(text))).toMatch(message);
});

test("leaves a list of points alone, though its first row could be counts", async () => {
  expect((await read("2 1 0\n0 0 0\n1 1 1\n3 0 1\n")).format).toBe("xyz");
});

test("survives damage", () => {
  for (const good of [`CNOFF\n3 1 0\n${body("0 0 1 1 0 0 1", "0 1 0")}`, binary()]) {
    expectToSurviveDamage(good, (bytes) => readOff(bytes, DEFAULT_LIMITS));
  }
});
