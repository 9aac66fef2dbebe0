import sharp from "sharp";
import { expect, test } from "vitest";
import { flutedCylinder } from "../../../bench/scenes/gcode.js";
import { inspect, render } from "../../../dist/server/index.js";
import { readGcode } from "../../../server/formats/gcode/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { pack } from "../../files/zip/pack.js";
import { expectToSurviveDamage } from "../damage.js";
import { bounds, corners, outcome, read } from "../support.js";

const draw = (text, view = {}, limits = {}) => readGcode(Buffer.from(text), { ...DEFAULT_LIMITS, ...limits }, view);
const flat = ({ min, max }, digits = 1) => [...min, ...max].map((value) => Number(value.toFixed(digits)) + 0);
const box = async (text) => flat((await read(text)).parts[0].mesh.bounds);
const triangles = ({ parts }) => parts.reduce((sum, { mesh }) => sum + mesh.indices.length / 3, 0);

const START = "G0 X10 Y10 Z0.2\n";
const PLAIN = `${START}G1 X20 E1\nG1 Y30 E2\n`;

const SPELLINGS = {
  plain: PLAIN,
  "lower case, with no spaces": PLAIN.toLowerCase().replaceAll(" ", ""),
  "CR alone": PLAIN.replaceAll("\n", "\r"),
  "UTF-16": Buffer.from(`\ufeff${PLAIN}`, "utf16le"),
  "a long thumbnail": `${"; iVBORw0KGgo\n".repeat(20_000)}PRINT_START BED=60\n${PLAIN}`,
  "line numbers and checksums": "N1 G0 X10 Y10 Z.2*12\nN2 G01 X20 (to X99) E1*3\nN3 G1 Y30 E2 ; Y99",
  exponents: `${START}M83\nG1 X2e1 E5e-1\nG1 Y+30 E1E-1\n`,
  inches: "G20\nG0 X.3937 Y.3937 Z.008\nG1 X.7874 E.04\nG1 Y1.1811 E.08",
  "relative moves": `${START}G91\nG1 X10 E1\nG1 Y20 E1\nG90\nG0 X0`,
  offsets: `${START}G92 X0 Y0 E5\nG1 X10 E6\nG92 E0\nG1 Y20 E1`,
  "retraction and a wipe": `${PLAIN}G10\nG0 X50\nG11\nG1 X60 E1\nG1 E2\nG1 X70 E2\nG1 Y{depth}`,
  "purges and skirts": `G1 X99 E1\n;TYPE:SKIRT\nG1 Y99 E2\nG92 E0\n;TYPE:WALL-OUTER\n${PLAIN}; FLUSH_START\nG1 X0 E9`,
  Simplify3D: `; feature skirt\nG1 Y99 E2\nG92 E0\n; feature outer perimeter\n${PLAIN}; feature prime pillar\nG1 X0 E9`,
};

test.each(Object.entries(SPELLINGS))("reads one path: %s", async (_, text) => {
  expect(await box(text)).toEqual([10, 10, 0.2, 20, 30, 0.2]);
});

test.each([
  ["G2 X20 I5", [10, 10, 0.2, 20, 15, 0.2]],
  ["G3 X20 I5", [10, 5, 0.2, 20, 10, 0.2]],
  ["G3 I5 Z0.4", [10, 5, 0.2, 20, 15, 0.4]],
  ["G2 X15 Y15 R5", [10, 10, 0.2, 15, 15, 0.2]],
  ["G2 X15 Y15 R-5", [5, 10, 0.2, 15, 20, 0.2]],
])("follows the arc %s", async (arc, expected) => {
  expect(await box(`${START}${arc} E1`)).toEqual(expected);
});

// A bead 0.6 by 0.3 with round sides has a section of 0.1607 mm².
test.each([
  ["comments", ";WIDTH:0.6\n;HEIGHT:0.3", 9],
  ["filament", "", 1.607 / 2.405],
  ["thick filament", "; filament_diameter = 2.85", 1.607 / 6.379],
  ["volume", "M200 D1.75", 1.607],
])("sizes a bead from %s", (_, head, fed) => {
  const [, left, bottom, , right, top] = flat(
    bounds(corners(draw(`${head}\nG0 Z.3\nG1 X10 E${fed}`, { pixelSize: 0.01 }))),
    2,
  );
  expect([left, right, bottom, top]).toEqual([-0.3, 0.3, 0, 0.3]);
});

test("colours by tool and by change of filament", () => {
  const moves = "M83\nG1 X1 E1\nT1\nT255\nG1 X2 E1\n;COLOR_CHANGE,T1,#0000FF\nM600\nG1 X3 E1\nM600\nG1 X4 E1\n";
  const { parts } = draw(`${moves}; extruder_colour = "";#00FF00\n; filament_colour = #FF0000;#FFFFFF`);
  expect(parts.map(({ material }) => material.color.join()).slice(0, 3)).toEqual(["1,0,0,1", "0,1,0,1", "0,0,1,1"]);
  expect(parts).toHaveLength(4);
});

test("finds a skirt with no comments to name it", async () => {
  const text = `M83\nG0 Z.2\nG1 X50 E2\n${PLAIN}G0 Z.6\nG1 X10 Y10 E1`;
  expect(await box(text)).toEqual([10, 10, 0.2, 20, 30, 0.6]);
});

test("names the cause of a refusal", async () => {
  expect(await outcome(read("G21\nG1 X5 Y5\n"))).toMatch(/^empty_model.*no extrusion/);
  expect(await outcome(read("G21\r\nG1 X1e9 E1\n"))).toMatch(/^unreadable_model.*Line 2/);
  expect(await outcome(read(flutedCylinder(2000), { maxTriangles: 300 }))).toMatch(/^limit_exceeded/);
});

test("leaves out infill only where it is enclosed", () => {
  const inCore = ([x, y, z]) => Math.hypot(x - 125, y - 125) < 6 && z > 4 && z < 8;
  const counts = [false, true].map((isOpen) => corners(draw(flutedCylinder(20_000, isOpen))).filter(inCore).length);
  expect(counts[0]).toBe(0);
  expect(counts[1]).toBeGreaterThan(1000);
});

test("merges layers to keep within the triangle limit", () => {
  const text = flutedCylinder(20_000, true);
  const [whole, merged] = [draw(text), draw(text, {}, { maxTriangles: 60_000 })];
  expect(triangles(whole)).toBeGreaterThan(120_000);
  expect(triangles(merged)).toBeLessThanOrEqual(60_000);
  expect(bounds(corners(merged)).max[2]).toBeCloseTo(bounds(corners(whole)).max[2]);
});

test("shows a vase's layers close up, and no pattern from afar", async () => {
  const turns = Array.from({ length: 150 }, (_, turn) => `G2 I15 Z${(0.4 + 0.2 * turn).toFixed(1)} E3.2`);
  const body = Buffer.from(`M83\nG0 X-15 Z.2\n${turns.join("\n")}`);
  const ripple = async (height) => {
    const camera = { type: "orthographic", position: [0, 15, 100], target: [0, 15, 0], height };
    const { bytes } = await render(body, {
      width: 128,
      camera,
      lights: [{ type: "directional", direction: [0, -1, -1] }],
    });
    const column = await sharp(bytes)
      .extract({ left: 64, top: 44, width: 1, height: 40 })
      .extractChannel(2)
      .raw()
      .toBuffer();
    return Math.max(...column) - Math.min(...column);
  };
  expect(await ripple(30)).toBeLessThan(6);
  expect(await ripple(3)).toBeGreaterThan(40);
});

test("reads the plates of a sliced 3MF file, which may lack the first", async () => {
  const body = pack({
    "3D/3dmodel.model": Buffer.from("<model><resources/><build/></model>"),
    "Metadata/plate_2.gcode": Buffer.from(PLAIN),
    "Metadata/plate_3.gcode": Buffer.from(`${START}G1 X50 E1`),
  });
  const facts = await inspect(body);
  expect(facts.plates.map(({ number }) => number)).toEqual([2, 3]);
  expect(flat(facts.bounds)).toEqual([10, 10, 0.2, 20, 30, 0.2]);
  expect((await inspect(body, { plate: 3 })).bounds.max[0]).toBe(50);
  await expect(inspect(body, { plate: 1 })).rejects.toThrow("no plate 1");
});

test("survives damage", () => {
  const good = `;TYPE:FILL\n;HEIGHT:0.2\nM83\nG0 Z.2\nG1 X2 E.1\nT1\nG2 Y1 R1 E.1\nG92 X0\nG3 I1 Z.4 E.2\n`;
  expectToSurviveDamage(good, (bytes) => draw(bytes, { framedPixels: 16 }));
}, 30_000);
