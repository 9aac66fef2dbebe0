import { expect, it } from "vitest";
import { buildSolid } from "../../server/mesh/solids/polygons.js";
import { capsule, cone, cylinder } from "../../server/mesh/solids/round.js";
import { toParts } from "../../server/mesh/surface/parts.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { DEFAULT_MATERIAL } from "../../server/scene/materials.js";
import { IDENTITY } from "../../server/scene/matrix.js";
import { corners } from "../formats/support.js";

const { PI } = Math;

/** The volume is signed, and is that of the cones from the origin to the triangles. */
function measure(part) {
  const points = corners({ parts: [part] });
  const sums = { area: 0, volume: 0, triangles: points.length / 3 };
  for (let at = 0; at < points.length; at += 3) {
    const [u, v] = [1, 2].map((next) => points[at + next].map((value, axis) => value - points[at][axis]));
    const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
    sums.area += Math.hypot(...normal) / 2;
    sums.volume += normal.reduce((sum, value, axis) => sum + value * points[at][axis], 0) / 6;
  }
  return sums;
}

it.each([
  ["a capsule", capsule, {}, 4 * PI * 3 + 16 * PI, 4 * PI * 3 + (32 * PI) / 3],
  ["a cylinder", cylinder, {}, 20 * PI, 12 * PI],
  ["a cylinder's side", cylinder, { top: false, bottom: false }, 12 * PI, 8 * PI],
  ["a cylinder's top", cylinder, { side: false, bottom: false }, 4 * PI, 2 * PI],
  ["a cone's side", cone, { bottom: false }, 2 * PI * Math.hypot(2, 3), 2 * PI],
  ["a cone's bottom", cone, { side: false }, 4 * PI, 2 * PI],
])("gives %s its area and volume, in the triangles that it counted", (_, solid, faces, area, volume) => {
  const options = { radius: 2, height: 3, segments: 90, ...faces };
  const found = measure(buildSolid(solid, options));
  expect(found.area / area).toBeCloseTo(1, 2);
  expect(found.volume / volume).toBeCloseTo(1, 2);
  expect(found.triangles).toBe(solid.triangleCount(options));
});

it.each([
  ["one material", 0, [1 + 100 - 4 - 9]],
  ["a material for each face", Uint32Array.of(0, 1), [1, 100 - 4 - 9]],
])("cuts the holes out of a face, with %s", (_, materials, areas) => {
  const square = (at, size) => [at, at, 0, at + size, at, 0, at + size, at + size, 0, at, at + size, 0];
  const surface = {
    positions: Float32Array.from([square(20, 1), square(0, 10), square(1, 2), square(5, 3)].flat()),
    matrix: IDENTITY,
    corners: Uint32Array.from(Array(16).keys()),
    faces: { count: 2, width: 0, starts: Uint32Array.of(0, 4, 16) },
    holes: new Map([[1, [4, 8]]]),
    materials,
  };
  const parts = toParts([surface], () => DEFAULT_MATERIAL, DEFAULT_LIMITS);
  expect(parts.map((part) => measure(part).area)).toEqual(areas);
});
