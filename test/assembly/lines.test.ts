import { expect, it } from "vitest";
import type { SceneObject } from "../reference/scene.js";
import { radians } from "../reference/vector.js";
import { expectSamePicture } from "../support/compare.js";
import type { Pixels } from "../support/pixels.js";
import { seeds } from "../support/random.js";
import { describeEngines } from "./engines.js";
import { canvas, face, rectangle, unlit } from "./shapes.js";

const outlined = (outlines: number[][][], color = [1, 0, 0], z = 0): SceneObject => ({
  geometry: face(...outlines.map((corners) => corners.map(([x, y]) => [x, -y, z]))),
  material: unlit(color),
});

const scene = (...objects: SceneObject[]) => ({ ...canvas(64, 64, objects), samples: 4 });
const WIREFRAME = { shading: "wireframe" };

const FRAME = outlined([rectangle(8.5, 8.5, 56.5, 56.5), rectangle(24.5, 24.5, 40.5, 40.5)]);
/** In front of the right half of `FRAME`. */
const COVER = outlined([rectangle(32.5, 2.5, 62.5, 62.5)], [0, 1, 0], 3);

/** How far a pixel's centre is from the nearer of `FRAME`'s two squares. */
function offFrame([x, y]: number[]): number {
  const reach = Math.max(Math.abs(x - 32), Math.abs(y - 32));
  return Math.min(Math.abs(reach - 24), Math.abs(reach - 8));
}

const changed = (a: Pixels, b: Pixels) => a.where(() => true).filter(([x, y]) => `${a.at(x, y)}` !== `${b.at(x, y)}`);

describeEngines("lines", (draw) => {
  it("wireframe draws the outline and the hole in the material's colour, and no diagonal", async () => {
    const image = await draw(scene(FRAME), WIREFRAME);
    expect(image.where().filter((pixel) => offFrame(pixel) > 1)).toEqual([]);
    const onEdges = image.where(() => true).filter((pixel) => offFrame(pixel) === 0);
    expect(onEdges.filter(([x, y]) => image.alpha(x, y) < 128)).toEqual([]);
    expect(new Set(image.where().map(([x, y]) => `${image.at(x, y).slice(0, 3)}`))).toEqual(new Set(["255,0,0"]));
  });

  it("wireframe is see-through", async () => {
    expect((await draw(scene(FRAME, COVER), WIREFRAME)).at(56, 32)).toEqual(
      (await draw(scene(FRAME), WIREFRAME)).at(56, 32),
    );
  });

  it("wireframe follows a box's twelve edges, not its triangles", async () => {
    const camera = { type: "orthographic", position: [0, 0, 5], height: 64 };
    const objects = [{ geometry: { type: "box", size: [48, 48, 1] } }];
    const image = await draw({ width: 64, lights: [], camera, objects }, WIREFRAME);
    expect(image.count()).toBeGreaterThan(4 * 47);
    expect(image.where().filter(([x, y]) => Math.max(Math.abs(x - 31.5), Math.abs(y - 31.5)) < 22)).toEqual([]);
  });

  it.each([1, 7, 30, 44, 45, 46, 60, 89, 91, 135, 170])(
    "a line at %i° is antialiased and has no gap",
    async (degrees) => {
      // The other two edges of this triangle are outside the picture.
      const [dx, dy] = [Math.cos(radians(degrees)), Math.sin(radians(degrees))];
      const at = (along: number, across: number) => [32.3 + along * dx - across * dy, 31.9 + along * dy + across * dx];
      const image = await draw(scene(outlined([[at(-200, 0), at(200, 0), at(0, 200)]])), WIREFRAME);
      const steep = Math.abs(dy) > Math.abs(dx);
      const alpha = (step: number, across: number) => (steep ? image.alpha(across, step) : image.alpha(step, across));
      const weights = seeds(60).map((step) => seeds(64).reduce((total, k) => total + alpha(step + 1, k - 1) / 255, 0));
      expect(Math.min(...weights)).toBeGreaterThanOrEqual(0.7);
      expect(Math.max(...weights)).toBeLessThanOrEqual(2.2);
      expect(image.count(([, , , level]) => level > 0 && level < 255)).toBeGreaterThan(30);
    },
  );

  it("the edges overlay marks a polygon's own edges and nothing else", async () => {
    const marked = changed(await draw(scene(FRAME), { overlay: ["edges"] }), await draw(scene(FRAME)));
    expect(marked.filter((pixel) => offFrame(pixel) > 1)).toEqual([]);
    expect(marked.filter((pixel) => offFrame(pixel) === 0)).toHaveLength(4 * 48 + 4 * 16);
  });

  it.each(["edges", "normals"])("the %s overlay shows in the open, and not through a surface", async (overlay) => {
    const tilted = { geometry: { type: "box", size: 1 }, transform: { rotation: [20, 30, 0] } };
    const wall = (z: number) => ({ geometry: { type: "box", size: [8, 8, 0.1] }, transform: { position: [0, 0, z] } });
    const both = async (z: number) => {
      const stage = {
        width: 64,
        lights: [{ type: "ambient" }],
        camera: { position: [0, 0, 6] },
        objects: [tilted, wall(z)],
      };
      return [await draw(stage, { overlay: [overlay] }), await draw(stage)];
    };
    const [open, plain] = await both(-3);
    expect(changed(open, plain).length).toBeGreaterThan(10);
    const [hidden, blank] = await both(3);
    await expectSamePicture(hidden, blank);
  });
});
