import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { expectSplats, K, someSplats } from "../splat-files.js";
import { glb, outcome } from "../support.js";
import { open } from "./support.js";

const NAME = "KHR_gaussian_splatting";
const COMPONENTS = { Int8Array: 5120, Uint8Array: 5121, Int16Array: 5122, Uint16Array: 5123, Float32Array: 5126 };
const floats = (splats, pick) => Float32Array.from(splats.flatMap(pick));

function attributesOf(splats) {
  const harmonics = splats[0].sh.map((_, at) => {
    const degree = Math.floor(Math.sqrt(at + 1));
    return [`${NAME}:SH_DEGREE_${degree}_COEF_${at + 1 - degree ** 2}`, floats(splats, ({ sh }) => sh[at])];
  });
  return {
    POSITION: floats(splats, ({ centre }) => centre),
    COLOR_0: new Uint8Array(4 * splats.length),
    [`${NAME}:SCALE`]: floats(splats, ({ scale }) => scale),
    [`${NAME}:ROTATION`]: floats(splats, ({ rotation }) => rotation),
    [`${NAME}:OPACITY`]: floats(splats, ({ opacity }) => opacity),
    [`${NAME}:SH_DEGREE_0_COEF_0`]: floats(splats, ({ color }) => color.map((value) => (value - 0.5) / K)),
    ...Object.fromEntries(harmonics),
  };
}

/** With `settings` of null, plain points. */
function file(attributes, settings = {}, overrides = {}) {
  const count = attributes.POSITION.length / 3;
  const accessors = Object.values(attributes).map((array, bufferView) => ({
    bufferView,
    count,
    type: array.length === count ? "SCALAR" : `VEC${array.length / count}`,
    componentType: COMPONENTS[array.constructor.name],
    normalized: !(array instanceof Float32Array),
  }));
  const primitive = {
    mode: 0,
    attributes: Object.fromEntries(Object.keys(attributes).map((name, at) => [name, at])),
    extensions: settings ? { [NAME]: { kernel: "ellipse", colorSpace: "srgb_rec709_display", ...settings } } : {},
  };
  const json = { accessors, meshes: [{ primitives: [primitive] }], extensionsRequired: [NAME], ...overrides };
  return glb(Object.values(attributes), json);
}

it.each([0, 3, 8, 15])("reads splats with %i coefficients, placed by their node", async (coefficients) => {
  const splats = someSplats(5, coefficients);
  const model = await open(file(attributesOf(splats), {}, { nodes: [{ mesh: 0, translation: [1, 2, 3] }] }));
  expect(model).toMatchObject({ upAxis: "y", warnings: [] });
  expect(model.parts[0].matrix.slice(12, 15)).toEqual([1, 2, 3]);
  expect(model.parts[0].mesh.splats).toMatchObject({ isLinear: false, sortsByDistance: true });
  expectSplats(model.parts[0].mesh, splats);
});

it("reads quantised attributes", async () => {
  const splats = someSplats(8);
  const attributes = attributesOf(splats);
  const types = { ROTATION: [Int8Array, 127], SCALE: [Uint16Array, 65535], OPACITY: [Uint8Array, 255] };
  for (const [key, [Type, full]] of Object.entries(types)) {
    attributes[`${NAME}:${key}`] = Type.from(attributes[`${NAME}:${key}`], (value) => Math.round(value * full));
  }
  expectSplats((await open(file(attributes))).parts[0].mesh, splats, 0.5 / 127);
});

it("reads the drafts' attributes", async () => {
  const splats = someSplats(3);
  const { POSITION, [`${NAME}:SCALE`]: _SCALE, [`${NAME}:ROTATION`]: _ROTATION } = attributesOf(splats);
  const COLOR_0 = floats(splats, ({ color, opacity }) => [...color, opacity]);
  expectSplats((await open(file({ POSITION, COLOR_0, _SCALE, _ROTATION }))).parts[0].mesh, splats);
});

it("reads splats that are compressed as SPZ", async () => {
  const SPZ = `${NAME}_compression_spz_2`;
  // Version 2, with one splat and 8 bits of fraction. Then its centre, opacity, colour, scales and rotation.
  const header = [...Buffer.from("NGSP"), 2, 0, 0, 0, 1, 0, 0, 0, 0, 8, 0, 0];
  const arrays = [0, 1, 0, 0, 2, 0, 0, 3, 0, 51, 255, 0, 255, 160, 160, 144, 128, 128, 128];
  const packed = new Uint8Array(gzipSync(Buffer.from([...header, ...arrays])));
  const extensions = { [NAME]: { extensions: { [SPZ]: { bufferView: 0 } } } };
  const declaring = (count) =>
    glb([packed], {
      accessors: [{ componentType: 5126, type: "VEC3", count }],
      meshes: [{ primitives: [{ mode: 0, attributes: { POSITION: 0 }, extensions }] }],
      extensionsRequired: [NAME, SPZ],
    });
  const color = [1, -1, 1].map((sign) => 0.5 + (sign * K * 0.5) / 0.15);
  const splat = { centre: [1, 2, 3], scale: [1, 1, 1 / Math.E], rotation: [0, 0, 0, 1], color, opacity: 0.2, sh: [] };
  expectSplats((await open(declaring(1))).parts[0].mesh, [splat], 0.004);
  expect(await outcome(open(declaring(2)))).toMatch(/holds 1 splats, but POSITION declares 2/);
});

it("follows a linear colour space, and warns of settings that it does not know", async () => {
  const model = await open(file(attributesOf(someSplats(2)), { colorSpace: "lin_rec709_display", kernel: "box" }));
  expect(model.parts[0].mesh.splats.isLinear).toBe(true);
  expect(model.warnings).toEqual([expect.stringMatching(/kernel is "box", and is drawn as "ellipse"/)]);
});

it("draws points, with a warning, where an attribute is missing", async () => {
  const { [`${NAME}:SCALE`]: _, ...attributes } = attributesOf(someSplats(2));
  const model = await open(file(attributes));
  expect(model.parts[0].mesh.kind).toBe("points");
  expect(model.warnings.join()).toMatch(/need KHR_gaussian_splatting:SCALE/);
});

it("gives whole splats or a refusal with any digit changed", async () => {
  const good = file(attributesOf(someSplats(2, 3)));
  for (let at = 20; at < 20 + good.readUInt32LE(12); at++) {
    if (!/\d/.test(String.fromCharCode(good[at]))) continue;
    const damaged = Buffer.from(good).fill(String((good[at] + at) % 10), at, at + 1);
    const check = ({ parts }) => {
      for (const { positions, splats } of parts.map(({ mesh }) => mesh).filter((mesh) => mesh.splats)) {
        const lengths = [splats.scales, splats.rotations, splats.colors, splats.sh ?? []].map(({ length }) => length);
        expect(lengths).toEqual([3, 4, 4, 9 * splats.shDegree].map((size) => (size * positions.length) / 3));
      }
    };
    await outcome(open(damaged).then(check));
  }
});

it("thins a large cloud of plain points, and each keeps its colour", async () => {
  const side = 1050;
  const [POSITION, COLOR_0] = [new Float32Array(3 * side ** 2), new Uint8Array(4 * side ** 2)];
  for (let at = 0; at < side ** 2; at++) {
    POSITION[3 * at] = COLOR_0[4 * at] = at % side;
    POSITION[3 * at + 1] = Math.floor(at / side);
  }
  const [{ mesh }] = (await open(file({ POSITION, COLOR_0 }, null), { limits: { maxTriangles: 2 ** 20 } })).parts;
  expect(mesh).toMatchObject({ filePoints: side ** 2, bounds: { min: [0, 0, 0], max: [side - 1, side - 1, 0] } });
  expect(mesh.positions.length / 3).toBeGreaterThan(2 ** 17);
  const isOwn = (value, at) => at % 3 > 0 || Math.round(255 * mesh.colors[(4 * at) / 3]) === value % 256;
  expect(mesh.positions.every(isOwn)).toBe(true);
});
