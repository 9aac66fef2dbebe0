import { describe, expect, it } from "vitest";
import type { Mesh } from "../reference/scene.js";
import { expectSamePicture } from "../support/compare.js";
import type { Pixels } from "../support/pixels.js";
import { Random, seeds } from "../support/random.js";
import { describeEngines } from "./engines.js";
import { cube, floor, globe, square, unlit } from "./shapes.js";

const SIZE = { width: 160, height: 120, samples: 16, groundShadow: false };

/** Centred, with the margin at each end of the tighter axis. A sharp tip may miss the samples of its last pixel. */
function expectFramed(image: Pixels, margin = 0.06): void {
  const { left, top, right, bottom } = image.bounds();
  expect(Math.abs(left - (image.width - right)), "off centre in x").toBeLessThanOrEqual(1);
  expect(Math.abs(top - (image.height - bottom)), "off centre in y").toBeLessThanOrEqual(1);
  const slack = Math.min(left - margin * image.width, top - margin * image.height);
  expect(Math.abs(slack), "pixels from the margin").toBeLessThanOrEqual(1);
}

const baked = (mesh: Mesh, sizes: number[], offset = 0): Mesh => ({
  ...mesh,
  positions: mesh.positions.map((value, i) => value * sizes[i % 3] + offset),
});

describeEngines("framing", (draw) => {
  describe.each(["perspective", "orthographic"])("%s", (type) => {
    const framed = (object: object, camera = {}) => draw({ ...SIZE, camera: { type, ...camera }, objects: [object] });

    it.each([
      ["of size 1e-6", { geometry: baked(cube(), [1e-6, 1e-6, 1e-6]) }],
      ["of size 1e7", { geometry: baked(cube(), [1e7, 1e7, 1e7]) }],
      ["scaled by 1e-6", { geometry: cube(), transform: { scale: 1e-6 } }],
      ["with vertices a million from the origin", { geometry: baked(cube(), [1, 1, 1], 1e6) }],
      ["moved a billion from the origin", { geometry: cube(), transform: { position: [1e9, -2e9, 3e9] } }],
    ])("a cube %s looks like any other", async (_, object) => {
      const image = await framed(object);
      expectFramed(image);
      await expectSamePicture(image, await framed({ geometry: cube() }), { levels: 2, outliers: 20 });
    });

    it.each([
      ["flat and level", floor(1)],
      ["flat and upright", square()],
      ["long in x", baked(cube(), [100, 1, 1])],
      ["long in y", baked(cube(), [1, 100, 1])],
      ["long in z", baked(cube(), [1, 1, 100])],
    ])("fits a model that is %s", async (_, geometry) => expectFramed(await framed({ geometry })));

    it.each(seeds(8))("fits turned solid %i from any side, with any margin", async (seed) => {
      const random = new Random(seed);
      const transform = {
        scale: random.triple(0.5, 2),
        rotation: random.triple(0, 360),
        position: random.triple(-9, 9),
      };
      const camera = {
        azimuth: random.between(-180, 180),
        elevation: random.between(-89, 89),
        margin: (seed - 1) / 25,
      };
      expectFramed(await framed({ geometry: globe(9, 6), transform }, camera), camera.margin);
    });

    it("ignores a vertex that no face uses", async () => {
      expectFramed(await framed({ geometry: { ...cube(), positions: [...cube().positions, 50, 50, 50] } }));
    });

    it.each([
      { azimuth: 0, elevation: 0, nearest: [128, 128, 255] },
      { azimuth: 90, elevation: 0, nearest: [255, 128, 128] },
      { azimuth: 180, elevation: 0, nearest: [128, 128, 0] },
      { azimuth: 30, elevation: 90, nearest: [128, 255, 128] },
      { azimuth: 30, elevation: -90, nearest: [128, 0, 128] },
    ])("looks from azimuth $azimuth and elevation $elevation", async ({ nearest, ...angles }) => {
      const geometry = { ...cube(), colors: cube().positions.map((value) => (value + 1) / 2) };
      const objects = [{ geometry, material: unlit() }];
      const image = await draw({ width: 101, transfer: "linear", lights: [], camera: { type, ...angles }, objects });
      expectFramed(image);
      for (const [k, level] of nearest.entries()) expect(Math.abs(image.at(50, 50)[k] - level)).toBeLessThanOrEqual(1);
    });
  });

  // The key light falls off across the scene's box, which only right angles keep.
  it.each([90, 180, -90])("turns the default lights with the camera, by %i°", async (turn) => {
    const turned = (degrees: number) => {
      const objects = [{ geometry: cube(), transform: { rotation: [0, degrees, 0] } }];
      return draw({ ...SIZE, camera: { azimuth: 30 + degrees }, objects });
    };
    const image = await turned(0);
    const [top, front, side] = [image.at(80, 18), image.at(60, 65), image.at(112, 65)];
    expect(new Set([top, front, side].map(String)).size, "shades among the three faces").toBe(3);
    await expectSamePicture(await turned(turn), image, { levels: 2, outliers: 20 });
  });
});
