import fc from "fast-check";
import { expect, test } from "vitest";
import { repairTJunctions } from "../../server/mesh/junctions/index.js";
import { rotation, transformPoint } from "../../server/scene/matrix.js";
import { meshOf, noLimit, openSides, pointOf, range, trianglesOf } from "./support.js";

const rectangle = (x, y, width = 1, height = 1) => [
  [x, y],
  [x + width, y],
  [x + width, y + height],
  [x, y + height],
];
const WALL = [[rectangle(0, 0, 2)], [rectangle(0, -1)], [rectangle(1, -1)]];

/** A cube whose six sides are grids of different sizes. */
function cube(grids, place) {
  return grids.flatMap((steps, side) =>
    range(steps * steps, (cell) => {
      const ring = rectangle(cell % steps, Math.floor(cell / steps)).map(([u, v]) => {
        const point = [side % 2, u / steps, v / steps];
        return place(range(3, (axis) => point[(axis + (side >> 1)) % 3]));
      });
      return [side % 2 ? ring : ring.reverse()];
    }),
  );
}

test.each([4, 6, 9])("a cube saved with %d digits is closed, as quads or as a triangle list", (digits) => {
  const grids = fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 6, maxLength: 6 });
  const angle = fc.integer({ min: 0, max: 359 });
  const property = fc.property(grids, fc.tuple(angle, angle, angle), (grids, angles) => {
    const faces = cube(grids, (point) =>
      transformPoint(rotation(angles), point).map((x) => Number(x.toPrecision(digits))),
    );
    const quads = meshOf(faces);
    const list = { positions: new Float32Array(trianglesOf(quads).flat(2)) };
    for (const [mesh, count] of [
      [quads, faces.length],
      [list, 2 * faces.length],
    ]) {
      const repaired = repairTJunctions(mesh, noLimit);
      if (new Set(grids).size === 1) expect(repaired).toBe(mesh);
      else expect([openSides(repaired), repaired.polygons.triangleStarts.length - 1]).toEqual([[], count]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("the vertex joins the polygon's edges and its sharp edges", () => {
  const mesh = repairTJunctions(meshOf(WALL, { sharpEdges: new Uint32Array([1, 0]) }), noLimit);
  expect(pointOf(mesh, 12)).toEqual([1, 0, 0]);
  expect([...mesh.polygons.edges.subarray(0, 10)]).toEqual([0, 12, 12, 1, 1, 2, 2, 3, 3, 0]);
  expect([...mesh.sharpEdges]).toEqual([1, 12, 12, 0]);
});

test("continuous normals come to agree, while a border between colours stays", () => {
  const points = WALL.flat(2);
  const normals = new Float32Array(points.flatMap(([x]) => (x === 1 ? [0, 1, 0] : [0, 0, 1])));
  const colors = new Float32Array(points.flatMap((_, at) => (at < 4 ? [1, 0, 0, 1] : [0, 0, 1, 1])));
  const mesh = repairTJunctions(meshOf(WALL, { normals, colors }), noLimit);
  expect([...mesh.normals.subarray(36)]).toEqual([0, 1, 0]);
  expect([...mesh.colors.subarray(48)]).toEqual([1, 0, 0, 1]);
});

test("a real gap stays open", () => {
  const mesh = meshOf([[rectangle(0, 0.02, 2)], ...WALL.slice(1)]);
  expect(repairTJunctions(mesh, noLimit)).toBe(mesh);
});

test("the new triangles are counted", () => {
  const counts = [];
  const mesh = repairTJunctions(meshOf(WALL), (count) => counts.push(count));
  expect([counts, mesh.indices.length / 3]).toEqual([[7], 7]);
});
