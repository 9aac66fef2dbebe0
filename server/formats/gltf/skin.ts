/** A skin's joints and weights, for linear blend skinning. */

import { type Blend, skinMesh } from "../../mesh/skin.js";
import type { Budget } from "../../parsing/budget.js";
import { IDENTITY, multiply, scaling, translation } from "../../scene/matrix.js";
import type { Matrix, Mesh } from "../../scene/model.js";
import { InvalidItem } from "./faults.js";
import { lookUp } from "./schema.js";
import type { Source } from "./source.js";
import type { Vertices } from "./vertices.js";

export interface Skeleton {
  /** For each joint, from the mesh at rest to the posed mesh. */
  joints: Matrix[];
  /** From the posed mesh to the model. */
  matrix: Matrix;
}

/** An estimate of the bytes that one matrix takes on the heap, temporaries included. */
const JOINT_BYTES = 512;

/** Four joints and their weights for each vertex. */
interface Influences {
  joints: Float32Array;
  weights: Float32Array;
}

/**
 * The joints alone place a skinned mesh. Its node says only whether it is mirrored, which decides its front faces.
 * The posed mesh is measured from the first joint, so that a far offset stays in doubles.
 */
export function poseSkeleton(source: Source, index: number, worlds: Matrix[], isMirrored: boolean): Skeleton {
  const { joints, inverseBindMatrices: accessor } = lookUp(source.gltf, "skins", index);
  const binds = accessor === undefined ? undefined : source.accessors.floats(accessor, "MAT4");
  if (binds && binds.length < 16 * joints.length) {
    throw new InvalidItem(
      `skins[${index}] has ${joints.length} joints, but ${binds.length / 16} inverse bind matrices.`,
    );
  }
  source.budget.spend(JOINT_BYTES * joints.length);
  for (const joint of joints) lookUp(source.gltf, "nodes", joint);
  const [x, y, z] = worlds[joints[0]].slice(12);
  const mirror = scaling([isMirrored ? -1 : 1, 1, 1]);
  const toPosed = multiply(mirror, translation([-x, -y, -z]));
  const bind = (at: number): Matrix => (binds ? [...binds.subarray(16 * at, 16 * at + 16)] : IDENTITY);
  return {
    joints: joints.map((joint, at) => multiply(multiply(toPosed, worlds[joint]), bind(at))),
    matrix: multiply(translation([x, y, z]), mirror),
  };
}

export function readInfluences(vertices: Vertices): Influences[] {
  const sets: Influences[] = [];
  for (;;) {
    const joints = vertices.attribute(`JOINTS_${sets.length}`, "VEC4");
    const weights = vertices.attribute(`WEIGHTS_${sets.length}`, "VEC4");
    if (!joints || !weights) return sets;
    sets.push({ joints, weights });
  }
}

export function skin(mesh: Mesh, influences: Influences[], skeleton: Skeleton, budget: Budget): Mesh {
  // Sets may all name one accessor, so the work is charged though nothing is allocated.
  budget.spend(influences.length * influences[0].weights.byteLength);
  const blendAt: Blend = (matrix, vertex) => blend(matrix, vertex, influences, skeleton.joints);
  return skinMesh(mesh, blendAt, (length) => budget.floats(length));
}

/** Weights are scaled to add up to 1. A vertex with none follows the first joint. */
function blend(matrix: Float64Array, vertex: number, influences: Influences[], joints: Matrix[]): void {
  matrix.fill(0);
  let total = 0;
  for (const set of influences) {
    for (let at = 4 * vertex; at < 4 * vertex + 4; at++) {
      const weight = set.weights[at];
      if (weight === 0) continue;
      const joint = joints[set.joints[at]];
      if (!joint) throw new InvalidItem(`A vertex follows joint ${set.joints[at]}, but its skin has ${joints.length}.`);
      for (let cell = 0; cell < 15; cell++) matrix[cell] += weight * joint[cell];
      total += weight;
    }
  }
  if (total === 0) matrix.set(joints[0]);
  else for (let cell = 0; cell < 15; cell++) matrix[cell] /= total;
}
