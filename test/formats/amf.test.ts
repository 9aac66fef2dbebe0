import sharp from "sharp";
import { expect, test } from "vitest";
import { readAmf } from "../../server/formats/amf/index.js";
import { render } from "../../server/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { zipOf } from "../support/zip.js";
import { boxOf } from "./dae-files.js";
import { atCorners, expectToSurviveDamage, sideFiles } from "./damage.js";
import { outcome, read } from "./support.js";

const color = ([r, g, b]) => `<color><r>${r}</r><g>${g}</g><b>${b}</b></color>`;
const amf = ({ unit = "", more = "", object = "", volume = "", vertex = "", triangle = "" } = {}) => {
  const point = (x, y) => `<vertex><coordinates><x>${x}</x><y>${y}</y><z>0</z></coordinates>${vertex}</vertex>`;
  return `<amf ${unit && `unit="${unit}"`}><object id="1">${object}<mesh>
    <vertices>${point(0, 0)}${point(2, 0)}${point(0, 1)}</vertices><volume materialid="m">${volume}
    <triangle>${triangle}<v1>0</v1><v2>1</v2><v3>2</v3></triangle></volume></mesh></object>${more}</amf>`;
};
const constellation = (id, of, fields = "") =>
  `<constellation id="${id}"><instance objectid="${of}">${fields}</instance></constellation>`;
const colorOf = ({ parts: [{ mesh, material }] }) =>
  (mesh.colors ? atCorners(mesh, "colors")[0] : material.color).slice(0, 3);

const LEVELS = { triangle: [1, 0, 0], vertex: [0, 1, 0], volume: [0, 0, 1], object: [1, 1, 0], material: [0, 1, 1] };

test.each(Object.keys(LEVELS))("the colour of a %s wins over those of the levels after it", async (level) => {
  const levels = Object.entries(LEVELS).slice(Object.keys(LEVELS).indexOf(level));
  const { material, ...colors } = Object.fromEntries(levels.map(([name, rgb]) => [name, color(rgb)]));
  expect(colorOf(await read(amf({ ...colors, more: `<material id="m">${material}</material>` })))).toEqual(
    LEVELS[level],
  );
});

test("a composite material has the mean of its parts' colours", async () => {
  const more = `<material id="a">${color([1, 0, 0])}</material><material id="b">${color([0, 0, 1])}</material>
    <material id="m"><composite materialid="a">3</composite><composite materialid="b">1</composite></material>`;
  expect(colorOf(await read(amf({ more })))).toEqual(colorOf(await read(amf({ volume: color([0.75, 0, 0.25]) }))));
});

test("a colour that is a formula is passed over with a warning", async () => {
  const model = await read(amf({ volume: color(["x/2", 0, 0]), object: color([0, 1, 0]) }));
  expect([colorOf(model), model.warnings.join()]).toEqual([[0, 1, 0], expect.stringMatching(/formulas/)]);
});

test.each([
  ["", "millimeter"],
  ["feet", "foot"],
  ["Inch", "inch"],
  ["micron", "micron"],
])("the unit %j is %s", async (unit, expected) => {
  expect((await read(amf({ unit }))).unit).toBe(expected);
});

const NESTED =
  constellation(2, 1, "<deltax>5</deltax><rx>90</rx><rz>90</rz>") + constellation(3, 2, "<deltaz>1</deltaz>");

test("an instance turns about x, y and z in that order and then moves, inside its own constellation's instance", async () => {
  expect(boxOf(await read(amf({ more: NESTED })))).toEqual([5, 0, 1, 5, 2, 2]);
});

test("constellations that hold each other are refused", async () => {
  expect(await outcome(read(amf({ more: constellation(2, 3) + constellation(3, 2) })))).toMatch(/contains itself/);
});

test("a zipped file is read, and so is a zip of one", async () => {
  const zipped = zipOf({ "a.amf": amf() });
  for (const bytes of [zipped, zipOf({ "a.amf": zipped })])
    expect(boxOf(await read(bytes))).toEqual([0, 0, 0, 2, 1, 0]);
});

test("an entity is not expanded", async () => {
  const text = `<!DOCTYPE amf [<!ENTITY far "9">]>${amf().replace("<x>2", "<x>&far;")}`;
  expect(await outcome(read(text))).toMatch(/^unreadable_model/);
});

const plane = (id, texels) =>
  `<texture id="${id}" width="2" height="1" type="grayscale">${Buffer.from(texels).toString("base64")}</texture>`;
const TEXMAP = `<texmap rtexid="r" gtexid="g" btexid="b"><utex1>0</utex1><utex2>1</utex2><utex3>0</utex3>
  <vtex1>0</vtex1><vtex2>0</vtex2><vtex3>1</vtex3></texmap>`;
const PLANES = plane("r", [255, 0]) + plane("g", [0, 0]) + plane("b", [0, 255]);

test("three textures of one channel each are drawn as one, red on the left and blue on the right", async () => {
  const camera = { position: [1, 0.5, 3], target: [1, 0.5, 0], fov: 2 * Math.atan(1 / 3) * (180 / Math.PI) };
  const { bytes } = await render(Buffer.from(amf({ triangle: TEXMAP, more: PLANES })), {
    width: 40,
    upAxis: "y",
    camera,
  });
  const pixels = await sharp(bytes).ensureAlpha().raw().toBuffer();
  const redOverBlue = (x) => pixels[4 * (40 * 28 + x)] - pixels[4 * (40 * 28 + x) + 2];
  expect(redOverBlue(5)).toBeGreaterThan(100);
  expect(redOverBlue(31)).toBeLessThan(-100);
});

test("a damaged file is read or refused", () => {
  const text = amf({ triangle: TEXMAP, vertex: color([1, 0, 0]), more: PLANES + NESTED });
  expectToSurviveDamage(text, (bytes) => readAmf(bytes, DEFAULT_LIMITS, sideFiles()));
});
