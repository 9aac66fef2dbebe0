import { expect, it } from "vitest";
import { picture } from "../../support/picture.js";
import { binaryStl, glb } from "../support.js";

// Two faces meet at x = 0, each tilted 10° from the camera, which the default crease angle of 30° would smooth.
const TILT = (10 * Math.PI) / 180;
const RISE = Math.tan(TILT);
const FACES = [
  [-1, 0, 0, 0, -1, RISE, 0, 1, RISE],
  [1, 0, 0, 0, 1, RISE, 0, -1, RISE],
];
const ROOF = glb([new Float32Array(FACES.flat())]);
const VIEW = { width: 200, shading: "normals", camera: { type: "orthographic", azimuth: 0, elevation: 0 } };

/** The normal's x just right of the ridge. */
async function normalAtRidge(model, option, onObject) {
  const geometry = { type: "model", data: Buffer.from(model).toString("base64"), upAxis: "y", creaseAngle: onObject };
  const { data } = await picture({ ...VIEW, creaseAngle: option, objects: [{ geometry }] });
  return (2 * data[4 * (100 * 200 + 100)]) / 255 - 1;
}

it.each([
  [undefined, undefined, Math.sin(TILT)],
  [30, undefined, 0],
  [undefined, 30, 0],
  [30, 0, Math.sin(TILT)],
])("shades a primitive with no normals by creaseAngle %s, and %s on its object", async (option, onObject, x) => {
  expect(Math.abs((await normalAtRidge(ROOF, option, onObject)) - x)).toBeLessThan(0.01);
});

it("still smooths other formats by default", async () => {
  expect(Math.abs(await normalAtRidge(binaryStl(FACES)))).toBeLessThan(0.01);
});
