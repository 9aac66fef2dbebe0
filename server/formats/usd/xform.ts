/** A prim's transform, from the operations that its `xformOpOrder` lists. */

import { quote } from "../../scene/errors.js";
import { compose, IDENTITY, invert, multiply, rotation, scaling, translation } from "../../scene/matrix.js";
import type { Matrix, Vec3 } from "../../scene/model.js";
import type { Prim } from "./compose/prim.js";
import type { Reading } from "./reading.js";

const NOT_XFORMABLE = new Set(["", "Scope"]);
const RESET = "!resetXformStack!";
const INVERT = "!invert!";

export interface Xform {
  matrix: Matrix;
  /** Whether the matrix leads to the world, and not to the parent. */
  resets: boolean;
}

export function readXform(prim: Prim, reading: Reading): Xform {
  const order = prim.value("xformOpOrder");
  if (!Array.isArray(order) || NOT_XFORMABLE.has(prim.type)) return { matrix: IDENTITY, resets: false };
  prim.spend(order.length >> 3);
  const reset = order.lastIndexOf(RESET);
  const names = order.slice(reset + 1);
  let matrix = IDENTITY;
  for (let at = 0; at < names.length; at++) {
    const isInverse = names[at].startsWith(INVERT);
    const name = isInverse ? names[at].slice(INVERT.length) : names[at];
    const value = prim.numbers(name) ?? prim.number(name);
    if (value === undefined) continue;
    const forward = operation(name.split(":")[1] ?? "", typeof value === "number" ? [value] : value);
    const step = isInverse && forward ? invert(forward) : forward;
    if (step) matrix = matrix === IDENTITY ? step : multiply(matrix, step);
    else reading.warnOnce("xformOp", `The transform ${quote(names[at])} of ${quote(prim.path)} is left out.`);
  }
  return { matrix, resets: reset >= 0 };
}

function operation(kind: string, value: ArrayLike<number>): Matrix | undefined {
  // USD's rows, which multiply row vectors, are our columns.
  if (kind === "transform") return value.length === 16 ? Array.from(value) : undefined;
  if (kind === "orient") {
    return value.length === 4 ? compose([0, 0, 0], [value[1], value[2], value[3], value[0]], [1, 1, 1]) : undefined;
  }
  const [, verb, axes] = /^(translate|scale|rotate)([XYZ]|[XYZ]{3}|)$/.exec(kind) ?? [];
  if (!verb || value.length !== (axes.length === 1 ? 1 : 3)) return undefined;
  const along = (only: string, otherwise: number) =>
    [..."XYZ"].map((axis, at) => (only.includes(axis) ? value[at % value.length] : otherwise)) as Vec3;
  if (verb === "translate") return translation(along(axes || "XYZ", 0));
  if (verb === "scale") return scaling(along(axes || "XYZ", 1));
  if (axes === "XYZ") return rotation(along(axes, 0));
  return [...axes].reduce((turned, axis) => multiply(rotation(along(axis, 0)), turned), IDENTITY);
}
