import fc from "fast-check";
import { expect, it } from "vitest";
import { Influences, skinSurface } from "../../server/mesh/skin.js";
import { determinant, IDENTITY, transformPoint } from "../../server/scene/matrix.js";

const moved = (x, y = 0) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, 0, 1];
const QUARTER_TURN = [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
/** In the plane x + y + z = 1, with one normal for all corners. */
const TRIANGLE = {
  positions: Float32Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1),
  matrix: IDENTITY,
  corners: Uint32Array.of(0, 1, 2),
  normals: { values: Float32Array.of(1, 1, 1), indices: new Uint32Array(3) },
};
const pointsOf = ({ positions, matrix }) =>
  [0, 3, 6].map((at) => transformPoint(matrix, [...positions.subarray(at, at + 3)]));

function posedBy(joint, surface = TRIANGLE) {
  const influences = new Influences(3);
  for (const vertex of [0, 1, 2]) influences.add(vertex, joint, 0.5);
  return skinSurface(surface, influences.blend);
}

it("blends joints by their share of the weight, and poses the other vertices by the fallback", () => {
  const influences = new Influences(3, moved(0, 7));
  influences.add(0, moved(4), 3);
  influences.add(1, moved(9), 0);
  influences.add(0, moved(8), 1);
  influences.add(2, moved(9), Number.NaN);
  influences.add(3, moved(9), 1);
  expect(pointsOf(skinSurface(TRIANGLE, influences.blend)).map(String)).toEqual(["6,0,0", "0,8,0", "0,7,1"]);
});

it("applies joints after the surface's own matrix", () => {
  const posed = posedBy(QUARTER_TURN, { ...TRIANGLE, matrix: moved(10) });
  expect(pointsOf(posed).map(String)).toEqual(["0,11,0", "-1,10,0", "0,10,1"]);
});

it("keeps normals square to the face and on their own side, under any shear or mirror", () => {
  const cells = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 9, maxLength: 9 });
  const property = fc.property(cells, ([a, b, c, d, e, f, g, h, i]) => {
    const joint = [a, b, c, 0, d, e, f, 0, g, h, i, 0, 0, 0, 0, 1];
    fc.pre(determinant(joint) !== 0);
    const posed = posedBy(joint);
    const { values, indices } = posed.normals;
    const heights = pointsOf(posed).map((point, corner) =>
      point.reduce((sum, value, axis) => sum + value * values[3 * indices[corner] + axis], 0),
    );
    // The origin stays behind the face, and all corners are equally far along the normal.
    expect(heights[0]).toBeGreaterThan(0);
    expect(heights).toEqual(Array(3).fill(heights[0]));
  });
  fc.assert(property, { seed: 1 });
});
