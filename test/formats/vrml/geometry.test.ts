import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { cross, subtract } from "../../../server/scene/vector.js";
import { atCorners } from "../damage.js";
import { corners } from "../support.js";
import { extent, round, shape, triangles, volume, vrml } from "./support.js";

const SQUARE = "coord Coordinate { point [0 0 0, 1 0 0, 1 1 0, 0 1 0] }";
const COLORS = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 1, 0],
];
const geometry = (text) => vrml(shape(text));
const faces = (fields) => geometry(`IndexedFaceSet { ${SQUARE} coordIndex [0 1 2 -1 0 2 3] ${fields} }`);
/** The signed area of each triangle, seen from +z. */
const areas = (model) => round(triangles(model).map(([a, b, c]) => cross(subtract(b, a), subtract(c, a))[2] / 2));

describe("IndexedFaceSet", () => {
  const bindings = [
    ["", [0, 1, 2, 0, 2, 3]],
    ["NAMEIndex [3 2 1 -1 1 1 0]", [3, 2, 1, 1, 1, 0]],
    ["NAMEPerVertex FALSE", [0, 0, 0, 1, 1, 1]],
    ["NAMEPerVertex FALSE NAMEIndex [3 2]", [3, 3, 3, 2, 2, 2]],
  ];
  it.each(bindings)("binds colours and normals with %j", (fields, expected) => {
    const list = `[${COLORS.flat().join(" ")}]`;
    const colored = faces(`color Color { color ${list} } ${fields.replaceAll("NAME", "color")}`);
    expect(atCorners(colored.parts[0].mesh, "colors")).toEqual(expected.map((at) => [...COLORS[at], 1]));
    const shaded = faces(`normal Normal { vector ${list} } ${fields.replaceAll("NAME", "normal")}`);
    expect(atCorners(shaded.parts[0].mesh, "normals")).toEqual(expected.map((at) => COLORS[at]));
  });

  it("follows ccw, solid and creaseAngle", () => {
    expect([areas(faces("")), areas(faces("ccw FALSE"))]).toEqual([
      [0.5, 0.5],
      [-0.5, -0.5],
    ]);
    expect(["", "solid FALSE"].map((fields) => faces(fields).parts[0].material.side)).toEqual(["front", "double"]);
    const angles = ["", "creaseAngle 1", "creaseAngle 9"].map(
      (fields) => faces(fields).parts[0].mesh.defaultCreaseAngle,
    );
    expect(round(angles)).toEqual([0, 57.2958, 180]);
  });

  it("takes only its own points from a long shared list", () => {
    const model = geometry(`IndexedFaceSet { ${SQUARE} coordIndex [3 1 2] }`);
    expect([...model.parts[0].mesh.positions]).toEqual([0, 1, 0, 1, 0, 0, 1, 1, 0]);
  });

  it("fills a concave face, and leaves out one with a missing point", () => {
    const model = geometry(
      "IndexedFaceSet { coord Coordinate { point [0 0 0, 2 1 0, 4 0 0, 2 3 0] } coordIndex [0 1 2 3 -1 0 1 9] }",
    );
    expect(areas(model)).toEqual([2, 2]);
    expect(model.warnings).toEqual([expect.stringContaining("does not exist")]);
  });
});

describe("other sets", () => {
  const STRIP = "coord Coordinate { point [0 0 0, 1 0 0, 0 1 0, 1 1 0] }";
  it.each([
    [`IndexedTriangleSet { ${SQUARE} index [0 1 2 0 2 3] }`, 2],
    [`IndexedQuadSet { ${SQUARE} index [0 1 2 3] }`, 2],
    [`IndexedTriangleStripSet { ${SQUARE} index [0 1 3 2 -1 0 1 2] }`, 3],
    [`IndexedTriangleFanSet { ${SQUARE} index [0 1 2 3 -1] }`, 2],
    [`TriangleSet { ${SQUARE} }`, 1],
    [`QuadSet { ${SQUARE} }`, 2],
    [`TriangleStripSet { ${STRIP} stripCount 4 }`, 2],
    [`TriangleFanSet { ${SQUARE} fanCount [4] }`, 2],
    ["Rectangle2D { size 1 1 }", 2],
    ["TriangleSet2D { vertices [0 0 1 0 0 1] }", 1],
  ])("%s faces the front", (text, count) => {
    expect(areas(geometry(text))).toEqual(Array(count).fill(0.5));
  });

  it.each([
    [`IndexedLineSet { ${SQUARE} coordIndex [0 1 2 -1 3 0] }`, "lines", "00 10 10 11 01 00"],
    [`LineSet { ${SQUARE} vertexCount [2 2] }`, "lines", "00 10 11 01"],
    [`PointSet { ${SQUARE} }`, "points", "00 10 11 01"],
  ])("reads %s", (text, kind, expected) => {
    const model = geometry(text);
    expect([
      model.parts[0].mesh.kind,
      corners(model)
        .map(([x, y]) => `${x}${y}`)
        .join(" "),
    ]).toEqual([kind, expected]);
  });

  it.each([
    ["Disk2D { innerRadius 1 outerRadius 2 }", 3 * Math.PI],
    ["ArcClose2D { radius 2 }", Math.PI],
    ['ArcClose2D { radius 2 closureType "CHORD" }', Math.PI - 2],
  ])("%s has its area", (text, area) => {
    expect(areas(geometry(text)).reduce((a, b) => a + b) / area).toBeCloseTo(1, 2);
  });
});

describe("solids", () => {
  it.each([
    ["Box { size 1 2 3 }", 6],
    ["Sphere { radius 2 }", (32 * Math.PI) / 3],
    ["Cone { bottomRadius 2 height 3 }", 4 * Math.PI],
    ["Cylinder { radius 2 height 3 }", 12 * Math.PI],
    ["Cylinder { top FALSE bottom FALSE }", (4 * Math.PI) / 3],
    ["Extrusion {}", 4],
    ["Extrusion { scale [1 1, 0 0] }", 4 / 3],
    ["Extrusion { spine [0 0 0, 0 -3 0] }", 12],
  ])("%s has its volume", (text, expected) => {
    expect(volume(geometry(text)) / expected).toBeCloseTo(1, 2);
  });

  it("extrudes a prism along any straight spine", () => {
    const coordinate = fc.integer({ min: -9, max: 9 });
    const property = fc.property(fc.tuple(coordinate, coordinate, coordinate), (end) => {
      expect(volume(geometry(`Extrusion { spine [0 0 0, ${end.join(" ")}] }`))).toBeCloseTo(4 * Math.hypot(...end), 3);
    });
    fc.assert(property, { seed: 1 });
  });

  it("closes a ring, whose volume is Pappus's", () => {
    const spine = Array.from({ length: 101 }, (_, at) =>
      [Math.cos, () => 0, Math.sin].map((f) => 5 * f((Math.PI * (at % 100)) / 50)),
    );
    const ring = geometry(`Extrusion { beginCap FALSE endCap FALSE spine [${spine.flat().join(" ")}] }`);
    expect(volume(ring) / (4 * 2 * Math.PI * 5)).toBeCloseTo(1, 2);
  });

  it("turns a cross-section by its orientation", () => {
    const turned = geometry("Extrusion { crossSection [0 0, 2 0] orientation 0 1 0 1.5707963 }");
    expect(extent(turned)).toEqual([0, 0, -2, 0, 1, 0]);
  });

  it("lays an ElevationGrid out along x, then z, facing up, with a colour for each quad", () => {
    const colors = "colorPerVertex FALSE color Color { color [1 0 0, 0 1 0] }";
    const model = geometry(`ElevationGrid { xDimension 3 zDimension 2 xSpacing 2 height [0 0 5 0 0 0] ${colors} }`);
    expect(corners(model)).toContainEqual([4, 5, 0]);
    for (const [a, b, c] of triangles(model)) expect(cross(subtract(b, a), subtract(c, a))[1]).toBe(2);
    expect(
      atCorners(model.parts[0].mesh, "colors")
        .map(([red]) => red)
        .join(""),
    ).toBe("111111000000");
  });
});
