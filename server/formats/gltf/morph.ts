import type { Budget } from "../../parsing/budget.js";
import type { Mesh } from "../../scene/model.js";
import type { Shape } from "./meshes.js";

const TARGET_BYTES = 16;

/** The shape's mesh with its morph targets added by weight, or the same mesh if none has any. */
export function morph({ mesh, vertices }: Shape, weights: number[], budget: Budget): Mesh {
  if (weights.length === 0) return mesh;
  // Each node that shows the mesh goes through all its targets.
  budget.spend(TARGET_BYTES * vertices.primitive.targets.length);
  const targets = [...vertices.primitive.targets.keys()].filter((target) => weights[target]);
  if (targets.length === 0) return mesh;

  const displace = (rest: Float32Array, name: string, size: number): Float32Array => {
    const moved = budget.floats(rest.length);
    moved.set(rest);
    for (const target of targets) {
      const offsets = vertices.displacement(target, name);
      if (!offsets) continue;
      // Targets may all name one accessor, so the work is charged though nothing is allocated.
      budget.spend(offsets.length);
      for (let from = 0, to = 0; from < offsets.length; from += 3, to += size) {
        for (let axis = 0; axis < 3; axis++) moved[to + axis] += weights[target] * offsets[from + axis];
      }
    }
    return moved;
  };
  return {
    ...mesh,
    positions: displace(mesh.positions, "POSITION", 3),
    normals: mesh.normals && displace(mesh.normals, "NORMAL", 3),
    tangents: mesh.tangents && displace(mesh.tangents, "TANGENT", 4),
  };
}
