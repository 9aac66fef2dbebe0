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
