import { describe, expect, it } from "vitest";
import { isPly } from "../../../server/formats/ply/detect.js";
import { readPly } from "../../../server/formats/ply/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { failsStrict } from "../../../server/scene/warnings.js";
import { atCorners, expectToSurviveDamage, sideFiles } from "../damage.js";
import { bounds, corners } from "../support.js";

const WRITERS = {
  uchar: ["Uint8", 1],
  short: ["Int16", 2],
  ushort: ["Uint16", 2],
  int: ["Int32", 4],
  uint: ["Uint32", 4],
  float: ["Float32", 4],
  double: ["Float64", 8],
};
const read = (bytes, limits = {}) =>
  readPly(Buffer.from(bytes), { ...DEFAULT_LIMITS, ...limits }, sideFiles({ "a b.png": "1", "c.png": "2" }));

/** Elements are [name, properties, rows], with an array in a row for each list. */
function write(format, elements, comments = []) {
  const head = ["ply", `format ${format} 1.0`, ...comments];
  const body = [];
  for (const [name, declarations, rows] of elements) {
    const properties = declarations.split(", ");
    head.push(`element ${name} ${rows.length}`, ...properties.map((property) => `property ${property}`));
    for (const row of rows) body.push(...encodeRow(format, properties, row));
  }
  return Buffer.concat([Buffer.from(`${head.join("\n")}\nend_header\n`), ...body]);
}

function encodeRow(format, properties, row) {
  const typed = row.flatMap((value, at) => {
    const [type, countType, itemType] = properties[at].split(" ");
    return type === "list" ? [[countType, value.length], ...value.map((item) => [itemType, item])] : [[type, value]];
  });
  if (format === "ascii") return [Buffer.from(`${typed.map(([, value]) => value).join(" ")}\n`)];
  return typed.map(([type, value]) => {
    const view = new DataView(new ArrayBuffer(WRITERS[type][1]));
    view[`set${WRITERS[type][0]}`](0, value, format.includes("little"));
    return Buffer.from(view.buffer);
  });
}

const rows = (text) => text.split(", ").map((row) => row.split(" ").map(Number));
const lists = (text, ...rest) => rows(text).map((list, at) => [list, ...(rest[at] ?? [])]);
const SQUARE = rows("0 0 0, 1.5 0 0, 1.5 1 0, 0 1 0");
const XYZ = "float x, float y, float z";
const INDICES = "list uchar int vertex_indices";
const VERTICES = ["vertex", XYZ, SQUARE];
const TRIANGLE = ["face", INDICES, lists("0 1 2")];
const withExtra = (properties, values) => [
  "vertex",
  `${XYZ}, ${properties}`,
  SQUARE.map((point) => [...point, ...values]),
];

describe.each(["ascii", "binary_little_endian", "binary_big_endian"])("PLY as %s", (format) => {
  const model = (...elements) => read(write(format, elements));
  const mesh = (...elements) => model(...elements).parts[0].mesh;

  it("takes any types and order, and passes over what it does not know", () => {
    const vertices = [
      "vertex",
      "short z, list uchar short junk, double x, float y",
      SQUARE.map(([x, y, z], at) => [z, Array(at).fill(7), x, y]),
    ];
    const faces = ["face", "uchar flags, list int ushort vertex_index", [[9, [0, 1, 2]]]];
    expect(corners(model(["camera", "float f", [[1]]], faces, vertices))).toEqual(SQUARE.slice(0, 3));
  });

  it("reads polygons of mixed sizes, strips and edges", () => {
    expect(mesh(VERTICES, ["face", INDICES, lists("0 1 2, 0 1 2 3, 1 2")]).indices).toHaveLength(9);
    const strips = ["tristrips", "list int int vertex_indices", lists("0 1 3 2 -1 1 2 3")];
    expect([...mesh(VERTICES, strips).indices]).toEqual([0, 1, 3, 3, 1, 2, 1, 2, 3]);
    expect(mesh(VERTICES, ["edge", "int vertex1, int vertex2", [[3, 1]]])).toMatchObject({
      kind: "lines",
      indices: Uint32Array.of(3, 1),
    });
  });

  it.each([
    ["uchar red, uchar green, uchar blue, uchar alpha", [255, 128, 0, 0]],
    ["int diffuse_red, int diffuse_green, int diffuse_blue", [255, 128, 0]],
    ["ushort red, ushort green, ushort blue", [65535, 128 * 257, 0]],
    ["float r, float g, float b, float a", [1, 128 / 255, 0, 1]],
    ["float f_dc_0, float f_dc_1, float f_dc_2", [2, (128 / 255 - 0.5) * 2 * Math.sqrt(Math.PI), -2]],
  ])("reads a cloud with %s", (properties, values) => {
    const cloud = mesh(withExtra(properties, values), ["face", INDICES, []]);
    expect(cloud.kind).toBe("points");
    expect(atCorners(cloud, "colors")[3]).toEqual([1, 0.2159, 0, 1]);
  });

  it("keeps face colours from bleeding", () => {
    const faces = [
      "face",
      `${INDICES}, uchar red, uchar green, uchar blue`,
      lists("0 1 2, 0 2 3", [255, 0, 0], [0, 0, 255]),
    ];
    expect(atCorners(mesh(VERTICES, faces), "colors").map(([red]) => red)).toEqual([1, 1, 1, 0, 0, 0]);
  });

  it("gives each face its texture", () => {
    const uvs = [0, 0, 1, 0, 1, 0.25];
    const faces = [
      "face",
      `${INDICES}, list uchar float texcoord, int texnumber`,
      lists("0 1 2, 0 2 3, 1 2 3", [uvs, 1], [uvs, 0], [uvs, 2]),
    ];
    const comments = ["a b.png", "c.png", "gone.png"].map((name) => `comment TextureFile ${name}`);
    const { parts, warnings } = read(write(format, [VERTICES, faces], comments));
    expect(parts.map(({ material }) => material.textures.color?.image.name)).toEqual(["c.png", "a b.png", undefined]);
    expect(atCorners(parts[1].mesh, "uvs").flat()).toEqual([0, 1, 1, 1, 1, 0.75]);
    expect(warnings.join()).toMatch(/"gone.png" is missing/);
  });

  it("reads a vertex's uvs and normals, unless those are zero", () => {
    const extra = (nz) =>
      mesh(withExtra("float nx, float ny, float nz, float s, float t", [0, 0, nz, 0.5, 1]), TRIANGLE);
    expect([atCorners(extra(1), "normals")[0], atCorners(extra(1), "uvs")[0]].flat()).toEqual([0, 0, 1, 0.5, 0]);
    expect(extra(0).normals).toBeUndefined();
  });

  it("keeps the detail of map coordinates", () => {
    const far = ["vertex", "double x, double y, double z", SQUARE.map(([x, y]) => [x + 4649776.02, y, 0])];
    expect(bounds(corners(model(far, TRIANGLE))).max[0]).toBeCloseTo(4649777.52, 6);
  });

  it("refuses bad indices, false counts and too many triangles", () => {
    expect(() => model(VERTICES, ["face", INDICES, lists("0 1 2, 0 1 4")])).toThrow(/Face 1 uses vertex 4/);
    const good = write(format, [VERTICES, ["face", INDICES, lists("0 1 2 3")]]);
    const inflated = Buffer.from(good.toString("latin1").replace("vertex 4", "vertex 99999999999"), "latin1");
    expect(() => read(inflated)).toThrow(/cut off.*99999999999/);
    expect(() => read(good.subarray(0, -3))).toThrow(/cut off/);
    const quads = write(format, [VERTICES, ["face", INDICES, lists("0 1 2 3, 0 1 2 3")]]);
    expect(() => read(quads, { maxTriangles: 3 })).toThrow(/4 triangles.*limit is 3/);
  });

  it("survives damage", () => {
    const faces = [
      "face",
      `${INDICES}, list uchar float texcoord`,
      lists("0 1 2, 0 2 3", [[0, 0, 1, 0, 1, 1]], [[0, 0, 1, 1, 0, 1]]),
    ];
    const others = [
      ["tristrips", INDICES, lists("0 1 3 2")],
      ["edge", "int vertex1, int vertex2", [[0, 1]]],
    ];
    expectToSurviveDamage(
      write(format, [withExtra("uchar red, uchar green, uchar blue", [1, 2, 3]), faces, ...others]),
      read,
    );
  });
});

describe("PLY as people save it", () => {
  const clean = write("ascii", [VERTICES, TRIANGLE], ["comment no end_header yet", "obj_info é"]).toString();

  it.each([
    ["CR alone", clean.replaceAll("\n", "\r")],
    ["a mark, tabs and blank lines", `\ufeff${clean.replaceAll(" ", "\t").replaceAll("\n", " \r\n\r\n")}`],
    ["UTF-16", Buffer.from(clean, "utf16le")],
    ["capitals and decimal commas", clean.toUpperCase().replaceAll("1.5", "1,5")],
    ["a no-break space in the header", clean.replace("property list", "property\u00a0list")],
    ["undeclared values", clean.replace("1.5 0 0", "1.5 0 0 255")],
  ])("reads %s", (_, text) => {
    expect(isPly(Buffer.from(text))).toBe(true);
    expect(corners(read(text))).toEqual(SQUARE.slice(0, 3));
  });

  it("names a line that is short of numbers", () => {
    expect(() => read(clean.replace("1.5 0 0", "1.5 0"))).toThrow(/Line 13 has fewer/);
  });

  it.each(["\n", "\r\n", "\r"])("reads a body that looks like line ends and UTF-16, after %j", (end) => {
    const cloud = write("binary_little_endian", [
      ["vertex", "short x, short y, short z", Array(99).fill([10, 13, 10])],
    ]);
    const text = cloud.toString("latin1").replace(/^.*end_header\n/s, (head) => head.replaceAll("\n", end));
    expect(corners(read(Buffer.from(text, "latin1")))[98]).toEqual([10, 13, 10]);
  });
});

describe("spellings of colour", () => {
  const COLORS = rows("255 0 0, 200 100 50, 0 0 255, 129 255 1");
  const colorsOf = (format, properties, values) => {
    const vertices = ["vertex", `${XYZ}, ${properties}`, SQUARE.map((point, at) => [...point, ...values[at]])];
    const { parts, warnings } = read(write(format, [vertices]));
    return { colors: parts[0].mesh.colors, warnings };
  };
  const expected = colorsOf("ascii", "uchar red, uchar green, uchar blue", COLORS);
  const words = (alpha) => COLORS.map(([red, green, blue]) => (alpha << 24) | (red << 16) | (green << 8) | blue);
  const column = (values) => Array.from(values, (value) => [value]);
  const asFloats = (values) => new Float32Array(Int32Array.from(values).buffer);

  describe.each(["ascii", "binary_little_endian", "binary_big_endian"])("packed, in %s", (format) => {
    it.each([
      ["uint rgb", words(0)],
      ["uint rgba", words(255).map((word) => word >>> 0)],
      ["int rgba", words(255)],
      ["float rgb", asFloats(words(0))],
      ["float rgb", words(0)],
      ["double rgb", asFloats(words(0))],
    ])("reads %s %#", (property, values) => {
      expect(colorsOf(format, property, column(values))).toEqual(expected);
    });
  });

  it.each(["binary_little_endian", "binary_big_endian"])("keeps the bits of a float that is NaN, in %s", (format) => {
    const vertices = ["vertex", `${XYZ}, int rgb`, SQUARE.map((p, at) => [...p, words(255)[at]])];
    const file = write(format, [vertices]).toString("latin1").replace("int rgb", "float rgb");
    expect(read(Buffer.from(file, "latin1")).parts[0].mesh.colors).toEqual(expected.colors);
  });

  it("warns where text has lost such bits", () => {
    const { warnings } = colorsOf("ascii", "float rgb", column(asFloats(words(255))));
    expect(warnings).toEqual([expect.stringContaining('"nan"')]);
  });

  it.each(["color_r color_g color_b", "scalar_Red scalar_Green scalar_Blue", "rgb_0 rgb_1 rgb_2"])(
    "reads %s",
    (names) => {
      const properties = names.replace(/\w+/g, "uchar $&,").slice(0, -1);
      expect(colorsOf("ascii", properties, COLORS)).toEqual(expected);
    },
  );

  it.each([
    ['"red" of "vertex"', [["vertex", `${XYZ}, uchar red`, SQUARE.map((point) => [...point, 9])]]],
    ['"color" of "face"', [VERTICES, ["face", `${INDICES}, list uchar float color`, lists("0 1 2", [[1, 0, 0]])]]],
    ['"diffuse_red" of "material"', [VERTICES, TRIANGLE, ["material", "uchar diffuse_red", [[9]]]]],
  ])("warns that %s is left out, which strict lets pass", (place, elements) => {
    const { warnings } = read(write("ascii", elements));
    expect(warnings).toEqual([expect.stringContaining(place)]);
    expect(warnings.some(failsStrict)).toBe(false);
  });
});
