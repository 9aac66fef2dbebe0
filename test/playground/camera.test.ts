import fc from "fast-check";
import { expect, it } from "vitest";
import { addOrbit, NO_ORBIT, orbited } from "../../server/playground/camera.js";
import { render } from "../../server/render/index.js";

it("starts from the server's own framed view", async () => {
  const draw = async (camera) => {
    const scene = { width: 32, camera, objects: [{ geometry: { type: "box" } }] };
    return (await render({ body: Buffer.from(JSON.stringify(scene)) })).bytes;
  };
  expect(await draw(orbited({}, NO_ORBIT))).toEqual(await draw({}));
});

it("keeps a placed camera at its distance, at any scale and with any up", () => {
  const vector = fc.tuple(...Array(3).fill(fc.integer({ min: -3, max: 3 }))).filter((v) => v.some(Boolean));
  const angle = fc.integer({ min: -400, max: 400 });
  const scale = fc.constantFrom(1e-6, 1, 1e6);
  const keepsDistance = (offset, target, up, azimuth, elevation, size) => {
    const camera = { position: offset.map((x, i) => target[i] + x * size), target, up };
    const { position } = orbited(camera, addOrbit(camera, NO_ORBIT, { azimuth, elevation }));
    expect(Math.hypot(...position.map((x, i) => x - target[i])) / Math.hypot(...offset) / size).toBeCloseTo(1, 3);
  };
  fc.assert(fc.property(vector, vector, vector, angle, angle, scale, keepsDistance), { seed: 1, numRuns: 500 });
});

it("turns about the camera's own up", () => {
  const { position } = orbited({ position: [2, 0, 0], up: [0, 0, 5] }, { azimuth: 90, elevation: 30 });
  expect(position).toEqual([0, 1.7321, 1]);
});

it("stops short of the pole, and comes back at once", () => {
  const over = addOrbit({}, NO_ORBIT, { azimuth: 0, elevation: 500 });
  expect(orbited({}, addOrbit({}, over, { azimuth: 0, elevation: -9 })).elevation).toBe(80);
});
