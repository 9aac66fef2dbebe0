/** A node's transform elements, each with its numbers in the specification's order. */

import type { XmlElement } from "../../parsing/xml/tree.js";
import { axisRotation, IDENTITY, multiply, scaling, translation } from "../../scene/matrix.js";
import type { Matrix, Vec3 } from "../../scene/model.js";
import { add, cross, dot, length, normalize, subtract, times } from "../../scene/vector.js";
import type { Animations } from "./animations.js";

type Numbers = ArrayLike<number>;

const TRANSFORMS = new Map<string, { size: number; toMatrix(values: Numbers): Matrix }>([
  ["matrix", { size: 16, toMatrix: (values) => fromRows(values) }],
  ["translate", { size: 3, toMatrix: (values) => translation(vector(values, 0)) }],
  ["scale", { size: 3, toMatrix: (values) => scaling(vector(values, 0)) }],
  ["rotate", { size: 4, toMatrix: (values) => axisRotation(vector(values, 0), values[3]) }],
  ["lookat", { size: 9, toMatrix: (values) => lookAt(vector(values, 0), vector(values, 3), vector(values, 6)) }],
  ["skew", { size: 7, toMatrix: (values) => skew(values[0], vector(values, 1), vector(values, 4)) }],
]);

/** The last element acts first. An empty one does nothing. */
export function localMatrix(node: XmlElement, animations: Animations): Matrix {
  let matrix = IDENTITY;
  for (const child of node.children) {
    const transform = TRANSFORMS.get(child.name);
    const values = transform && animations.posed(child.doubles(), child, node);
    if (!transform || !values?.length) continue;
    if (values.length < transform.size) throw child.problem(`has ${values.length} numbers, not ${transform.size}`);
    matrix = matrix === IDENTITY ? transform.toMatrix(values) : multiply(matrix, transform.toMatrix(values));
  }
  return matrix;
}

/** COLLADA writes a matrix row by row. */
export function fromRows(values: Numbers, start = 0): Matrix {
  const column = (at: number): Vec3 => [values[start + at], values[start + at + 4], values[start + at + 8]];
  return [...column(0), 0, ...column(1), 0, ...column(2), 0, ...column(3), 1];
}

function vector(values: Numbers, at: number): Vec3 {
  return [values[at], values[at + 1], values[at + 2]];
}

/** Places the node at the eye, with its −z toward the interest. */
function lookAt(eye: Vec3, interest: Vec3, up: Vec3): Matrix {
  const z = normalize(subtract(eye, interest));
  const x = normalize(cross(up, z));
  return length(x) > 0 ? [...x, 0, ...cross(z, x), 0, ...z, 0, ...eye, 1] : translation(eye);
}

/** RenderMan's skew: points slide parallel to `along`, by as much as turns `turned` through the angle. */
function skew(degrees: number, turned: Vec3, along: Vec3): Matrix {
  const slide = normalize(along);
  const across = normalize(subtract(turned, times(slide, dot(turned, slide))));
  const before = Math.atan2(dot(turned, slide), dot(turned, across));
  const shear = Math.tan(before + (degrees * Math.PI) / 180) - Math.tan(before);
  const column = (v: Vec3): number[] => [...add(v, times(slide, shear * dot(v, across))), 0];
  const matrix = [...column([1, 0, 0]), ...column([0, 1, 0]), ...column([0, 0, 1]), 0, 0, 0, 1];
  return matrix.every(Number.isFinite) ? matrix : IDENTITY;
}
