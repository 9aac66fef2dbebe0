import fc from "fast-check";
import { expect, test } from "vitest";
import { readVox } from "../../../server/formats/vox/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { determinant } from "../../../server/scene/matrix.js";
import { srgbToLinear } from "../../../server/scene/srgb.js";
import { expectToSurviveDamage } from "../damage.js";
import { bounds, corners, outcome, read } from "../support.js";

const ints = (...values) => Buffer.from(Int32Array.from(values).buffer);
const text = (value) => Buffer.concat([ints(value.length), Buffer.from(value)]);
const dict = (entries = {}) =>
  Buffer.concat([ints(Object.keys(entries).length), ...Object.entries(entries).flat().map(text)]);
const chunk = (id, ...content) => Buffer.concat([Buffer.from(id), ints(Buffer.concat(content).length, 0), ...content]);
const vox = (...chunks) =>
  Buffer.concat([Buffer.from("VOX \x96\0\0\0MAIN", "latin1"), ints(0, Buffer.concat(chunks).length), ...chunks]);
const model = (size, voxels) =>
  Buffer.concat([chunk("SIZE", ints(...size)), chunk("XYZI", ints(voxels.length), Buffer.from(voxels.flat()))]);
const transform = (id, child, frame = {}, { layer = -1, attributes = {} } = {}) =>
  chunk("nTRN", ints(id), dict(attributes), ints(child, -1, layer, 1), dict(frame));
const group = (id, ...children) => chunk("nGRP", ints(id), dict(), ints(children.length, ...children));
const shape = (id) => chunk("nSHP", ints(id), dict(), ints(1, 0), dict());
const voxel = (color = 1) => model([1, 1, 1], [[0, 0, 0, color]]);
const materialOf = async (...chunks) => (await read(vox(...chunks))).parts[0].material;

test("the faces enclose just the voxels, and face outwards", () => {
  const cell = fc.tuple(fc.nat(3), fc.nat(3), fc.nat(3), fc.integer({ min: 1, max: 2 }));
  const cells = fc.uniqueArray(cell, { minLength: 1, maxLength: 50, size: "max", selector: (v) => `${v.slice(0, 3)}` });
  const property = fc.property(cells, (voxels) => {
    const points = corners(readVox(vox(model([4, 4, 4], voxels)), DEFAULT_LIMITS));
    let volume = 0;
    for (let at = 0; at < points.length; at += 3) {
      volume += determinant(points.slice(at, at + 3).flatMap((point) => [...point, 0])) / 6;
    }
    expect(volume).toBeCloseTo(voxels.length);
  });
  fc.assert(property, { seed: 1 });
});

test("a block of one colour is twelve triangles, standing on the ground", async () => {
  const voxels = Array.from({ length: 8 }, (_, at) => [at & 1, (at >> 1) & 1, at >> 2, 1]);
  const points = corners(await read(vox(model([2, 2, 2], voxels))));
  expect(points).toHaveLength(36);
  expect(bounds(points)).toEqual({ min: [-1, -1, 0], max: [1, 1, 2] });
});

test("transforms nest, and a rotation's byte gives its rows", async () => {
  // The specification's example, whose rows are (0, 1, 0), (0, 0, -1) and (-1, 0, 0).
  const _r = String(1 | (2 << 2) | (1 << 5) | (1 << 6));
  const nodes = [transform(0, 1, { _t: "100 0 0" }), group(1, 2), transform(2, 3, { _r, _t: "0 10 0" }), shape(3)];
  const points = corners(await read(vox(model([4, 6, 9], [[3, 5, 7, 1]]), ...nodes)));
  expect(bounds(points)).toEqual({ min: [102, 6, -2], max: [103, 7, -1] });
});

test("instances share a mesh, and hidden nodes and layers are left out", async () => {
  const placings = [{}, { layer: 1 }, { layer: 2 }, { attributes: { _hidden: "1" } }];
  const nodes = placings.map((options, at) => transform(2 + at, 9, { _t: `${at} 0 0` }, options));
  const layers = [1, 2].map((id) => chunk("LAYR", ints(id), dict({ _hidden: String(id - 1) }), ints(-1)));
  const { parts } = await read(vox(voxel(), transform(0, 1), group(1, 2, 3, 4, 5), ...nodes, shape(9), ...layers));
  expect(parts.map(({ matrix }) => matrix[12])).toEqual([0, 1]);
  expect(parts[0].mesh).toBe(parts[1].mesh);
});

test.each([
  [1, "ffffff"],
  [2, "ffffcc"],
  [37, "ccffff"],
  [215, "000033"],
  [216, "ee0000"],
  [226, "00ee00"],
  [255, "111111"],
])("default colour %i is #%s", async (index, hex) => {
  const expected = [...Buffer.from(hex, "hex")].map((level) => srgbToLinear(level / 255));
  expect((await materialOf(voxel(index))).color).toEqual([...expected, 1]);
});

test("reads the palette, and metal, glass and glow", async () => {
  const palette = chunk("RGBA", Buffer.from([255, 0, 0, 255]), Buffer.alloc(1020));
  const given = (entries) => materialOf(voxel(), palette, chunk("MATL", ints(1), dict(entries)));
  expect((await given({ _type: "_metal", _metal: "1", _rough: "0.3" })).pbr).toMatchObject({
    metallic: 1,
    roughness: 0.3,
  });
  expect((await given({ _type: "_glass", _trans: "0.5" })).color).toEqual([1, 0, 0, 0.5]);
  expect((await given({ _type: "_emit", _weight: "0.5" })).emissive).toEqual([0.5, 0, 0]);
  const old = chunk("MATT", ints(1, 1), Buffer.from(Float32Array.of(0.5).buffer), ints(0));
  expect((await materialOf(voxel(), old)).pbr.metallic).toBe(0.5);
});

test("refuses cycles, missing nodes and runaway instancing", async () => {
  const refusal = (...nodes) => outcome(read(vox(voxel(), ...nodes)));
  expect(await refusal(transform(0, 1), group(1, 0))).toMatch(/contains itself/);
  expect(await refusal(transform(0, 1))).toMatch(/node 1, which/);
  const doubling = Array.from({ length: 60 }, (_, id) => group(id, id + 1, id + 1));
  expect(await refusal(...doubling, shape(60))).toMatch(/^limit_exceeded/);
});

test("survives damage", () => {
  const material = chunk("MATL", ints(1), dict({ _type: "_glass", _alpha: "0.5" }));
  const good = vox(voxel(), transform(0, 1, { _r: "4", _t: "1 2 3" }), group(1, 2), shape(2), material);
  expectToSurviveDamage(good, (bytes) => readVox(bytes, DEFAULT_LIMITS));
});
