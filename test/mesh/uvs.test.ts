import { expect, it } from "vitest";
import { FaceList } from "../../server/mesh/face-list.js";
import { repairTJunctions } from "../../server/mesh/junctions/index.js";
import { triangulate } from "../../server/mesh/triangulate/index.js";

/** The uvs are x and y, and the second set is twice that, so new vertices can be checked. */
function mapped(coordinates) {
  const positions = new Float32Array(coordinates);
  const uvs = positions.filter((_, at) => at % 3 < 2);
  return { positions, uvs, uvs2: uvs.map((value) => 2 * value) };
}

const unlimited = () => {};
const JUNCTION = mapped([0, 0, 0, 2, 0, 0, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0, -1, 0]);

it("gives uvs to the vertex where a face crosses itself", () => {
  const faces = new FaceList();
  faces.addRing([0, 1, 2, 3]);
  faces.endFace();
  const mesh = triangulate(mapped([0, 0, 0, 6, 6, 0, 6, 0, 0, 0, 2, 0]), faces, unlimited);
  expect(mesh.positions.length).toBeGreaterThan(12);
  expect(mesh).toMatchObject(mapped(mesh.positions));
});

it("gives uvs to the vertex at a T-junction", () => {
  const mesh = repairTJunctions(JUNCTION, unlimited);
  expect(mesh.positions.length).toBe(21);
  expect(mesh).toMatchObject(mapped(mesh.positions));
});

it("leaves lines alone", () => {
  const lines = { ...JUNCTION, kind: "lines" };
  expect(repairTJunctions(lines, unlimited)).toBe(lines);
});
