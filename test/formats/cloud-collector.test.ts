import { describe, expect, it } from "vitest";
import { ALWAYS_KEPT, CloudCollector } from "../../server/formats/cloud/collector.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { transformPoint } from "../../server/scene/matrix.js";
import { corners } from "./support.js";

function collect(points, { room = 20000, expected = 0 } = {}) {
  const cloud = new CloudCollector({ ...DEFAULT_LIMITS, maxTriangles: room }, {}, expected);
  for (const [x, y, z] of points) {
    const slot = cloud.add(x, y, z);
    if (slot < 0) continue;
    cloud.setIntensity(slot, x);
    cloud.setNormal(slot, x, y, 1);
    cloud.setColor(slot, 255, 0, 0, x % 2);
  }
  const part = cloud.finish();
  return { ...part, points: corners({ parts: [part] }) };
}

/** In scan order. */
const grid = (side, step = 1, left = 0) =>
  Array.from({ length: side * side }, (_, at) => [left + step * (at % side), step * Math.floor(at / side), 0]);

function histogram(values) {
  const counts = [];
  for (const value of values) counts[value] = (counts[value] ?? 0) + 1;
  return Array.from(counts, (count = 0) => count);
}

describe("the collector of point clouds", () => {
  it("drops points that are not finite", () => {
    const bad = [Number.NaN, Infinity].map((value) => [0, value, 0]);
    expect(collect([...bad, ...grid(2)]).points).toEqual(grid(2));
    expect(() => collect(bad)).toThrow(/no point with finite/);
  });

  it("keeps millimetres on a map, even with a stray point at its origin", () => {
    const map = grid(10, 0.001, 5600000);
    const { points } = collect([[0, 0, 0], ...map]);
    for (const [at, [x]] of map.entries()) expect(points[at + 1][0]).toBeCloseTo(x, 6);
  });

  it("thins evenly, with no stripes, and alike whether or not the count is known", () => {
    const { points, mesh, matrix } = collect(grid(512));
    expect(points.length).toBeGreaterThan(20000 / 5);
    expect(points.length).toBeLessThanOrEqual(20000);
    expect(new Set(histogram(points.map(([x, y]) => 16 * (x >> 5) + (y >> 5)))).size).toBe(1);
    for (const axis of [0, 1]) {
      const phases = histogram(points.map((point) => point[axis] % 4));
      expect(Math.min(...phases) / points.length).toBeGreaterThan(0.22);
      expect(phases).toHaveLength(4);
    }
    expect([mesh.filePoints, transformPoint(matrix, mesh.bounds.max)]).toEqual([512 ** 2, [511, 511, 0]]);
    expect(collect(grid(512), { expected: 512 ** 2 }).points).toEqual(points);
  });

  it("keeps each point's own attributes", () => {
    const { points, mesh } = collect(grid(300));
    expect([...mesh.intensities]).toEqual(points.map(([x]) => x));
    expect([...mesh.normals]).toEqual(points.flatMap(([x, y]) => [x, y, 1]));
    expect([...mesh.colors]).toEqual(points.flatMap(([x]) => [1, 0, 0, x % 2]));
  });

  it("spares sparse regions, and is not misled by a far point or by repeats", () => {
    const { points } = collect([[1e12, 0, 0], ...Array(50000).fill([1, 1, 0]), ...grid(400), ...grid(20, 64, 1000)]);
    expect(points.filter(([x]) => x >= 1000)).toHaveLength(401);
    expect(points.length).toBeGreaterThan(20000 / 5);
  });

  it("refuses a limit that no grid meets", () => {
    expect(() => collect(grid(3, 1, -1), { room: 1 })).toThrow(/limit is 1/);
  });

  it("keeps more for a large picture or a placed camera, and asks only when it must", () => {
    const kept = (count, context) => {
      const cloud = new CloudCollector(DEFAULT_LIMITS, context, count);
      for (let at = 0; at < count; at++) cloud.add(at % 1000, Math.floor(at / 1000), 0);
      return cloud.finish().mesh.positions.length / 3;
    };
    const many = ALWAYS_KEPT + 1000;
    expect(kept(many, { framedPixels: 256 })).toBeLessThan(ALWAYS_KEPT);
    expect(kept(many, { framedPixels: 1024 })).toBe(many);
    expect(kept(many, { framedPixels: 256, pixelSize: 0.1 })).toBe(many);
    const unasked = Object.defineProperty({}, "framedPixels", { get: () => expect.unreachable() });
    expect(kept(ALWAYS_KEPT, unasked)).toBe(ALWAYS_KEPT);
  });
});
