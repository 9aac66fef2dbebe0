import { expect, test } from "vitest";
import { atCorners } from "../damage.js";
import { bounds, corners } from "../support.js";
import { cube, quads, stage } from "./stages.js";

const box = (text) =>
  Object.values(bounds(corners(stage(text)))).flatMap((end) => end.map((x) => Math.round(x * 1e3) / 1e3 + 0));
const ops = (...names) => `uniform token[] xformOpOrder = ${JSON.stringify(names)}`;

test("the last operation acts first, and a rotation's axes act as they are named", () => {
  const body = `float3 xformOp:translate:pivot = (1,0,0)\nfloat3 xformOp:rotateZXY = (90,0,90)
    ${ops("xformOp:translate:pivot", "xformOp:rotateZXY", "!invert!xformOp:translate:pivot")}`;
  expect(box(quads(body))).toEqual([0, 0, -1, 1, 0, 1]);
});

test("a reset leaves out the parents' transforms", () => {
  const moved = (child) =>
    `def Xform "X" {\nfloat3 xformOp:translate = (5,0,0)\n${ops("xformOp:translate")}\n${child}}`;
  expect([box(moved(quads()))[0], box(moved(quads(ops("!resetXformStack!"))))[0]]).toEqual([5, 0]);
});

test.each([
  ["Cone", 'token axis = "X"\ndouble height = 6', [3, 1, 1]],
  ["Capsule", "", [0.5, 0.5, 1]],
  ["Capsule_1", "", [0.5, 0.5, 1]],
  ["Cylinder_1", "double radiusTop = 3", [3, 3, 1]],
  ["Plane", 'token axis = "X"\ndouble width = 6', [0, 1, 3]],
  ["Plane", "double width = 6", [3, 1, 0]],
])("a %s has its schema's extent", (type, body, max) => {
  expect(box(`def ${type} "S" {\n${body}\n}`)).toEqual([...max.map((x) => 0 - x), ...max]);
});

test("holes are left out, and left-handed faces are turned round", () => {
  const [a, b, c, ...rest] = corners(stage(quads('int[] holeIndices = [0]\ntoken orientation = "leftHanded"')));
  expect([rest.length, Math.min(a[0], b[0], c[0])]).toEqual([3, 1]);
  expect((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).toBe(-1);
});

test.each([
  ["uniform", [0, 2], (_, corner) => (corner < 6 ? 0 : 1)],
  ["vertex", [0, 1, 2, 0, 1, 2], ([x]) => x / 2],
  ["faceVarying", [0, 0, 2, 2, 0, 0, 2, 2], ([, y]) => y],
])("%s colours reach their corners through indices", (interpolation, indices, redAt) => {
  const model = stage(
    quads(`color3f[] primvars:displayColor = [(0,0,0), (0.5,0,0), (1,0,0)] (interpolation = "${interpolation}")
      int[] primvars:displayColor:indices = [${indices}]`),
  );
  expect(atCorners(model.parts[0].mesh, "colors").map(([red]) => red)).toEqual(corners(model).map(redAt));
});

test("constant primvars are inherited, and only a mesh that says so is single-sided", () => {
  const inner = quads("float[] primvars:displayOpacity = [0.5]\nbool doubleSided = false") + cube("C", 1);
  const { parts } = stage(`def Xform "X" {\ncolor3f[] primvars:displayColor = [(1,0,0)]\n${inner}}`);
  expect(parts.map(({ material }) => [...material.color, material.side])).toEqual([
    [1, 0, 0, 0.5, "front"],
    [1, 0, 0, 1, "double"],
  ]);
});

test("an instancer scales, turns, moves, colours and hides its instances", () => {
  const text = `def PointInstancer "I" {
    rel prototypes = </I/Quads>\nint[] protoIndices = [0, 0]\nint64[] invisibleIds = [0]
    point3f[] positions = [(0,0,0), (0,0,7)]\nfloat3[] scales = [(1,1,1), (2,1,1)]
    quath[] orientations = [(1,0,0,0), (0.707,0,0,0.707)]
    color3f[] primvars:displayColor = [(1,0,0), (0,1,0)] (interpolation = "vertex")\n${quads()}}`;
  expect(box(text)).toEqual([-1, 0, 7, 0, 4, 7]);
  expect(stage(text).parts[0].material.color).toEqual([0, 1, 0, 1]);
});

test.each([
  ['token type = "linear"', [0, 0, 0, 6, 6, 0]],
  ['token basis = "bezier"', [0, 0, 0, 6, 4.5, 0]],
  ['token basis = "bspline"', [1, 5, 0, 5, 5.75, 0]],
  ['token basis = "catmullRom"\ntoken wrap = "pinned"', [-0.439, 0, 0, 6.439, 6.75, 0]],
])("a curve with %s follows its basis", (body, expected) => {
  const points = "point3f[] points = [(0,0,0), (0,6,0), (6,6,0), (6,0,0)]\nint[] curveVertexCounts = [4]";
  expect(box(`def BasisCurves "C" {\n${points}\n${body}\n}`)).toEqual(expected);
});

test("points are drawn, and what is not gets a warning", () => {
  const broken = quads().replace("5,4]", "5,6]");
  const { parts, warnings } = stage(`${broken}def NurbsPatch "N" {}\ndef Points "P" { point3f[] points = [(1,2,3)] }`);
  expect(parts.map(({ mesh }) => mesh.kind)).toEqual(["points"]);
  expect(warnings.join()).toMatch(/"\/Quads" is left out.*NurbsPatch/);
});
