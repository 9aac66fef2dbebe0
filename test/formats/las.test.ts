import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { inspect } from "../../server/render/inspect.js";
import { atCorners } from "./damage.js";
import { corners, outcome, read } from "./support.js";

const laz = (name) => readFileSync(new URL(`laz/${name}.laz`, import.meta.url));
const SIZES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
const COLORED = { 2: 20, 3: 28, 5: 28, 7: 30, 8: 30, 10: 30 };

/** The points of laz/make.py. */
const survey = (length) =>
  Array.from({ length }, (_, at) => (at < 40 || at >= 50000 ? at : 0)).map((at) => ({
    xyz: [7 * at, -3 * at, at % 5],
    intensity: 100 * (at % 8),
    kind: at === 38 ? 7 : 2,
    isWithheld: at === 39,
    rgb: [65535 * (at % 2), 128 * 257, 0],
  }));
const placed = ({ xyz: [x, y, z] }) => [640000 + x / 1000, 5600000 + y / 1000, 100 + z / 100];

/** By the ASPRS specification, with 10 bytes before the points and 3 extra in each. */
function las(points, { format = 3, minor = format < 4 ? 2 : format < 6 ? 3 : 4 } = {}) {
  const [headerSize, size] = [[227, 227, 227, 235, 375][minor], SIZES[format] + 3];
  const bytes = Buffer.alloc(headerSize + 10 + size * points.length);
  bytes.write("LASF");
  bytes.set([1, minor], 24);
  bytes.writeUInt16LE(headerSize, 94);
  bytes.writeUInt32LE(headerSize + 10, 96);
  bytes[104] = format;
  bytes.writeUInt16LE(size, 105);
  bytes.writeUInt32LE(points.length, minor === 4 ? 247 : 107);
  for (const [at, value] of [0.001, 0.001, 0.01, 640000, 5600000, 100].entries())
    bytes.writeDoubleLE(value, 131 + 8 * at);
  for (const [index, { xyz, intensity = 0, kind = 0, isWithheld, rgb = [] }] of points.entries()) {
    const record = bytes.subarray(headerSize + 10 + size * index);
    for (const [axis, value] of xyz.entries()) record.writeInt32LE(value, 4 * axis);
    record.writeUInt16LE(intensity, 12);
    record.set(format < 6 ? [kind | (isWithheld ? 128 : 0)] : [isWithheld ? 4 : 0, kind], 15);
    if (COLORED[format]) for (const [at, value] of rgb.entries()) record.writeUInt16LE(value, COLORED[format] + 2 * at);
  }
  return bytes;
}

async function expectSurvey(bytes, format, count = 40) {
  const model = await read(bytes);
  const [{ mesh }] = model.parts;
  const shown = survey(count).filter((_, at) => at !== 38 && at !== 39);
  expect([model.format, model.upAxis, model.warnings, mesh.filePoints]).toEqual(["las", "z", [], count]);
  expect([...mesh.intensities]).toEqual(shown.map(({ intensity }) => intensity));
  const wanted = shown.flatMap(placed);
  const errors = corners(model)
    .flat()
    .map((value, at) => Math.abs(value - wanted[at]));
  expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(1e-4);
  if (!COLORED[format]) expect(mesh.colors).toBeUndefined();
  else expect(atCorners(mesh, "colors").slice(-2)).toEqual([0, 1].map((red) => [red, 0.2159, 0, 1]));
}

const edited = (bytes, edit) => {
  const copy = Buffer.from(bytes);
  edit(copy);
  return copy;
};

describe("LAS", () => {
  it.each([...SIZES.keys()])("reads point format %i", (format) => expectSurvey(las(survey(40), { format }), format));
  it.each([1, 3, 4])("reads version 1.%i", (minor) => expectSurvey(las(survey(40), { format: 1, minor }), 1));

  it("takes no flags from version 1.0", async () => {
    expect(corners(await read(las(survey(40), { format: 0, minor: 0 })))).toHaveLength(40);
  });

  it.each([
    ["bytes", [255, 128, 0], [[1, 0.2159, 0, 1]]],
    ["dark 16-bit values", [257, 0, 0], [[0.0003, 0, 0, 1]]],
    ["black as none", [0, 0, 0], undefined],
  ])("reads colours: %s", async (_, rgb, wanted) => {
    const [{ mesh }] = (await read(las([{ xyz: [0, 0, 0], rgb }]))).parts;
    expect(mesh.colors && atCorners(mesh, "colors")).toEqual(wanted);
  });

  it("counts and measures noise, but draws it only if there is nothing else", async () => {
    const noise = { xyz: [0, 0, 90000], kind: 18 };
    const body = las([...survey(2), noise], { format: 6 });
    const { points, bounds } = await inspect({ body });
    expect([points, bounds.max[2], corners(await read(body)).length]).toEqual([3, 1000, 2]);
    expect(corners(await read(las([noise], { format: 6 })))).toEqual([placed(noise)]);
  });

  it("reads the points after a count of 0, with a warning", async () => {
    const model = await read(edited(las(survey(5)), (bytes) => bytes.writeUInt32LE(0, 107)));
    expect([corners(model).length, model.warnings.length]).toEqual([5, 1]);
  });

  it.each([
    [/cut off.*4294967295 points/, (bytes) => bytes.writeUInt32LE(2 ** 32 - 1, 107)],
    [/format is 11/, (bytes) => bytes.writeUInt8(11, 104)],
    [/needs 34/, (bytes) => bytes.writeUInt16LE(20, 105)],
    [/not finite/, (bytes) => bytes.writeDoubleLE(Number.NaN, 131)],
    [/LASzip record is missing/, (bytes) => bytes.writeUInt8(131, 104)],
  ])("refuses with %s", async (message, edit) => {
    expect(await outcome(read(edited(las(survey(5)), edit)))).toMatch(message);
  });

  it("refuses a file without points", async () => {
    expect(await outcome(read(las([])))).toMatch(/^empty_model/);
  });
});

describe("LAZ from laspy", () => {
  it.each([0, 1, 2, 3, 6, 7, 8, 9, 10])("reads point format %i", (n) => expectSurvey(laz(`format-${n}`), n));
  it.each([3, 10])("reads several chunks of format %i", (n) => expectSurvey(laz(`chunks-${n}`), n, 50040));

  it.each([4, 5])("says that format %i is not read", async (format) => {
    expect(await outcome(read(laz(`format-${format}`)))).toMatch(/waveforms.*Save it as LAS/);
  });

  it("reads COPC, which PDAL made of format-7.laz", async () => {
    const byX = async (name) => corners(await read(laz(name))).sort(([a], [b]) => a - b);
    expect(await byX("pdal.copc")).toEqual((await byX("format-7")).map((xyz) => xyz.map((v) => expect.closeTo(v, 4))));
  });

  it("ends on a time layer of set bits, which ask for one sequence after another", async () => {
    const bytes = laz("format-7");
    const layersAt = bytes.readUInt32LE(96) + 8 + SIZES[7] + 4 + 4 * 10;
    const timeAt =
      layersAt + [...Array(8).keys()].reduce((sum, at) => sum + bytes.readUInt32LE(layersAt - 40 + 4 * at), 0);
    expect(await outcome(read(bytes.fill(255, timeAt)))).toMatch(/^(read|unreadable_model)/);
  });

  it("leaves no handlers on the process", async () => {
    const handlers = () => ["uncaughtException", "unhandledRejection"].map((event) => process.listenerCount(event));
    const before = handlers();
    await read(laz("format-3"));
    expect(handlers()).toEqual(before);
  });

  it("finds a chunk table whose offset comes last", async () => {
    const bytes = laz("format-3");
    const at = bytes.readUInt32LE(96);
    const streamed = Buffer.concat([bytes, bytes.subarray(at, at + 8)]).fill(255, at, at + 8);
    await expectSurvey(streamed, 3);
  });

  it("refuses more points than the chunks or the limit hold", async () => {
    const many = edited(laz("format-3"), (bytes) => bytes.writeUInt32LE(60000, 107));
    expect(await outcome(read(many))).toMatch(/1 chunks for 60000 points/);
    expect(await outcome(read(laz("chunks-3"), { maxTriangles: 1000 }))).toMatch(/^limit_exceeded/);
  });
});

it.each([
  ["LAS", () => las(survey(3), { format: 7 })],
  ["pointwise LAZ", () => laz("format-3")],
  ["layered LAZ", () => laz("format-7")],
])("survives damage to %s", async (_, make) => {
  const good = make();
  const edits = fc.array(fc.tuple(fc.nat(good.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const length = fc.oneof({ weight: 4, arbitrary: fc.constant(good.length) }, fc.nat(good.length));
  const property = fc.asyncProperty(edits, length, async (changes, end) => {
    const damaged = Buffer.from(good);
    for (const [at, value] of changes) damaged[at] = value;
    await outcome(
      read(damaged.subarray(0, end)).then(({ parts }) =>
        expect(parts[0].mesh.positions.every(Number.isFinite)).toBe(true),
      ),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});
