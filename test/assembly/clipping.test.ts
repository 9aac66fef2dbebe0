import { expect, it } from "vitest";
import { Random, seeds } from "../support/random.js";
import { describeEngines, expectReferencePicture } from "./engines.js";
import { canvas, cube, floor, globe, patch, square, unlit } from "./shapes.js";

const SMALL = { width: 64, height: 64, lights: [] };

describeEngines("clipping and culling", (draw) => {
  it.each(seeds(12))("no background shows from inside closed solid %i", async (seed) => {
    const random = new Random(seed);
    const geometry = [{ type: "sphere", radius: 1 }, globe(7, 5), globe(120, 60), cube()][seed % 4];
    const camera = { position: random.triple(-0.45, 0.45), target: random.triple(-2, 2), fov: random.between(5, 160) };
    const image = await draw({ ...SMALL, width: 150, height: 110, camera, objects: [{ geometry }] });
    expect(image.count(([, , , alpha]) => alpha < 255)).toBe(0);
  });

  it.each([1e3, 1e5, 1e7])("a fan that reaches %d pixels past the picture has no crack", async (reach) => {
    const rim = seeds(17).map((i) => [Math.cos, Math.sin].map((f) => reach * f((2 * Math.PI * i) / 17)));
    const blades = rim.map((corner, i) => patch([[30.3, 33.7], corner, rim[(i + 1) % rim.length]]));
    const scene = { ...canvas(64, 64, blades), samples: 16 };
    expect((await draw(scene)).count(([, , , alpha]) => alpha < 255)).toBe(0);
    await expectReferencePicture(draw, { ...scene, samples: 4, objects: blades.filter((_, i) => i % 2) });
  });

  it.each([10, 1e3, 1e5])("a floor of size %d passes behind the camera, its colours in place", (half) => {
    const geometry = { ...floor(half), colors: [1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1] };
    const camera = { position: [0.3, 1, 2], target: [0, 0.7, 0], up: [0.2, 1, 0], fov: 70 };
    return expectReferencePicture(draw, { ...SMALL, camera, objects: [{ geometry, material: unlit() }] });
  });

  it("loses nothing in front of the camera, however near or far", async () => {
    const card = (x: number, distance: number) => ({
      geometry: square(0.1),
      material: unlit(),
      transform: { scale: distance, position: [x * distance, 0, -distance] },
    });
    const camera = { position: [0, 0, 0], target: [0, 0, -1], fov: 90 };
    const image = await draw({ ...SMALL, camera, objects: [card(-0.5, 1e-3), card(0.5, 1e4)] });
    expect([16, 32, 48].map((x) => image.alpha(x, 32))).toEqual([255, 0, 255]);
  });

  it.each([
    { side: "front", z: 5, scale: [1, 1, 1], shown: true },
    { side: "front", z: -5, scale: [1, 1, 1], shown: false },
    { side: "double", z: -5, scale: [1, 1, 1], shown: true },
    { side: "front", z: 5, scale: [-1, 1, 1], shown: true },
    { side: "front", z: 5, scale: [1, 1, -1], shown: false },
    { side: "front", z: -5, scale: [1, 1, -1], shown: true },
  ])("side $side, scaled by $scale and seen from z = $z: shown is $shown", async ({ side, z, scale, shown }) => {
    const objects = [{ geometry: square(), material: { side }, transform: { scale } }];
    const image = await draw({ ...SMALL, camera: { position: [0, 0, z] }, objects });
    expect(image.alpha(32, 32)).toBe(shown ? 255 : 0);
  });
});
