import { expect, it } from "vitest";
import { glb, outcome, TETRAHEDRON } from "../formats/support.js";
import { picture } from "../support/picture.js";

const model = glb([new Float32Array(TETRAHEDRON.flat())], {
  scenes: [{ nodes: [0, 1, 2] }],
  nodes: [{ mesh: 0 }, { camera: 0, translation: [0.5, 1, 8] }, { camera: 1, translation: [0.5, 1, 8] }],
  cameras: [
    { name: "007", type: "perspective", perspective: { yfov: Math.PI / 4, znear: 0.1 } },
    { type: "orthographic", orthographic: { xmag: 2, ymag: 2, znear: 9, zfar: 20 } },
  ],
});
const draw = async (input, query) => (await picture(input, { width: 32, shading: "depth", ...query })).data;
const place = { position: [0.5, 1, 8], target: [0.5, 1, 0] };

it.each([
  ["007", { ...place, fov: 45 }],
  ["1", { ...place, type: "orthographic", height: 4, near: 9, far: 20 }],
])("sees through the camera %s, however the model is placed", async (name, camera) => {
  const expected = await draw(model, { camera });
  expect(expected.some(Boolean)).toBe(true);
  expect(await draw(model, { "camera.name": name })).toEqual(expected);
  const geometry = { type: "model", data: model.toString("base64"), upAxis: "z" };
  const moved = await draw(
    { objects: [{ geometry, transform: { scale: 4, position: [8, 0, 0] } }] },
    { "camera.name": name },
  );
  expect(Math.max(...moved.map((value, at) => Math.abs(value - expected[at])))).toBeLessThanOrEqual(1);
});

it.each([
  [{ "camera.name": "top" }, /^invalid_request: camera.name.*"007", "1"/],
  [{ "camera.name": 0, "camera.fov": 20 }, /^invalid_request: camera.fov/],
  [{ animation: "walk" }, /^invalid_request.*animation/],
  [{ time: 1 }, /^invalid_request.*animation/],
])("refuses %j", async (query, message) => {
  expect(await outcome(draw(model, query))).toMatch(message);
});

// Each camera, 2 units from a 4 by 2 rectangle, sees exactly that rectangle.
const WIDE = { type: "perspective", perspective: { yfov: 2 * Math.atan(0.5), aspectRatio: 2 } };
const WIDE_ORTHOGRAPHIC = { type: "orthographic", orthographic: { xmag: 2, ymag: 1 } };

it.each([
  [WIDE, [40, 40], [40, 20]],
  [WIDE, [20, 40], [20, 10]],
  [WIDE, [40, 20], [40, 20]],
  [WIDE, [80, 20], [40, 20]],
  [WIDE_ORTHOGRAPHIC, [40, 40], [40, 20]],
  [WIDE_ORTHOGRAPHIC, [80, 20], [40, 20]],
  [{ ...WIDE, perspective: { yfov: WIDE.perspective.yfov } }, [40, 40], [40, 40]],
])("neither crops nor stretches the view of %j in a picture of %j", async (camera, [width, height], expected) => {
  const rectangle = glb([new Float32Array([-2, -1, 0, 2, -1, 0, -2, 1, 0, 2, 1, 0])], {
    scenes: [],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, mode: 5 }] }],
    nodes: [{ mesh: 0 }, { camera: 0, translation: [0, 0, 2] }],
    cameras: [camera],
  });
  const data = await draw(rectangle, { width, height, "camera.name": 0 });
  const covered = (length, pixel) => Array.from({ length }, (_, at) => data[4 * pixel(at) + 3]).filter(Boolean).length;
  const across = covered(width, (x) => (height / 2) * width + x);
  expect([across, covered(height, (y) => y * width + width / 2)]).toEqual(expected);
});
