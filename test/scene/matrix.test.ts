import fc from "fast-check";
import { expect, it } from "vitest";
import { multiply, rotation, transformPoint, translation, upright } from "../../server/scene/matrix.js";

const moved = (matrix, point) => transformPoint(matrix, point).map((value) => value + 0);

it("multiplies so that the right-hand matrix applies first", () => {
  const vector = fc.array(fc.integer({ min: -400, max: 400 }), { minLength: 3, maxLength: 3 });
  const property = fc.property(vector, vector, vector, (angles, offset, point) => {
    const [a, b] = [rotation(angles), translation(offset)];
    const stepwise = moved(a, moved(b, point));
    for (const [axis, value] of moved(multiply(a, b), point).entries()) expect(value).toBeCloseTo(stepwise[axis], 9);
  });
  fc.assert(property, { seed: 5 });
});

it("turns counter-clockwise about x, then y, then z", () => {
  expect(moved(rotation([90, 90, 90]), [1, 2, 3])).toEqual([3, 2, -1]);
});

it.each(["x", "y", "z", "-x", "-y", "-z"])("stands %s upright", (axis) => {
  const point = ["x", "y", "z"].map((name) => (axis.endsWith(name) ? (axis.length > 1 ? -1 : 1) : 0));
  expect(moved(upright(axis), point)).toEqual([0, 1, 0]);
});
