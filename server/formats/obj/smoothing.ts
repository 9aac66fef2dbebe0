import { faceNormal } from "../../mesh/repair/faces.js";
import { separateTwins } from "../../mesh/repair/twins.js";
import { groupRows, rowStart } from "../../mesh/surface/rows.js";
import { type Channel, hasNormals, NONE, type Surface } from "../../mesh/surface/surface.js";

/**
 * Gives normals to the faces that are in a smoothing group and have none: at each vertex, the sum of the unit normals
 * of that group's faces. It is done before the split by material, so that no seam shows there. Other faces are flat.
 */
export function smooth(surface: Surface, groups: Uint32Array | number): Surface {
  const flat = { ...surface, creaseAngle: 0 };
  if (groups === 0 || hasNormals(surface, 0, surface.corners.length)) return flat;
  const keys = typeof groups === "number" ? new Uint32Array(surface.faces.count).fill(groups) : groups;
  for (let face = 0; face < keys.length; face++) {
    if (hasNormals(surface, rowStart(surface.faces, face), rowStart(surface.faces, face + 1))) keys[face] = 0;
  }
  separateTwins(surface, keys);
  const members = groupRows(keys);
  members.delete(0);
  const normals = allot(surface, members.values());
  for (const faces of members.values()) addFaces(surface, faces, normals);
  return { ...flat, normals };
}

/** One zeroed normal for each vertex of each group, after the file's own. */
function allot(
  { positions, corners, faces: rows, normals }: Surface,
  groups: Iterable<Uint32Array>,
): Required<Channel> {
  const given = normals?.values ?? new Float32Array();
  const indices = new Uint32Array(corners.length).fill(NONE);
  let count = given.length / 3;
  for (const [at, index] of normals?.indices?.entries() ?? []) if (index < count) indices[at] = index;
  const latest = new Int32Array(positions.length / 3).fill(-1);
  for (const faces of groups) {
    const first = count;
    for (const face of faces) {
      for (let at = rowStart(rows, face), end = rowStart(rows, face + 1); at < end; at++) {
        if (latest[corners[at]] < first) latest[corners[at]] = count++;
        indices[at] = latest[corners[at]];
      }
    }
  }
  const values = new Float32Array(3 * count);
  values.set(given);
  return { values, indices };
}

function addFaces(surface: Surface, faces: Uint32Array, { values, indices }: Required<Channel>): void {
  const normal = new Float32Array(3);
  for (const face of faces) {
    faceNormal(surface, face, normal);
    for (let at = rowStart(surface.faces, face), end = rowStart(surface.faces, face + 1); at < end; at++) {
      for (let axis = 0; axis < 3; axis++) values[3 * indices[at] + axis] += normal[axis];
    }
  }
}
