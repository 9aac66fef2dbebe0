import { expect, it } from "vitest";
import { readPly } from "../../../server/formats/ply/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { srgbToLinear } from "../../../server/scene/srgb.js";
import { sideFiles } from "../damage.js";
import { ply } from "../splat-files.js";

const read = (bytes, limits = {}) => readPly(bytes, { ...DEFAULT_LIMITS, ...limits }, sideFiles()).parts[0];

it.each(["intensity", "scalar_Intensity"])("keeps %s, unless it is constant", (name) => {
  const intensities = (values) =>
    read(ply([["vertex", values.map((value, x) => ({ x, y: 0, z: 0, [name]: value }))]])).mesh.intensities;
  expect([...intensities([5, Number.NaN, 700])]).toEqual([5, 0, 700]);
  expect(intensities([3, 3])).toBeUndefined();
});

it.each(["ascii", "binary_little_endian"])("thins a cloud in %s, and each point keeps its own values", (format) => {
  const rows = Array.from({ length: 150 * 150 }, (_, at) => {
    const [x, y] = [(at % 150) + 0.5, Math.floor(at / 150) + 0.5];
    return { x, y, z: 0, red: x - 0.5, green: y - 0.5, blue: 0, intensity: x + y };
  });
  const type = (name) => (/red|green|blue/.test(name) ? "uchar" : "float");
  const { mesh } = read(ply([["vertex", rows, type]], format), { maxTriangles: 4000 });
  expect(mesh).toMatchObject({ filePoints: 22500, bounds: { min: [0.5, 0.5, 0], max: [149.5, 149.5, 0] } });
  expect(mesh.intensities.length).toBeGreaterThan(500);
  expect(mesh.intensities.length).toBeLessThanOrEqual(4000);
  const isOwn = (intensity, at) => {
    const [x, y] = mesh.positions.subarray(3 * at);
    return intensity === x + y && Math.abs(mesh.colors[4 * at + 1] - srgbToLinear((y - 0.5) / 255)) < 1e-6;
  };
  expect(mesh.intensities.every(isOwn)).toBe(true);
});
