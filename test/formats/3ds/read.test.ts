import { expect, test } from "vitest";
import { read3ds, references3ds } from "../../../server/formats/3ds/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { atCorners, expectToSurviveDamage, sideFiles } from "../damage.js";
import { corners, outcome, read } from "../support.js";

const packed = (Type) => (values) => Buffer.from(Type.from([values].flat(2)).buffer);
const [shorts, longs, floats] = [Uint16Array, Uint32Array, Float32Array].map(packed);
const name = (text) => Buffer.from(`${text}\0`);
const chunk = (id, ...content) => Buffer.concat([shorts(id), longs(6 + Buffer.concat(content).length), ...content]);
const file = (editor, nodes = []) =>
  chunk(0x4d4d, chunk(2, longs(3)), chunk(0x3d3d, ...editor), chunk(0xb000, ...nodes));
const percent = (id, value) => chunk(id, chunk(0x30, shorts(value)));
const material = (title, ...content) => chunk(0xafff, chunk(0xa000, name(title)), ...content);
const diffuse = (...levels) => chunk(0xa020, chunk(0x11, Buffer.from(levels)));
const colorMap = (image, ...content) => chunk(0xa200, chunk(0xa300, name(image)), ...content);
const uses = (title, ...faces) => chunk(0x4130, name(title), shorts([faces.length, ...faces]));

const TRIANGLE = [
  [1, 0, 0],
  [0, 2, 0],
  [0, 0, 3],
];

function mesh(title, { points = TRIANGLE, faces = [[0, 1, 2]], onFaces = [], onMesh = [], flags = [] } = {}) {
  const list = chunk(0x4120, shorts([faces.length, ...faces.map((face) => [...face, 0])]), ...onFaces);
  const data = chunk(0x4100, chunk(0x4110, shorts(points.length), floats(points)), ...onMesh, list);
  return chunk(0x4000, name(title), ...flags, data);
}

function node(id, title, { parent = 0xffff, flags = 0, pivot = [0, 0, 0], move = [0, 0, 0], turn, scale } = {}) {
  // Each key has a tension and a bias before its value.
  const track = (kind, key) =>
    key ? [chunk(kind, Buffer.alloc(10), longs([1, 0]), shorts(5), floats([9, 9, key]))] : [];
  const header = [chunk(0xb030, shorts(id)), chunk(0xb010, name(title), shorts([flags, 0, parent]))];
  const tracks = [track(0xb020, move), track(0xb021, turn), track(0xb022, scale)].flat();
  return chunk(0xb002, ...header, chunk(0xb013, floats(pivot)), ...tracks);
}

const open = (bytes, files) => read3ds(bytes, DEFAULT_LIMITS, sideFiles(files));
const placed = (bytes) => corners(open(bytes)).map((point) => point.map((value) => Math.round(value * 1e4) / 1e4 + 0));
const UVS = chunk(0x4140, shorts(3), floats([0, 0, 1, 0, 0.25, 1]));
const dressed = (...content) =>
  file([mesh("a", { onFaces: [uses("m", 0)], onMesh: [UVS] }), material("m", ...content)]);
const materialOf = (...content) => open(dressed(...content), { "a.png": "" }).parts[0].material;

test("a mesh with no node stays where its vertices are, with z up", async () => {
  const model = await read(
    file([mesh("a", { onMesh: [chunk(0x4160, floats([2, 0, 0, 0, 2, 0, 0, 0, 2, 5, 5, 5]))] })]),
  );
  expect(corners(model)).toEqual(TRIANGLE);
  expect(model.upAxis).toBe("z");
});

test("a node takes its mesh out of the mesh's matrix, about its pivot, and into its parent", () => {
  const stored = mesh("a", { onMesh: [chunk(0x4160, floats([1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -1]))] });
  const child = node(4, "a", { parent: 7, pivot: [0, 1, 0], scale: [2, 2, 2], turn: [Math.PI / 2, 0, 0, 1] });
  const parent = node(7, "$$$DUMMY", { move: [10, 0, 0], pivot: [5, 5, 5] });
  // (1, 0, 0) is (1, 0, 1) in the mesh, (1, -1, 1) from the pivot, then doubled and turned clockwise.
  expect(placed(file([stored], [child, parent]))[0]).toEqual([8, -2, 2]);
});

test("a mirrored mesh whose node leaves out the flip stays in place", () => {
  const stored = mesh("a", { onMesh: [chunk(0x4160, floats([-1, 0, 0, 0, 1, 0, 0, 0, 1, 4, 0, 0]))] });
  expect(placed(file([stored], [node(0, "a", { move: [4, 0, 0] })]))).toEqual(TRIANGLE);
});

test("instances share a mesh, and meshes of one name go to their nodes in turn", () => {
  const nodes = [node(0, "a"), node(1, "a", { move: [5, 0, 0] })];
  const [first, second] = open(file([mesh("a")], nodes)).parts;
  expect(first.mesh).toBe(second.mesh);
  expect(second.matrix[12]).toBe(5);
  expect(placed(file([mesh("a"), mesh("a", { faces: [[2, 1, 0]] })], nodes))[3]).toEqual([5, 0, 3]);
});

test("hidden objects and nodes are left out, with a warning", () => {
  const model = open(
    file([mesh("a"), mesh("b", { flags: [chunk(0x4010)] }), mesh("c")], [node(0, "c", { flags: 0x800 })]),
  );
  expect(model.parts).toHaveLength(1);
  expect(model.warnings).toEqual(['Hidden objects are left out: "b", "c".']);
});

test("faces that share a smoothing group share normals, across repeated vertices", () => {
  const points = ["000", "100", "010", "000", "001", "100"].map((digits) => [...digits].map(Number));
  const normalsOf = (...groups) => {
    const faces = [0, 3].map((at) => [at, at + 1, at + 2]);
    const [part] = open(file([mesh("a", { points, faces, onFaces: [chunk(0x4150, longs(groups))] })])).parts;
    return part.mesh.normals ? atCorners(part.mesh, "normals")[0] : part.mesh.creaseAngle;
  };
  expect(normalsOf(2 ** 31 + 1, 2 ** 31 + 2)).toEqual([0, 1, 1]);
  expect(normalsOf(1, 2)).toEqual([0, 0, 1]);
  expect(normalsOf(0, 0)).toBe(0);
});

test("faces take the material that lists them", () => {
  const faces = Array(3).fill([0, 1, 2]);
  const stored = mesh("a", { faces, onFaces: [uses("blue", 1), uses("red", 0), uses("lost", 2)] });
  const { parts, warnings } = open(
    file([material("red", diffuse(255, 0, 0)), material("blue", diffuse(0, 0, 255)), stored]),
  );
  expect(parts.map(({ material }) => material.isFallback ?? `${material.color}`)).toEqual(["1,0,0,1", "0,0,1,1", true]);
  expect(warnings).toEqual([expect.stringContaining('"lost"')]);
});

test("reads transparency, sides and self-illumination", () => {
  expect(materialOf(diffuse(255, 0, 0), percent(0xa050, 25))).toMatchObject({ color: [1, 0, 0, 0.75], side: "front" });
  expect(materialOf(percent(0xa050, 25), chunk(0xa081)).side).toBe("double");
  expect(materialOf(diffuse(255, 0, 0), percent(0xa084, 50)).emissive).toEqual([0.5, 0, 0]);
});

test("a map is scaled, turned and moved, with v up", () => {
  const numbers = [2, 3, 0.5, 0.25, 90].map((value, at) => chunk(0xa354 + 2 * at, floats(value)));
  const [{ mesh, material }] = open(dressed(colorMap("a.png", chunk(0xa351, shorts(2)), ...numbers)), {
    "a.png": "",
  }).parts;
  const { transform, wrapU } = material.textures.color;
  const [u, v] = atCorners(mesh, "uvs")[2];
  const [x, y] = [0, 1].map((row) => transform[row] * u + transform[2 + row] * v + transform[4 + row]);
  // (0.25, 1) scales to (0.5, 3), and turns to (-3, 0.5).
  expect([x, 1 - y, wrapU]).toEqual([-2.5, 0.75, "mirror"]);
});

test.each(["OLD BRIC.JPE", "OLDBRI~1.JPE", "old bricks.j"])("the short name %s finds its file", (short) => {
  const bytes = dressed(colorMap(short));
  expect(open(bytes, { "maps/Old bricks.jpeg": "" }).parts[0].material.textures.color.image.name).toMatch(/bricks/);
  expect(references3ds(bytes).named).toEqual([{ readings: [short] }]);
});

test("a short name that fits two files finds neither", () => {
  const { warnings } = open(dressed(colorMap("LONGNAME.PNG")), { "longname1.png": "", "longname2.png": "" });
  expect(warnings).toEqual([expect.stringContaining('"LONGNAME.PNG" is missing')]);
});

test("refuses a cut file, a bad index and a cycle", async () => {
  expect(await outcome(read(file([mesh("a")]).subarray(0, 60)))).toMatch(/cut off/);
  expect(await outcome(read(file([mesh("a", { faces: [[0, 1, 3]] })])))).toMatch(/"a" uses vertex 3/);
  const cycle = [node(0, "a", { parent: 1 }), node(1, "b", { parent: 0 })];
  expect(await outcome(read(file([mesh("a")], cycle)))).toMatch(/its own ancestor/);
});

test("survives damage", () => {
  const stored = mesh("a", { onFaces: [uses("m", 0), chunk(0x4150, longs(1))], onMesh: [UVS] });
  const look = material("m", diffuse(1, 2, 3), percent(0xa050, 5), colorMap("a.png", chunk(0xa354, floats(2))));
  const good = file([look, stored], [node(0, "a", { turn: [1, 0, 0, 1] }), node(1, "a", { parent: 0 })]);
  expectToSurviveDamage(good, (bytes) => open(bytes, { "a.png": "" }));
});
