import { groupRows, rowStart } from "../surface/rows.js";
import { type Channel, hasNormals, NONE, type Surface } from "../surface/surface.js";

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
  const members = groupRows(keys);
  members.delete(0);
  const normals = allot(surface, members.values());
  for (const faces of members.values()) for (const face of faces) addFace(surface, face, normals);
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

/** The face's normal is the sum of the cross products of a fan, which holds for concave faces too. */
function addFace({ positions, corners, faces }: Surface, face: number, { values, indices }: Required<Channel>): void {
  const start = rowStart(faces, face);
  const end = rowStart(faces, face + 1);
  const origin = 3 * corners[start];
  let [x, y, z, ax, ay, az] = [0, 0, 0, 0, 0, 0];
  for (let at = start + 1; at < end; at++) {
    const bx = positions[3 * corners[at]] - positions[origin];
    const by = positions[3 * corners[at] + 1] - positions[origin + 1];
    const bz = positions[3 * corners[at] + 2] - positions[origin + 2];
    x += ay * bz - az * by;
    y += az * bx - ax * bz;
    z += ax * by - ay * bx;
    ax = bx;
    ay = by;
    az = bz;
  }
  const length = Math.sqrt(x * x + y * y + z * z);
  if (!(length > 0 && length < Infinity)) return;
  for (let at = start; at < end; at++) {
    values[3 * indices[at]] += x / length;
    values[3 * indices[at] + 1] += y / length;
    values[3 * indices[at] + 2] += z / length;
  }
}
