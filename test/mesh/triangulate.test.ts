import fc from "fast-check";
import { expect, test } from "vitest";
import { rotation, transformPoint } from "../../server/scene/matrix.js";
import { cross, dot, subtract } from "../../server/scene/vector.js";
import { refusal } from "../scene/refusal.js";
import { area, meshOf, openSides, pointOf, range, sidesOf, trianglesOf } from "./support.js";

const polar = (radius, turns) => [radius * Math.cos(2 * Math.PI * turns), radius * Math.sin(2 * Math.PI * turns)];
const ringOf = (...flat) => range(flat.length / 2, (at) => flat.slice(2 * at, 2 * at + 2));
const square = (low, high) => ringOf(low, low, high, low, high, high, low, high);
const total = (triangles) => triangles.reduce((sum, triangle) => sum + area(triangle), 0);
const shoelace = (ring) => total(sidesOf(ring).map((side) => [[0, 0], ...side]));
const SAMPLES = range(150, (at) => [((at + 1) * Math.SQRT2) % 1, ((at + 1) * Math.PI) % 1].map((x) => 18 * x - 9));

function isInside(rings, [x, y]) {
  const crosses = ([a, b]) => a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]);
  return rings.flatMap(sidesOf).filter(crosses).length % 2 === 1;
}

function expectOddParity(rings) {
  const triangles = trianglesOf(meshOf([rings]));
  const cover = SAMPLES.map((point) => triangles.filter((triangle) => isInside([triangle], point)).length);
  expect(cover).toEqual(SAMPLES.map((point) => Number(isInside(rings, point))));
  const signs = new Set(
    triangles
      .map(area)
      .filter((each) => Math.abs(each) > 1e-4)
      .map(Math.sign),
  );
  expect(signs.size).toBeLessThan(2);
  if (signs.size > 0 && shoelace(rings[0]) !== 0) expect([...signs]).toEqual([Math.sign(shoelace(rings[0]))]);
}

test.each([
  ["pentagram", [range(5, (at) => polar(8, (2 * at) / 5))]],
  ["bow-tie", [ringOf(-8, -8, 8, 8, 8, -8, -8, 8)]],
  ["dart", [ringOf(-8, -8, 0, -2, 8, -8, 0, 8)]],
  ["square with holes of both windings", [square(-8, 8), square(-6, -1), square(1, 6).reverse(), square(2, 4)]],
  ["keyhole", [[...square(-8, 8), [-8, -8], [-3, -3], ...square(-3, 3).reverse()]]],
  ["square walked twice", [[...square(-8, 8), ...square(-8, 8)]]],
])("a %s is filled by odd parity, and wound as its outline is", (_, rings) => {
  expectOddParity(rings);
  expectOddParity(rings.map((ring) => ring.toReversed()));
});

test.each([3, 8, 1000])("so are random rings on a grid of %d steps", (steps) => {
  const coordinate = fc.integer({ min: -steps, max: steps }).map((step) => Math.fround((8 * step) / steps));
  const ring = fc.array(fc.tuple(coordinate, coordinate), { minLength: 3, maxLength: 9 });
  fc.assert(fc.property(fc.array(ring, { minLength: 1, maxLength: 2 }), expectOddParity), { seed: 1, numRuns: 500 });
});

test("a simple ring with a hole keeps its own edges, on any plane", () => {
  const radii = fc.array(fc.integer({ min: 30, max: 80 }), { minLength: 8, maxLength: 60, size: "max" });
  const angle = fc.integer({ min: 0, max: 359 });
  const property = fc.property(radii, fc.tuple(angle, angle, angle), (radii, angles) => {
    const rings = [radii.map((radius, at) => polar(radius / 10, at / radii.length)), square(-1, 1)];
    const place = ([x, y, z = 0]) => transformPoint(rotation(angles), [x, y, z]);
    const mesh = meshOf([rings.map((ring) => ring.map(place))]);
    const areas = trianglesOf(mesh).map(([a, b, c]) => dot(cross(subtract(b, a), subtract(c, a)), place([0, 0, 0.5])));
    expect(Math.min(...areas)).toBeGreaterThan(0);
    expect(areas.reduce((a, b) => a + b)).toBeCloseTo(shoelace(rings[0]) - 4, 3);
    expect(openSides(mesh).length).toBe(radii.length + 4);
    expect([...mesh.polygons.edgeStarts]).toEqual([0, radii.length + 4]);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  [ringOf(0, 0, 1, 0, 2, 0, 1, 1)],
  [ringOf(0, 0, 1, 0, 2, 0, 3, 0, 3, 1, 3, 2, 3, 3, 2, 3, 1, 3, 0, 3, 0, 2, 0, 1)],
  [ringOf(0, 0, 1, 0, 2, 0, 2, 1, 2, 2, 3, 2, 4, 2, 4, 3, 4, 4, 3, 3, 2, 2, 1, 1)],
])("corners in a line stay corners of triangles with area: %j", (ring) => {
  const mesh = meshOf([[ring]]);
  expect(trianglesOf(mesh).every((triangle) => area(triangle) > 0)).toBe(true);
  expect(openSides(mesh).length).toBe(ring.length);
});

test("edges that overlap but for rounding keep the face's area", () => {
  const outline = ringOf(3, 2, 4, 6, 0, 2, 0, 1, 1, 6, 3, 4, 1, 3, 4, 3);
  // The area is a sum of trapezoids between the x of every corner and crossing.
  expect(Math.abs(total(trianglesOf(meshOf([[outline, ringOf(3, 5, 6, 1, 2, 5, 1, 0)]]))))).toBeCloseTo(7.6625, 4);
});

test("a twisted quad is two triangles", () => {
  for (const z of [0.1, 1, 5]) {
    expect(meshOf([[square(0, 1).map((point, at) => [...point, z * (at % 2)])]]).indices.length).toBe(6);
  }
});

test("a crossing takes the mean of its edges' values", () => {
  const colors = new Float32Array([1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1, 0, 0, 0, 1]);
  const normals = new Float32Array([9, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1]);
  const mesh = meshOf([[ringOf(0, 0, 2, 2, 2, 0, 0, 2)]], { colors, normals });
  expect(pointOf(mesh, 4)).toEqual([1, 1, 0]);
  expect([...mesh.colors.subarray(16)]).toEqual([0.25, 0.25, 0.25, 1]);
  expect([...mesh.normals.subarray(12)]).toEqual([0.25, 0, 0.75]);
});

test("triangles need no polygons, and degenerate faces give no triangles", () => {
  const mesh = meshOf([
    [ringOf(0, 0, 1, 1, 2, 2, 3, 3)],
    [square(1, 1)],
    [ringOf(0, 0, 1, 0, 1, 0, 0, 1)],
    [ringOf(0, 0)],
  ]);
  expect(trianglesOf(mesh).map(area)).toEqual([0.5]);
  expect(mesh.polygons).toBeUndefined();
});

const LARGE = 100_000;
const arm = (offset) => range(LARGE / 2, (at) => polar(offset + at / 250, at / 250));

test.each([
  ["circle", () => range(LARGE, (at) => polar(1, at / LARGE))],
  ["star", () => range(LARGE, (at) => polar(at % 2 ? 1 : 0.3, at / LARGE))],
  ["spiral", () => [...arm(1.5), ...arm(1).reverse()]],
])("a %s of 100,000 corners has its area", (_, make) => {
  const ring = make().map((point) => point.map(Math.fround));
  const triangles = trianglesOf(meshOf([[ring]]));
  expect(triangles.length).toBe(LARGE - 2);
  expect(triangles.every((triangle) => area(triangle) > 0)).toBe(true);
  expect(total(triangles) / shoelace(ring)).toBeCloseTo(1, 9);
});

test.each([999, LARGE + 1, 250_001])("a star of %d corners whose edges all cross is refused", (count) => {
  const ring = range(count, (at) => polar(1, (at * (count - 1)) / 2 / count));
  expect(refusal(() => meshOf([[ring]]))).toMatchObject({ status: 413, detail: expect.stringContaining("Face 0") });
});
