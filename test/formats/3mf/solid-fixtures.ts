import { cross, dot } from "../../../server/scene/vector.js";
import { placedCorners } from "./fixtures.js";

const FACES = ["0213", "4567", "0145", "2637", "0426", "1357"];

/** A mesh of boxes, each [min, max], with twelve triangles each. `extra` gives a triangle's other attributes. */
export function boxes(list, extra = (_triangle) => "") {
  const vertices = list.flatMap((box) =>
    [0, 1, 2, 3, 4, 5, 6, 7].map(
      (n) => `<vertex x="${box[n & 1][0]}" y="${box[(n >> 1) & 1][1]}" z="${box[n >> 2][2]}"/>`,
    ),
  );
  const triangles = list.flatMap((_, box) =>
    FACES.flatMap((face) => {
      const [a, b, c, d] = [...face].map((corner) => 8 * box + Number(corner));
      return [`v1="${a}" v2="${b}" v3="${d}"`, `v1="${a}" v2="${d}" v3="${c}"`];
    }),
  );
  const faces = triangles.map((corners, at) => `<triangle ${corners} ${extra(at)}/>`);
  return `<mesh><vertices>${vertices.join("")}</vertices><triangles>${faces.join("")}</triangles></mesh>`;
}

export const cube = (from, to) => [Array(3).fill(from), Array(3).fill(to)];

function sumOverTriangles(model, term) {
  const p = placedCorners(model);
  let sum = 0;
  for (let at = 0; at < p.length; at += 9) sum += term(...[0, 3, 6].map((n) => p.slice(at + n, at + n + 3)));
  return sum;
}

export const volume = (model) => sumOverTriangles(model, (a, b, c) => dot(a, cross(b, c)) / 6);

export const area = (parts) =>
  sumOverTriangles({ parts }, (a, b, c) => {
    const [u, v] = [b, c].map((point) => point.map((value, axis) => value - a[axis]));
    return Math.hypot(...cross(u, v)) / 2;
  });

/** The least x, y and z, and then the greatest, to three decimals. */
export function bounds(model) {
  const p = placedCorners(model);
  const extremes = (pick) => [0, 1, 2].map((axis) => p.filter((_, at) => at % 3 === axis).reduce((a, b) => pick(a, b)));
  return [...extremes(Math.min), ...extremes(Math.max)].map((value) => Math.round(value * 1000) / 1000 + 0);
}
