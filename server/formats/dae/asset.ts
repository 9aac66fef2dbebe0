/** The unit and up axis that a file's `asset` states. */

import type { XmlElement } from "../../parsing/xml/tree.js";
import { IDENTITY, invert, multiply, scaling, upright } from "../../scene/matrix.js";
import type { Matrix, UpAxis } from "../../scene/model.js";
import type { Document } from "./document.js";

const UP_AXES = new Map<string | undefined, UpAxis>([
  ["X_UP", "x"],
  ["Z_UP", "z"],
]);

export function upAxisOf(root: XmlElement): UpAxis {
  return UP_AXES.get(root.child("asset")?.child("up_axis")?.text().toUpperCase()) ?? "y";
}

export function metersOf(root: XmlElement): number {
  const meters = root.child("asset")?.child("unit")?.number("meter") ?? 1;
  return meters > 0 && meters < Infinity ? meters : 1;
}

/** From the unit and axes of the file that has `target` to those of the file that has its `instance`. */
export function conversion(document: Document, instance: XmlElement, target: XmlElement): Matrix {
  if (instance.file === target.file) return IDENTITY;
  const [to, from] = [instance, target].map((element) => document.rootOf(element));
  const scale = metersOf(from) / metersOf(to);
  const turn = multiply(invert(upright(upAxisOf(to))) ?? IDENTITY, upright(upAxisOf(from)));
  return multiply(turn, scaling([scale, scale, scale]));
}
