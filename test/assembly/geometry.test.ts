import { expect, it } from "vitest";
import { radians } from "../reference/vector.js";
import { expectSamePicture } from "../support/compare.js";
import { picture } from "../support/picture.js";
import { describeEngines } from "./engines.js";
import { cube, globe } from "./shapes.js";

const FROM_ABOVE = {
  width: 64,
  samples: 1,
  transfer: "linear",
  camera: { type: "orthographic", position: [0, 0, 5], height: 2 },
  lights: [{ type: "directional", direction: [0, 0, -1] }],
  material: { color: [1, 1, 1] },
};

/** Two triangles that share no index and meet along x = 0, their normals 60° apart. */
function roof(options = {}) {
  const drop = -Math.tan(radians(30));
  return { type: "mesh", positions: [0, -1, 0, 0, 1, 0, -1, 0, drop, 0, 1, 0, 0, -1, 0, 1, 0, drop], ...options };
}

/** A cone of slope 1 about the z axis. */
function fan(faces: number, creaseAngle: number) {
  const positions = [0, 0, 0];
  const indices: number[] = [];
  for (let i = 0; i < faces; i++) {
    positions.push(Math.cos((2 * Math.PI * i) / faces), Math.sin((2 * Math.PI * i) / faces), -1);
    indices.push(0, 1 + i, 1 + ((i + 1) % faces));
  }
  return { type: "mesh", positions, indices, creaseAngle };
}

function binaryStl(triangles: number[][]): Uint8Array {
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.writeUInt32LE(triangles.length, 80);
  for (const [t, corners] of triangles.entries()) {
    for (const [k, value] of corners.entries()) bytes.writeFloatLE(value, 96 + 50 * t + 4 * k);
  }
  return bytes;
}

const triangleList = ({ positions, indices = [] }: { positions: number[]; indices?: number[] }) =>
  indices.flatMap((i) => positions.slice(3 * i, 3 * i + 3));

describeEngines("geometry", (draw) => {
  it.each([
    { scene: undefined, mesh: undefined, ridge: 221 },
    { scene: 59, mesh: undefined, ridge: 221 },
    { scene: 61, mesh: undefined, ridge: 255 },
    { scene: 59, mesh: 61, ridge: 255 },
    { scene: 61, mesh: 59, ridge: 221 },
  ])("a 60° ridge with crease angle $scene, and $mesh on the mesh, shows $ridge", async ({ scene, mesh, ridge }) => {
    const image = await draw({
      ...FROM_ABOVE,
      creaseAngle: scene,
      objects: [{ geometry: roof({ creaseAngle: mesh }) }],
    });
    expect([image.at(31, 32)[0], image.at(32, 32)[0]]).toEqual([ridge, ridge]);
  });

  it("shades a triangle list like the indexed mesh", async () => {
    const mesh = globe(24, 12);
    const list = { type: "mesh", positions: triangleList(mesh) };
    const drawn = (geometry: object) => draw({ ...FROM_ABOVE, objects: [{ geometry }] });
    await expectSamePicture(await drawn(list), await drawn(mesh), { levels: 1 });
  });

  it.each([30, 180])("gives normals to a vertex shared by 100,000 faces, at crease angle %i", async (creaseAngle) => {
    const image = await draw({ ...FROM_ABOVE, objects: [{ geometry: fan(100_000, creaseAngle) }] });
    // The apex sums the normals within ±spread of a face's own, round the axis; at the rim they lean by 45°.
    const spread = Math.acos(Math.max(2 * Math.cos(radians(creaseAngle)) - 1, -1));
    const apexLean = Math.atan(Math.sin(spread) / spread);
    for (const [x, y] of image.where(() => true)) {
      const r = Math.hypot(x - 31.5, y - 31.5) / 32;
      if (r > 0.95) continue;
      const blend = (f: (angle: number) => number) => (1 - r) * f(apexLean) + r * f(Math.PI / 4);
      const NoL = Math.cos(Math.atan2(blend(Math.sin), blend(Math.cos)));
      expect(Math.abs(image.at(x, y)[0] - 255 * NoL), `at (${x}, ${y})`).toBeLessThan(3);
    }
  });

  it.each([NaN, Infinity, -Infinity])("drops a triangle with a vertex at %d, and warns", async (bad) => {
    const list = triangleList(cube());
    const sound = Array.from({ length: 12 }, (_, t) => list.slice(9 * t, 9 * t + 9));
    const clean = await draw(binaryStl(sound), { width: 64 });
    const damaged = await draw(binaryStl([[1, 1, 1, 0, bad, 0, -1, 1, 1], ...sound]), { width: 64 });
    expect(clean.warnings).toEqual([]);
    expect(damaged.warnings).toEqual([expect.stringMatching(/finite/)]);
    await expectSamePicture(damaged, clean);
  });
});

it("welds a mesh of loose triangles, which has far more positions than a closed one", async () => {
  const cells = Array.from({ length: 64 * 64 }, (_, i) => [i % 64, Math.floor(i / 64)]);
  const positions = cells.flatMap(([x, y]) => [x + 0.1, y + 0.1, 0, x + 0.95, y + 0.2, 0, x + 0.4, y + 0.95, 0]);
  const drawn = await picture({
    width: 64,
    samples: 1,
    camera: { type: "orthographic", height: 64, position: [32, 32, 5], target: [32, 32, 0] },
    lights: [{ type: "directional", direction: [0, 0, -1] }],
    objects: [{ geometry: { type: "mesh", positions }, material: { color: [1, 1, 1] } }],
  });
  expect(drawn.count(([red]) => red === 255)).toBe(cells.length);
});
