import { axisRotation, IDENTITY, multiply, scaling, translation } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import { times } from "../../scene/vector.js";
import { type Node, vector } from "./graph.js";

/** T · C · R · SR · S · SR⁻¹ · C⁻¹, as in the specification. */
export function transformOf(node: Node, scaleField = "scale"): Matrix {
  const center = vector(node, "center", [0, 0, 0]);
  const turn = (field: string, sign: number) => axisAngle(vector(node, field, [0, 0, 1, 0]), sign * node.file.radians);
  return [
    translation(vector(node, "translation", [0, 0, 0])),
    translation(center),
    turn("rotation", 1),
    turn("scaleOrientation", 1),
    scaling(vector(node, scaleField, [1, 1, 1])),
    turn("scaleOrientation", -1),
    translation(times(center, -1)),
  ].reduce((product, matrix) => (matrix === IDENTITY ? product : multiply(product, matrix)));
}

/** `unit` is the angle's, in radians. */
export function axisAngle([x, y, z, angle]: number[], unit = 1): Matrix {
  return angle ? axisRotation([x, y, z], (180 * angle * unit) / Math.PI) : IDENTITY;
}
