import { describe, expect, it } from "vitest";
import { isObj } from "../../../server/formats/obj/detect.js";
import { readObj } from "../../../server/formats/obj/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { atCorners, expectToSurviveDamage, sideFiles } from "../damage.js";
import { bounds, corners } from "../support.js";

const read = (text, files = {}, limits = {}) =>
  readObj(Buffer.from(text), { ...DEFAULT_LIMITS, ...limits }, sideFiles(files));
const meshes = (text, files = {}) => read(text, files).parts.map(({ mesh }) => mesh);
const POINTS = "v 0 0 0\nv 1.5 0 0\nv 0 1 0\nv 0 0 1\n";
const CLEAN = `${POINTS}f 1 2 3\n`;
const TWO = { "a.mtl": "newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 1 0\n" };

describe("OBJ geometry", () => {
  it.each([
    ["CR alone", CLEAN.replaceAll("\n", "\r")],
    ["tabs and blank lines", CLEAN.replaceAll(" ", "\t ").replaceAll("\n", " \r\n\r\n ")],
    ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["capitals", CLEAN.toUpperCase()],
    ["a decimal comma", CLEAN.replace(".", ",")],
    ["an exponent", CLEAN.replace("1.5", "+15E-1")],
    ["comments that touch", CLEAN.replaceAll("\n", "#note\n")],
    ["continued lines", CLEAN.replaceAll(" ", " \\\r\n").replace("1.5 ", "1.5")],
    ["weights", `${POINTS.replaceAll("\n", " 0.5\n")}f 1 2 3`],
    ["negative indices", `${POINTS}f -4 -3 -2\nv 9 9 9\n`],
    ["a face before its vertices", `f 1 2 3\n${POINTS}`],
    ["empty and dangling attributes", `${POINTS}f 1// 2/7 3/0/9\n`],
    ["a long header", "# licence\n".repeat(5000) + CLEAN],
  ])("reads %s", (_, text) => {
    expect(isObj(Buffer.from(text))).toBe(true);
    expect(corners(read(text)).flat()).toEqual([0, 0, 0, 1.5, 0, 0, 0, 1, 0]);
  });

  it.each([TWO["a.mtl"], "solid v\nendsolid v\n", "<pre>\nv 1 2 3\n", "# only a comment\n", "v is a letter\n"])(
    "does not take %j for a model",
    (text) => {
      expect(isObj(Buffer.from(text))).toBe(false);
    },
  );

  it.each([
    ["f 1 2 5\n", /Line 5 uses vertex 5.*has 4/],
    ["f 0 1 2\n", /Line 5 uses vertex 0/],
    ["f 1 2 -5\n", /Line 5 uses vertex -5/],
    ["f 1 2 x\n#", /Line 5 has "x"/],
    ["v 1 2\nv 1 2 3\n", /Line 5 ends/],
    ["f 1 2", /cut off/],
  ])("names the fault in %j", (text, message) => expect(() => read(POINTS + text)).toThrow(message));

  it("leaves a notch open", () => {
    const points = corners(read("v 0 0 0\nv 4 0 0\nv 4 4 0\nv 2 1 0\nv 0 4 0\nf 1 2 3 4 5\n"));
    let area = 0;
    for (let at = 0; at < points.length; at += 3) {
      const [a, b, c] = points.slice(at);
      area += Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
    }
    expect(area).toBe(10);
  });

  it("keeps the detail of map coordinates", () => {
    const { max } = bounds(corners(read("v 5e5 4649776.02 0\nv 500000.2 4649776.02 0\nv 5e5 4649776.22 0\nf 1 2 3")));
    expect(max[1]).toBeCloseTo(4649776.22, 6);
  });

  it("flips v, and parts faces that have uvs from those that do not", () => {
    const [first, second] = meshes(`${POINTS}vt 0 0\nvt 1 .25\nf 1/2 2/1 3/2\nf 1/1 3/1\nf 1 3 4\n`);
    expect(atCorners(first, "uvs").flat()).toEqual([1, 0.75, 0, 1, 1, 0.75]);
    expect(second.uvs).toBeUndefined();
  });

  it.each(["1 0.50196 0", "255 128 0", "255 128 0 0"])("reads the vertex colour %s as sRGB", (color) => {
    const [cloud] = meshes(`v 0 0 0\nv 1 1 1 ${color}\n`);
    expect(cloud.kind).toBe("points");
    expect(atCorners(cloud, "colors").flat()).toEqual([1, 1, 1, 1, 1, 0.2159, 0, 1]);
  });

  it("smooths a group across materials, but not across groups", () => {
    const shared = (group) =>
      meshes(`${POINTS}s 1\nusemtl a\nf 1 2 3\ns ${group}\nusemtl b\nf 1 3 4\n`, TWO).map(
        (mesh) => atCorners(mesh, "normals")[0],
      );
    expect(shared(1).flat()).toEqual([1, 0, 1, 1, 0, 1]);
    expect(shared(2).flat()).toEqual([0, 0, 1, 1, 0, 0]);
  });

  it("is flat for s off, leaves the angle open without s, and prefers the file's normals", () => {
    expect(meshes(`s off\n${CLEAN}`)[0].creaseAngle).toBe(0);
    expect(meshes(CLEAN)[0].creaseAngle).toBeUndefined();
    expect(meshes(`${POINTS}vn 0 0 0\nf 1//1 2//1 3//1`)[0].normals).toBeUndefined();
    const [mesh] = meshes(`${POINTS}vn 0 1 0\ns 1\nf 1//1 2//1 3//1\nf 1 3 4`);
    expect(atCorners(mesh, "normals").slice(2, 4).flat()).toEqual([0, 1, 0, 1, 0, 0]);
  });

  it("reads lines and points, and counts them toward the limit", () => {
    const text = `${CLEAN}l 1 2 4\np 3\n`;
    expect(meshes(text).map(({ kind, indices }) => `${kind} ${indices}`)).toEqual([
      "undefined 0,1,2",
      "lines 0,1,1,3",
      "points 2",
    ]);
    expect(() => read(text, {}, { maxTriangles: 3 })).toThrow(/limit is 3/);
    expect(() => read(POINTS, {}, { maxTriangles: 3 })).toThrow(/limit is 3/);
  });

  it("does not draw a free-form surface's control points", () => {
    expect(read(`${POINTS}surf 0 1 0 1 1 2 3 4\n`)).toMatchObject({
      parts: [],
      warnings: [expect.stringMatching(/NURBS/)],
    });
  });

  it("gives each of many materials only its own vertices", () => {
    const names = Array.from({ length: 2000 }, (_, at) => `m${at}`);
    const faces = names.map((name) => `usemtl ${name}\nf 1 2 3\n`).join("");
    const all = meshes(POINTS + faces + faces, { "a.mtl": names.map((name) => `newmtl ${name}\n`).join("") });
    expect(all.map((mesh) => `${mesh.positions.length} ${mesh.indices.length}`)).toEqual(names.map(() => "9 6"));
  });

  it("survives damage", () => {
    const faces =
      "usemtl a\ns 1\nf 1/1/1 2/2/1 \\\n3/1/1\nf 1/1 2/2 5/1 3/2 4/1\nusemtl b\ns off\nf -1 -2 -3\nl 1 2\np 4\n";
    expectToSurviveDamage(`mtllib a.mtl\n${POINTS}v 1 1 1 1 0 0\nvt 0 1\nvt 1 1\nvn 0 0 1\n${faces}`, (bytes) =>
      read(bytes, TWO),
    );
  });
});
