import { describe, expect, it } from "vitest";
import { readPly } from "../../../server/formats/ply/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { transformPoint } from "../../../server/scene/matrix.js";
import { expectToSurviveDamage, sideFiles } from "../damage.js";
import { compressed, expectSplats, ply, someSplats, trained } from "../splat-files.js";

const FORMATS = ["ascii", "binary_little_endian", "binary_big_endian"];
const read = (bytes, limits = {}) => readPly(bytes, { ...DEFAULT_LIMITS, ...limits }, sideFiles());
const meshOf = (elements, format?) => read(ply(elements, format)).parts[0].mesh;
const without = (row, pattern) => Object.fromEntries(Object.entries(row).filter(([name]) => !pattern.test(name)));
const inflated = (bytes, counts) => Buffer.from(bytes.toString("latin1").replace(counts, "$1 9000000"), "latin1");

describe("splats as training saves them", () => {
  it.each(FORMATS.flatMap((format) => [0, 3, 8, 15].map((sh) => [format, sh])))("reads %s with %i", (format, sh) => {
    const splats = someSplats(sh === 15 ? 600 : 20, sh);
    const model = read(ply([["vertex", splats.map(trained)]], format));
    expect(model).toMatchObject({ upAxis: "-y", warnings: [] });
    expectSplats(model.parts[0].mesh, splats);
  });

  it("takes properties in any order and type, among other elements", () => {
    const splats = someSplats(5, 8);
    const rows = splats.map((splat) => Object.fromEntries(Object.entries(trained(splat)).sort().reverse()));
    const type = (name) => (/[x13]$/.test(name) ? "double" : "float");
    const other = (name) => [name, [{ a: 1 }]];
    expectSplats(meshOf([other("camera"), ["vertex", rows, type], other("version")]), splats);
  });

  it("reads two scales as a disc, and one as a sphere", () => {
    const splats = someSplats(3);
    const reduced = (pattern) => meshOf([["vertex", splats.map((splat) => without(trained(splat), pattern))]]);
    const discs = splats.map((splat) => ({ ...splat, scale: splat.scale.with(2, 0) }));
    const spheres = splats.map((splat) => ({ ...splat, scale: Array(3).fill(splat.scale[0]), rotation: [0, 0, 0, 1] }));
    expectSplats(reduced(/scale_2/), discs);
    expectSplats(reduced(/scale_[12]|rot/), spheres);
  });

  it.each([
    ["uchar", 255, /f_dc/],
    ["float", 1, /f_dc/],
    ["uchar", 255, /f_dc|opacity/],
  ])("reads %s colours to %i in place of %s", (type, white, dropped) => {
    const splats = someSplats(9);
    const rows = splats.map((splat) => {
      const [red, green, blue, alpha] = [...splat.color, splat.opacity].map((value) => value * white);
      return { ...without(trained(splat), dropped), red, green, blue, alpha };
    });
    const typeOf = (name) => (/^(red|green|blue|alpha)/.test(name) ? type : "float");
    expectSplats(meshOf([["vertex", rows, typeOf]]), splats, 1 / 255);
  });

  it("draws degree 4 as degree 3, and warns of a broken degree", () => {
    const splats = someSplats(2, 24);
    const cut = splats.map((splat) => ({ ...splat, sh: splat.sh.slice(0, 15) }));
    expectSplats(meshOf([["vertex", splats.map(trained)]]), cut);
    const model = read(ply([["vertex", someSplats(2, 4).map(trained)]]));
    expect(model.parts[0].mesh.splats.shDegree).toBe(0);
    expect(model.warnings.join()).toMatch(/12 "f_rest" properties/);
  });

  it("keeps the detail of map coordinates", () => {
    const rows = someSplats(2).map((splat, at) => ({ ...trained(splat), x: 5e6 + 0.001 * at }));
    const [{ mesh, matrix }] = read(ply([["vertex", rows, () => "double"]])).parts;
    expect(transformPoint(matrix, [...mesh.positions.subarray(3)])[0]).toBeCloseTo(5e6 + 0.001, 5);
  });

  it("checks the count against the bytes and the limit", () => {
    const bytes = ply([["vertex", someSplats(3).map(trained)]]);
    expect(() => read(inflated(bytes, /(vertex) 3/))).toThrow(/promises 9000000/);
    expect(() => read(bytes, { maxTriangles: 2 })).toThrow(/3 splats.*limit is 2/);
  });

  it.each(FORMATS)("survives damage to %s", (format) => {
    expectToSurviveDamage(ply([["vertex", someSplats(2, 3).map(trained)]], format), read);
  });
});

describe("compressed splats", () => {
  it.each(FORMATS)("reads several chunks of %s", (format) => {
    const splats = someSplats(600);
    const model = read(ply(compressed(splats), format));
    expect(model).toMatchObject({ upAxis: "-y", warnings: [] });
    expectSplats(model.parts[0].mesh, splats, 0.0021);
  });

  it("reads older files, which have no range of colours", () => {
    const splats = someSplats(20);
    expectSplats(meshOf(compressed(splats, false)), splats, 0.0021);
  });

  it.each([3, 8, 15])("reads %i coefficients to half a step", (coefficients) => {
    const splats = someSplats(20, coefficients);
    expectSplats(meshOf(compressed(splats)), splats, 1 / 64);
  });

  it("names what is missing", () => {
    const [chunk, vertex, sh] = compressed(someSplats(300, 3));
    const firstRow = ([name, rows, type]) => [name, rows.slice(0, 1), type];
    expect(() => meshOf([firstRow(chunk), vertex])).toThrow(/need 2 of "chunk", and there are 1/);
    expect(() => meshOf([chunk, vertex, firstRow(sh)])).toThrow(/300 splats, but 1 of "sh"/);
    expect(() => meshOf([["chunk", chunk[1].map((row) => without(row, /max_y/))], vertex])).toThrow(/"max_y"/);
    expect(() => read(inflated(ply([chunk, vertex]), /(vertex|chunk) \d+/g))).toThrow(/promises 9000000/);
  });

  it("survives damage", () => expectToSurviveDamage(ply(compressed(someSplats(3, 3))), read));
});
