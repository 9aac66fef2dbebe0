import createRhino from "rhino3dm";
import { describe, expect, it } from "vitest";
import { listReferences, readModel } from "../../server/formats/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { encodeSubD } from "./3dm-subd.js";
import { atCorners } from "./damage.js";
import { bounds, corners, outcome, read } from "./support.js";

const rhino = await createRhino();
const { ColorFromObject, ColorFromParent } = rhino.ObjectColorSource;
const { MaterialFromObject } = rhino.ObjectMaterialSource;
const RED = { r: 255, g: 0, b: 0, a: 255 };
const GREEN = { r: 0, g: 255, b: 0, a: 255 };
const BLUE = { r: 0, g: 0, b: 255, a: 255 };

const make = (kind, values) => Object.assign(new rhino[kind](), values);
const attributes = (values) => make("ObjectAttributes", values);
const sphere = () => rhino.Brep.createFromSphere(new rhino.Sphere([0, 0, 0], 1));
const colors = ({ parts }) => parts.map(({ material }) => material.color);

/** From (x, 0, 0) to (x + 1, 2, 3). */
function triangle(x = 0) {
  const mesh = new rhino.Mesh();
  mesh.vertices().useDoublePrecisionVertices = true;
  mesh.vertices().addPoint3d(x, 0, 0);
  mesh.vertices().addPoint3d(x + 1, 0, 0);
  mesh.vertices().addPoint3d(x, 2, 3);
  mesh.faces().addTriFace(0, 1, 2);
  return mesh;
}

/** `fill` gets the file, whose first layer is black, and a function that adds an object. */
function save(fill) {
  const file = new rhino.File3dm();
  file.layers().add(make("Layer", { name: "default" }));
  fill(file, (geometry, values) => file.objects().add(geometry, attributes(values)));
  return Buffer.from(file.toByteArray());
}

function define(file, name, geometry, values) {
  const table = file.instanceDefinitions();
  return table.get(table.add(name, "", "", "", [0, 0, 0], [geometry], [attributes(values)])).id;
}

const instance = (id, x) => new rhino.InstanceReference(id, rhino.Transform.translationXYZ(x, 0, 0));

describe("3DM", () => {
  it("reads a mesh with its unit and vertex colours, far from the origin", async () => {
    const mesh = triangle(1e9 + 0.25);
    for (let k = 0; k < 3; k++) mesh.vertexColors().add(255, 128, 0);
    const bytes = save((file, add) => {
      file.settings().modelUnitSystem = rhino.UnitSystem.Feet;
      add(mesh);
    });
    const model = await read(bytes);
    expect(model).toMatchObject({ format: "3dm", upAxis: "z", unit: "foot", warnings: [] });
    expect(bounds(corners(model))).toEqual({ min: [1e9 + 0.25, 0, 0], max: [1e9 + 1.25, 2, 3] });
    expect(atCorners(model.parts[0].mesh, "colors")).toEqual(Array(3).fill([1, 0.2159, 0, 1]));
  });

  it("takes colours from layers, objects and materials", async () => {
    const bytes = save((file, add) => {
      const layerIndex = file.layers().add(make("Layer", { name: "red", color: RED }));
      file.materials().add(make("Material", { diffuseColor: BLUE, transparency: 0.25 }));
      add(triangle(), { layerIndex });
      add(triangle(2), { layerIndex, colorSource: ColorFromObject, objectColor: GREEN });
      add(triangle(4), { layerIndex, materialSource: MaterialFromObject, materialIndex: 0 });
      add(triangle(6), { layerIndex: file.layers().add(make("Layer", { name: "glass", renderMaterialIndex: 0 })) });
    });
    const glass = [0, 0, 1, 0.75];
    expect(colors(await read(bytes))).toEqual([[1, 0, 0, 1], [0, 1, 0, 1], glass, glass]);
  });

  it("leaves out hidden objects, layers and sublayers", async () => {
    const bytes = save((file, add) => {
      const hidden = file.layers().add(make("Layer", { name: "hidden", visible: false }));
      const below = file.layers().add(make("Layer", { name: "below", parentLayerId: file.layers().get(hidden).id }));
      for (const values of [{ visible: false }, { layerIndex: hidden }, { layerIndex: below }])
        add(triangle(9), values);
      add(triangle());
    });
    expect(bounds(corners(await read(bytes))).max).toEqual([1, 2, 3]);
  });

  it("places nested blocks, which share meshes and hand down colours", async () => {
    const bytes = save((file, add) => {
      const inner = define(file, "inner", triangle(), { colorSource: ColorFromParent });
      const outer = define(file, "outer", instance(inner, 10), { colorSource: ColorFromParent });
      add(instance(outer, 100), { colorSource: ColorFromObject, objectColor: RED });
      add(instance(outer, 200), { colorSource: ColorFromObject, objectColor: GREEN });
    });
    const model = await read(bytes);
    expect(bounds(corners(model))).toEqual({ min: [110, 0, 0], max: [211, 2, 3] });
    expect(colors(model).map(String)).toEqual(["1,0,0,1", "0,1,0,1"]);
    expect(model.parts[0].mesh).toBe(model.parts[1].mesh);
    expect(await outcome(read(bytes, { maxTriangles: 1 }))).toMatch(/^limit_exceeded/);
  });

  it("finds a texture beside the file, and lists it", async () => {
    const path = "C:\\maps\\oak.png";
    const bytes = save((file, add) => {
      const [mesh, material] = [triangle(), new rhino.Material()];
      for (let k = 0; k < 3; k++) mesh.textureCoordinates().add(k, 0.25);
      material.setBitmapTextureFilename(path);
      file.materials().add(material);
      add(mesh, { materialSource: MaterialFromObject, materialIndex: 0 });
    });
    const files = new Map(Object.entries({ "a.3dm": bytes, "oak.png": Buffer.from("image") }));
    const [{ mesh, material }] = (await readModel("a.3dm", files, DEFAULT_LIMITS)).parts;
    expect(material.textures.color.image.name).toBe("oak.png");
    expect(atCorners(mesh, "uvs")[1]).toEqual([1, 0.75]);
    expect((await read(bytes)).warnings).toEqual([expect.stringMatching(/oak.png" is missing/)]);
    expect(JSON.stringify(await listReferences(bytes, false))).toContain("oak.png");
  });

  it("draws render meshes, and says when they are missing", async () => {
    const only = save((_, add) => add(sphere()));
    expect(await outcome(read(only))).toMatch(/^unreadable_model.*without render meshes.*Save small/);
    const extrusion = rhino.Extrusion.create(new rhino.Circle(1).toNurbsCurve(), 1, true);
    extrusion.setMesh(triangle(), rhino.MeshType.Render);
    const model = await read(save((_, add) => [add(sphere()), add(extrusion)]));
    expect(bounds(corners(model)).max).toEqual([1, 2, 3]);
    expect(model.warnings).toEqual([expect.stringMatching(/no render mesh.*1 of the objects/)]);
  });

  it("meshes an extrusion that has no render mesh, with its hole and caps", async () => {
    const square = [
      [0, 0],
      [4, 0],
      [4, 4],
      [0, 4],
      [0, 0],
    ].map(([x, y]) => [x - 2, y - 2, 0]);
    const extrusion = new rhino.Extrusion();
    extrusion.setPathAndUp([0, 0, 0], [0, 0, 3], [0, 1, 0]);
    extrusion.setOuterProfile(new rhino.PolylineCurve(square), true);
    extrusion.addInnerProfile(new rhino.Circle(1).toNurbsCurve());
    const model = await read(save((_, add) => add(extrusion)));
    const points = corners(model);
    expect(bounds(points)).toEqual({ min: [-2, -2, 0], max: [2, 2, 3] });
    // The signed volume is right only if the surface is closed and faces outward.
    let volume = 0;
    for (let at = 0; at < points.length; at += 3) {
      const [a, b, c] = points.slice(at, at + 3).map((point) => point.map((value) => value + 1));
      for (const k of [0, 1, 2])
        volume += (a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3])) / 6;
    }
    expect(volume).toBeCloseTo(3 * (16 - Math.PI), 1);
    expect(model.warnings).toEqual([]);
  });

  it("divides a SubD toward its Catmull-Clark limit", async () => {
    const points = Array.from({ length: 8 }, (_, at) => [1, 2, 4].map((bit) => (at & bit ? 1 : -1)));
    const faces = ["0231", "4576", "0154", "2673", "0462", "1375"].map((face) => [...face].map(Number));
    const cube = rhino.CommonObject.decode(encodeSubD(points, faces));
    const found = corners(await read(save((_, add) => add(cube))));
    expect(found).toHaveLength(6 * 4 ** 4 * 6);
    // The limit of a cube's corner is half way to the centre, and that of a face's middle is at 68/81.
    expect(Math.max(...found.map(([x, y, z]) => x + y + z)) / 3).toBeCloseTo(0.5, 2);
    expect(bounds(found).max[0]).toBeCloseTo(68 / 81, 2);
  });

  it("prefers an embedded texture", async () => {
    const bytes = save((file, add) => {
      const [mesh, material] = [triangle(), new rhino.Material()];
      for (let k = 0; k < 3; k++) mesh.textureCoordinates().add(k, 0);
      material.setBitmapTextureFilename("oak.png");
      file.materials().add(material);
      file
        .embeddedFiles()
        .add(Object.assign(rhino.EmbeddedFile.fromByteArray(Buffer.from("image")), { fileName: "oak.png" }));
      add(mesh, { materialSource: MaterialFromObject, materialIndex: 0 });
    });
    const { parts, warnings } = await read(bytes);
    expect(warnings).toEqual([]);
    expect(String(parts[0].material.textures.color.image.bytes)).toBe("image");
  });

  it("draws curves and points only where there are no surfaces", async () => {
    const wires = (_, add) => [add(new rhino.Circle(2).toNurbsCurve()), add(new rhino.Point([0, 0, 5]))];
    const model = await read(save(wires));
    expect(model.parts.map(({ mesh }) => mesh.kind)).toEqual(["lines", "points"]);
    for (const point of corners({ parts: [model.parts[0]] })) expect(Math.hypot(...point)).toBeCloseTo(2, 5);
    expect(bounds(corners(model))).toEqual({ min: [-2, -2, 0], max: [2, 2, 5] });
    const mixed = await read(save((file, add) => [wires(file, add), add(triangle())]));
    expect(mixed.parts).toHaveLength(1);
    expect(mixed.warnings).toEqual([expect.stringMatching(/Curves and points/)]);
  });

  it("refuses a file that is cut off", async () => {
    const bytes = save((_, add) => add(triangle()));
    expect(await outcome(read(bytes.subarray(0, bytes.length >> 1)))).toMatch(/cut off/);
  });
});
