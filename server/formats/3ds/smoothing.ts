import { faceNormals, findFans, weldIndices } from "../../mesh/corner-normals.js";
import type { Channel, Surface } from "../../mesh/surface/surface.js";

/** Below this, opposite faces have cancelled, and the sum is only rounding. */
const MIN_SUM = 1e-3;

/**
 * `groups` has a bit for each smoothing group that a face is in. At each position, faces that are linked by shared
 * groups get the sum of their normals. A face in no group gets no normal, and so is flat.
 */
export function smoothNormals({ positions, corners }: Surface, groups: Uint32Array): Channel {
  const faces = faceNormals(positions, corners);
  // Writers repeat a vertex for each of its texture coordinates.
  const fans = findFans(weldIndices(positions, corners), positions.length / 3);
  const values = new Float32Array(3 * corners.length);
  const indices = corners.map((_, corner) => corner);
  for (let vertex = 0; 3 * vertex < positions.length; vertex++) {
    const fan = fans.corners.subarray(fans.starts[vertex], fans.starts[vertex + 1]);
    for (const mask of linkedGroups(fan, groups)) {
      const members = fan.filter((corner) => groups[Math.floor(corner / 3)] & mask);
      const sum = 3 * members[0];
      for (const corner of members) {
        indices[corner] = members[0];
        for (let axis = 0; axis < 3; axis++) values[sum + axis] += faces[corner - (corner % 3) + axis];
      }
      if (Math.hypot(values[sum], values[sum + 1], values[sum + 2]) < MIN_SUM) values.fill(0, sum, sum + 3);
    }
  }
  return { values, indices };
}

/** Masks with no bit in common, so at most 32. */
function linkedGroups(fan: Uint32Array, groups: Uint32Array): number[] {
  const masks: number[] = [];
  for (const corner of fan) {
    let merged = groups[Math.floor(corner / 3)];
    for (let at = masks.length - 1; at >= 0; at--) if (masks[at] & merged) merged |= masks.splice(at, 1)[0];
    if (merged !== 0) masks.push(merged);
  }
  return masks;
}
