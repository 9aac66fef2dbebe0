import { expect, it } from "vitest";
import type { Mesh, Scene } from "../reference/scene.js";
import { scale } from "../reference/vector.js";
import { expectSamePicture } from "../support/compare.js";
import { Random, seeds } from "../support/random.js";
import { describeEngines, expectReferencePicture } from "./engines.js";
import { canvas, face, rectangle, ring, square, unlit } from "./shapes.js";

/** The square from −1 to 1 fills the picture. */
const faceOn = (geometry: Mesh): Scene => ({
  ...canvas(64, 64, [{ geometry, material: unlit() }]),
  camera: { type: "orthographic", position: [0, 0, 5], height: 2 },
});

/** One face, with corners in pixels from the top left. */
const onPixels = (...outlines: number[][][]): Scene =>
  canvas(32, 32, [{ geometry: face(...outlines.map((corners) => corners.map(([x, y]) => [x, -y, 0]))) }]);

const pairs = (...flat: number[]) => seeds(flat.length / 2).map((i) => flat.slice(2 * i - 2, 2 * i));

describeEngines("faces", (draw) => {
  it("leaves the middle of a five-pointed star empty, and fills its points", async () => {
    const image = await draw(faceOn(face(ring(5, 1, 2))));
    const alphas = (radius: number) =>
      ring(5, 32 * radius).map(([x, y]) => image.alpha(Math.floor(32 + x), Math.floor(32 - y)));
    expect([0, 0.25, 0.6].map(alphas)).toEqual([0, 0, 255].map((alpha) => new Array(5).fill(alpha)));
  });

  it.each([
    ["a hole wound like the outline", [rectangle(2, 2, 22, 22), rectangle(5, 5, 15, 10)], 400 - 50],
    ["a hole wound against it", [rectangle(2, 2, 22, 22), rectangle(5, 5, 15, 10).reverse()], 400 - 50],
    ["an island in a hole", [rectangle(2, 2, 22, 22), rectangle(4, 4, 14, 14), rectangle(6, 6, 9, 9)], 400 - 100 + 9],
    ["a hole that sticks out", [rectangle(2, 2, 22, 22), rectangle(18, 4, 28, 9)], 400 - 20 + 30],
    ["a U", [pairs(2, 2, 2, 22, 22, 22, 22, 2, 17, 2, 17, 12, 7, 12, 7, 2)], 400 - 100],
    ["a bow tie of no net area", [pairs(2, 2, 22, 12, 22, 2, 2, 12)], 100],
    ["repeated and collinear corners", [pairs(2, 2, 2, 2, 2, 7, 2, 12, 12, 12, 12, 2, 2, 2)], 100],
  ])("covers the area of %s", async (_, outlines, area) => {
    expect((await draw(onPixels(...outlines))).count()).toBe(area);
  });

  it.each(seeds(8))("fills scribble %i by odd parity", (seed) => {
    const random = new Random(seed);
    const scribble = () => seeds(random.integer(4, 12)).map(() => random.triple(-1.2, 1.2).with(2, 0));
    const scene = { ...faceOn(face(scribble(), scribble())), samples: seed % 2 ? 1 : 4 };
    return expectReferencePicture(draw, { ...scene, camera: { position: [0.8, -1, 1.5], fov: 70 } });
  });

  it.each([0, 1, 2, 5])(
    "gives a flat-shaded polygon the one colour of its centre, from corner %i on",
    async (first) => {
      const jagged = ring(8).map((corner, i) => scale(corner, i % 2 ? 0.5 : 1));
      const geometry = face([...jagged.slice(first), ...jagged.slice(0, first)]);
      const lights = [{ type: "point", position: [0.8, 0, 0.6] }];
      const image = await draw({
        ...faceOn(geometry),
        shading: "flat",
        lights,
        material: { type: "phong", color: [1, 1, 1] },
      });
      expect(new Set(image.where().map(([x, y]) => image.at(x, y)[0]))).toEqual(new Set([0.6 * 255]));
    },
  );

  it.each([
    ["one point", pairs(1, 1, 1, 1, 1, 1, 1, 1)],
    ["a line", pairs(-1, -1, 0, 0, 1, 1, 0.5, 0.5)],
    ["a path that walks back on itself", pairs(-1, -1, 1, -1, 1, 1, 1, -1)],
  ])("draws nothing for a face that is %s", async (_, corners) => {
    const sound = faceOn(square(0.5));
    const degenerate = { geometry: face(corners.map(([x, y]) => [x, y, 1])) };
    await expectSamePicture(await draw({ ...sound, objects: [...sound.objects, degenerate] }), await draw(sound));
  });

  it("draws a disc of 100,000 corners", async () => {
    const image = await draw(faceOn(face(ring(100_000))));
    expect(Math.abs(image.count() - Math.PI * 32 ** 2)).toBeLessThan(20);
  }, 30_000);

  it("refuses a face of 100,000 corners with billions of crossings, and names the cause", async () => {
    await expect(draw(faceOn(face(ring(100_000, 1, 49_999))))).rejects.toMatchObject({
      code: "limit_exceeded",
      message: expect.stringMatching(/face|polygon/i),
    });
  }, 30_000);
});
