import { describe, expect, it } from "vitest";
import { buildPrimitive, primitiveTriangleCount } from "../../server/assemble/primitives.js";
import { corners } from "../formats/support.js";

const { PI } = Math;
const minus = (a, b) => a.map((value, axis) => value - b[axis]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const sum = (values) => values.reduce((a, b) => a + b, 0);

function trianglesOf(geometry) {
  const shape = buildPrimitive(geometry);
  const { indices, normals } = shape.mesh;
  const points = corners({ parts: [shape] });
  return Array.from({ length: indices.length / 3 }, (_, index) => {
    const [a, b, c] = points.slice(3 * index, 3 * index + 3);
    const vertices = [...indices.subarray(3 * index, 3 * index + 3)];
    return {
      points: [a, b, c],
      perpendicular: cross(minus(b, a), minus(c, a)),
      normals: vertices.map((vertex) => [...normals.subarray(3 * vertex, 3 * vertex + 3)]),
    };
  });
}

describe.each([
  { type: "box", size: [1.1, 2, 3], volume: 6.6, area: 2 * (1.1 * 2 + 2 * 3 + 3 * 1.1), euler: 2, fine: 7 },
  { type: "sphere", radius: 2, volume: (32 * PI) / 3, area: 16 * PI, euler: 2, fine: 128 },
  { type: "cylinder", radius: 2, height: 3, volume: 12 * PI, area: 20 * PI, euler: 2, fine: 128 },
  { type: "cone", radius: 3, height: 4, volume: 12 * PI, area: 24 * PI, euler: 2, fine: 128 },
  { type: "torus", radius: 2, tube: 0.5, volume: PI ** 2, area: 4 * PI ** 2, euler: 0, fine: 128 },
])("a $type", ({ volume, area, euler, fine, ...geometry }) => {
  const triangles = trianglesOf({ ...geometry, segments: fine });

  it("has its volume and area", () => {
    expect(sum(triangles.map((each) => dot(each.points[0], each.perpendicular))) / 6 / volume).toBeCloseTo(1, 2);
    expect(sum(triangles.map((each) => Math.hypot(...each.perpendicular))) / 2 / area).toBeCloseTo(1, 2);
  });

  it("has unit normals that agree with its faces", () => {
    const normals = triangles.flatMap(({ normals, perpendicular }) => normals.map((normal) => [normal, perpendicular]));
    expect(normals.every(([normal]) => Math.abs(Math.hypot(...normal) - 1) < 1e-6)).toBe(true);
    expect(normals.every(([normal, face]) => dot(normal, face) / Math.hypot(...face) > 0.998)).toBe(true);
  });

  it.each([3, 4, 7, 20])("is closed and as large as foretold, with %d segments", (segments) => {
    const coarse = trianglesOf({ ...geometry, segments });
    const edges = coarse.flatMap(({ points }) => points.map((point, at) => [point, points[(at + 1) % 3]]));
    const keys = new Set(edges.map((edge) => edge.join(" ")));
    expect(keys.size).toBe(edges.length);
    expect(edges.every(([from, to]) => keys.has(`${to} ${from}`))).toBe(true);
    expect(new Set(edges.map(([from]) => String(from))).size - edges.length / 2 + coarse.length).toBe(euler);
    expect(coarse.length).toBe(primitiveTriangleCount({ ...geometry, segments }));
  });
});

it("makes a plane that faces +y", () => {
  const geometry = { type: "plane", size: [2, 3], segments: 4 };
  const triangles = trianglesOf(geometry);
  expect(triangles.length).toBe(primitiveTriangleCount(geometry));
  expect(sum(triangles.map((each) => each.perpendicular[1])) / 2).toBe(6);
  expect(triangles[0].points[0]).toEqual([-1, 0, -1.5]);
});

it("keeps quads and caps as single polygons", () => {
  const { polygons } = buildPrimitive({ type: "cylinder", radius: 1, height: 1, segments: 7 }).mesh;
  const sizes = (starts) => [...starts.subarray(1)].map((end, at) => end - starts[at]);
  expect(sizes(polygons.edgeStarts)).toEqual([...Array(7).fill(4), 7, 7]);
  expect(sizes(polygons.triangleStarts)).toEqual([...Array(7).fill(2), 5, 5]);
});

it.each([
  { type: "box", size: [1, 2, 3], segments: 2, images: 6 },
  { type: "plane", size: [1, 2], segments: 2, images: 1 },
  { type: "torus", radius: 2, tube: 0.5, segments: 7, images: 1 },
  { type: "sphere", radius: 1, segments: 16, images: 7 / 8 },
  { type: "cylinder", radius: 1, height: 1, segments: 4, images: 2 },
])("covers a $type with whole, unmirrored images", ({ images, ...geometry }) => {
  const { indices, uvs } = buildPrimitive(geometry).mesh;
  const point = (corner) => [uvs[2 * indices[corner]], -uvs[2 * indices[corner] + 1], 0];
  const areas = Array.from({ length: indices.length / 3 }, (_, index) => {
    const [a, b, c] = [0, 1, 2].map((corner) => point(3 * index + corner));
    return cross(minus(b, a), minus(c, a))[2] / 2;
  });
  expect(Math.min(...areas)).toBeGreaterThan(0);
  expect(sum(areas)).toBeCloseTo(images, 5);
});
