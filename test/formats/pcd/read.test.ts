import { describe, expect, it } from "vitest";
import { readPcd } from "../../../server/formats/pcd/index.js";
import { unpackLzf } from "../../../server/formats/pcd/lzf.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { having, POINTS, pointsOf, readNamed } from "../cloud-points.js";
import { expectToSurviveDamage, sideFiles } from "../damage.js";
import { outcome } from "../support.js";

const ARRAYS = {
  I1: Int8Array,
  I2: Int16Array,
  I4: Int32Array,
  I8: BigInt64Array,
  U1: Uint8Array,
  U2: Uint16Array,
  U4: Uint32Array,
  U8: BigUint64Array,
  F4: Float32Array,
  F8: Float64Array,
};

/** A field is its name, its type, what it holds of a point, and the type that it is stored as if that differs. */
function pcd(encoding, fields, points = POINTS, height = 1) {
  const valuesOf = ([, , get], point) => [get(point)].flat();
  const bytesOf = (field, point) => {
    const type = field[3] ?? field[1];
    return Buffer.from(ARRAYS[type].from(valuesOf(field, point), /[IU]8/.test(type) ? BigInt : Number).buffer);
  };
  const list = (get) => fields.map(get).join(" ");
  const header = `# .PCD v0.7\nVERSION 0.7\nFIELDS ${list(([name]) => name)}\nSIZE ${list(([, type]) => type[1])}
TYPE ${list(([, type]) => type[0])}\nCOUNT ${list((field) => valuesOf(field, points[0]).length)}
WIDTH ${points.length / height}\nHEIGHT ${height}\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS ${points.length}\nDATA ${encoding}\n`;
  const stored = fields.filter(([name]) => name !== "_");
  const bodies = {
    ascii: () => points.map((point) => `${stored.flatMap((field) => valuesOf(field, point)).join(" ")}\n`),
    binary: () => points.flatMap((point) => fields.map((field) => bytesOf(field, point))),
    binary_compressed: () => {
      const runs = stored.flatMap((field) => points.map((point) => bytesOf(field, point)));
      const size = Buffer.concat(runs).length;
      return [Uint32Array.of(size + runs.length, size).buffer, ...runs.flatMap((run) => [[run.length - 1], run])];
    },
  };
  return Buffer.concat([header, ...bodies[encoding]()].map((piece) => Buffer.from(piece)));
}

const triple = (names, type, key) => names.split(" ").map((name, at) => [name, type, (point) => point[key][at]]);
const XYZ = triple("x y z", "F4", "position");
const word = ({ color: [r, g, b] }) => (r << 16) | (g << 8) | b;
const ALL = [
  ["histogram", "F4", () => [1, 2, 3, 4, 5]],
  ...XYZ,
  ["_", "U1", () => [9, 9, 9]],
  ["rgba", "U4", (point) => 0xff000000 + word(point)],
  ...triple("normal_x normal_y normal_z", "F8", "normal"),
  ["intensity", "U2", (point) => point.intensity],
];
const at = (...positions) => positions.map((position) => ({ position }));

describe.each(["ascii", "binary", "binary_compressed"])("%s", (encoding) => {
  const read = (...rest) => readNamed(pcd(encoding, ...rest));

  it("has colours, normals and intensities, among padding and other fields", async () => {
    const model = await read(ALL);
    expect(model).toMatchObject({ format: "pcd", warnings: [] });
    expect(pointsOf(model)).toEqual(POINTS);
  });

  it.each(Object.keys(ARRAYS))("has coordinates of type %s", async (type) => {
    const points = at([1, 2, type[0] === "U" ? 200 : -100], [4, 5, 6]);
    expect(pointsOf(await read(triple("x y z", type, "position"), points))).toEqual(points);
  });

  it.each(
    Object.entries({
      "a float's bits": [["rgb", "F4", (point) => new Float32Array(Uint32Array.of(word(point)).buffer)[0]]],
      "an opaque float's bits, some of them NaN": [["rgb", "F4", (point) => 0xff000000 + word(point), "U4"]],
      "a float's value": [["rgb", "F4", word]],
      "a signed integer": [["rgb", "I4", (point) => word(point) | 0xff000000]],
      "three fields": triple("r g b", "U1", "color"),
      "one field of three": [["rgb", "U1", (point) => point.color]],
    }),
  )("has a colour as %s", async (_, fields) => {
    expect(pointsOf(await read([...XYZ, ...fields]))).toEqual(having("color"));
  });

  it("drops the pixels of an organised cloud that have no depth, silently", async () => {
    const seen = at([100, 50, 900], [-100, 20, 800]);
    const model = await read(XYZ, [...at([NaN, NaN, NaN], [0, Infinity, 1]), ...seen], 2);
    expect(pointsOf(model)).toEqual(seen);
    expect(model).toMatchObject({ upAxis: "-y", warnings: [] });
  });

  it("checks its count against its bytes", async () => {
    const text = pcd(encoding, XYZ).toString("latin1").replace("POINTS 4", "POINTS 4000000000");
    expect(await outcome(readNamed(Buffer.from(text, "latin1")))).toMatch(/^unreadable_model.*4000000000 points/);
    expect(await outcome(readNamed(pcd(encoding, XYZ).subarray(0, -8)))).toMatch(/cut off/);
  });

  it("survives damage", () => {
    expectToSurviveDamage(pcd(encoding, ALL), (bytes) => readPcd(bytes, DEFAULT_LIMITS, sideFiles()));
  });
});

it.each([
  ["-y", "in front of a depth camera", at([0.2, 0.1, 1], [-0.3, 0.2, 2])],
  ["y", "in front of a camera that looks down −z", at([0.2, 0.1, -1], [-0.3, 0.2, -2])],
  ["z", "round a lidar", at([10, 1, 1], [-8, 5, -1])],
  ["z", "on a hill", at([10, 20, 500], [30, 5, 510])],
])("has %s up for points %s", async (upAxis, _, points) => {
  expect((await readNamed(pcd("ascii", XYZ, points))).upAxis).toBe(upAxis);
});

it("reads text in any encoding and line end, and the headers of early versions", async () => {
  const text = pcd("ascii", XYZ).toString();
  const early = text
    .replace(/^(#|VERSION|SIZE|TYPE|COUNT|WIDTH|HEIGHT|VIEWPOINT).*\n/gm, "")
    .replace("FIELDS", "COLUMNS");
  const saved = [`\ufeff${text}`, Buffer.from(`\ufeff${text}`, "utf16le"), text.replaceAll("\n", "\r\n"), early];
  for (const each of saved) expect(pointsOf(await readNamed(each))).toEqual(having());
});

it.each([
  ["x y z", "a b c", /no x, y and z, only "a", "b", "c"/],
  ["SIZE 4 4 4", "SIZE 4 4", /3 FIELDS, but 2 values for SIZE/],
  ["DATA ascii", "DATA zip", /DATA is "zip"/],
  ["5.125 ", "", /Line 13.* has 2 values/],
  ["5.125", "five", /Line 13.* has text/],
])("names the fault when %j becomes %j", async (good, bad, message) => {
  expect(await outcome(readNamed(pcd("ascii", XYZ).toString().replace(good, bad)))).toMatch(message);
});

it("unpacks LZF's short, long and overlapping copies, and no more than the bytes can hold", () => {
  const packed = Uint8Array.of(2, 97, 98, 99, 0x20, 2, 0xe0, 1, 0);
  expect(Buffer.from(unpackLzf(packed, 16)).toString()).toBe(`abcabc${"c".repeat(10)}`);
  expect(() => unpackLzf(Uint8Array.of(0, 97, 0x20, 1), 4)).toThrow(/damaged/);
  expect(() => unpackLzf(packed, 2 ** 31)).toThrow(/cannot hold/);
});
