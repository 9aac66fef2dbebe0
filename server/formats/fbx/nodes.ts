/** Places the file's nodes, which it calls models. */

import { unreadable } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import { IDENTITY, multiply, rotation, scaling, transformPoint, translation } from "../../scene/matrix.js";
import type { Matrix, Vec3 } from "../../scene/model.js";
import { add, subtract } from "../../scene/vector.js";
import type { Document, FbxObject, Properties } from "./document.js";

/** By `RotationOrder`: the axes, in the order in which they are turned about. */
const ORDERS = ["xyz", "xzy", "yzx", "yxz", "zxy", "zyx"];
/** By `InheritType`. The SDK calls them RrSs, RSrs and Rrs. */
const [SCALE_AFTER_ROTATION, WHOLE_MATRIX, WITHOUT_PARENT_SCALE] = [0, 1, 2];
const ONE: Vec3 = [1, 1, 1];

export interface Placement {
  /** The node's space to the file's: `unscaled` times `scale`. */
  world: Matrix;
  unscaled: Matrix;
  scale: Vec3;
  /** The part of `scale` that came from above. */
  inheritedScale: Vec3;
  isVisible: boolean;
  /** Whether it is in a level of detail other than the finest. */
  isCoarse: boolean;
}

const ROOT: Placement = {
  world: IDENTITY,
  unscaled: IDENTITY,
  scale: ONE,
  inheritedScale: ONE,
  isVisible: true,
  isCoarse: false,
};

/** A node has one parent, so each is placed once. Instances are nodes that share a geometry. */
export function placeNodes(document: Document): Map<FbxObject, Placement> {
  const nodes = document.ofType("Model");
  const nested = new Set(nodes.flatMap((node) => node.connected("Model")));
  const placed = new Map<FbxObject, Placement>();
  for (const node of nodes) if (!nested.has(node)) placed.set(node, place(node.properties, ROOT, false));
  // A map's iterator reaches the entries that are added on the way, so depth needs no stack.
  for (const [parent, placement] of placed) {
    for (const [index, node] of parent.connected("Model").entries()) {
      if (placed.has(node)) continue;
      const isCoarse = placement.isCoarse || (parent.subtype === "LodGroup" && index > 0);
      placed.set(node, place(node.properties, placement, isCoarse));
    }
  }
  const looped = nodes.find((node) => !placed.has(node));
  if (looped) throw unreadable(`The parents of the node ${quote(looped.name)} form a cycle.`);
  return placed;
}

/** It moves the node's own geometry, but not its children. */
export function geometricTransform({ properties }: FbxObject): Matrix {
  const moved = translation(properties.vector("GeometricTranslation"));
  const turned = multiply(moved, euler(properties.vector("GeometricRotation")));
  return multiply(turned, scaling(properties.vector("GeometricScaling", 1)));
}

/** The local matrix is T · Roff · Rp · Rpre · R · Rpost⁻¹ · Rp⁻¹ · Soff · Sp · S · Sp⁻¹. */
function place(properties: Properties, parent: Placement, isCoarse: boolean): Placement {
  const turn = localRotation(properties);
  const localScale = properties.vector("Lcl Scaling", 1);
  const [rotationPivot, scalingPivot] = [properties.vector("RotationPivot"), properties.vector("ScalingPivot")];
  const scaled = add(properties.vector("ScalingOffset"), subtract(scalingPivot, product(localScale, scalingPivot)));
  const turned = add(rotationPivot, transformPoint(turn, subtract(scaled, rotationPivot)));
  const origin = add(add(properties.vector("Lcl Translation"), properties.vector("RotationOffset")), turned);

  const inheritType = properties.number("InheritType", WHOLE_MATRIX);
  let inheritedScale = ONE;
  let base = multiply(parent.world, translation(origin));
  if (inheritType === SCALE_AFTER_ROTATION || inheritType === WITHOUT_PARENT_SCALE) {
    inheritedScale = inheritType === SCALE_AFTER_ROTATION ? parent.scale : parent.inheritedScale;
    base = multiply(parent.unscaled, translation(product(parent.scale, origin)));
  }
  const unscaled = multiply(base, turn);
  const scale = product(inheritedScale, localScale);
  const isHiddenAbove = !parent.isVisible && properties.number("Visibility Inheritance", 1) !== 0;
  const isVisible = !isHiddenAbove && properties.number("Visibility", 1) !== 0;
  return { world: multiply(unscaled, scaling(scale)), unscaled, scale, inheritedScale, isVisible, isCoarse };
}

/** The order, and the rotations before and after, count only while the node's rotation space is switched on. */
function localRotation(properties: Properties): Matrix {
  const angles = properties.vector("Lcl Rotation");
  const isActive = properties.number("RotationActive", 1) && !properties.number("RotationSpaceForLimitOnly", 0);
  if (!isActive) return euler(angles);
  const [x, y, z] = properties.vector("PostRotation");
  const own = euler(angles, ORDERS[properties.number("RotationOrder", 0)]);
  return multiply(euler(properties.vector("PreRotation")), multiply(own, euler([-x, -y, -z], "zyx")));
}

function euler(degrees: Vec3, order = "xyz"): Matrix {
  if (degrees[0] === 0 && degrees[1] === 0 && degrees[2] === 0) return IDENTITY;
  if (order === "xyz") return rotation(degrees);
  let matrix = IDENTITY;
  for (const letter of order) {
    const axis = "xyz".indexOf(letter);
    if (degrees[axis] === 0) continue;
    const angles: Vec3 = [0, 0, 0];
    angles[axis] = degrees[axis];
    matrix = multiply(rotation(angles), matrix);
  }
  return matrix;
}

function product(a: Vec3, b: Vec3): Vec3 {
  return [a[0] * b[0], a[1] * b[1], a[2] * b[2]];
}
