import { expect, it } from "vitest";
import type { SceneObject } from "../reference/scene.js";
import { radians, unit } from "../reference/vector.js";
import { describeEngines } from "./engines.js";
import { canvas, polygon, square } from "./shapes.js";

const expectLevel = (level: number, exact: number) => expect(Math.abs(level - exact)).toBeLessThanOrEqual(1);

describeEngines("unlit views", (draw) => {
  it.each(["srgb", "linear"])(
    "normals writes 255 · (N + 1) / 2 in world space, under transfer %s",
    async (transfer) => {
      const objects = [{ geometry: square(), transform: { rotation: [-30, 40, 0] } }];
      const image = await draw({ width: 33, shading: "normals", transfer, camera: { position: [1, 2, 4] }, objects });
      const [tilt, turn] = [radians(30), radians(40)];
      const normal = [Math.cos(tilt) * Math.sin(turn), Math.sin(tilt), Math.cos(tilt) * Math.cos(turn)];
      for (const [k, value] of normal.entries()) expectLevel(image.at(16, 16)[k], (255 * (value + 1)) / 2);
    },
  );

  it("normals interpolates a mesh's own normals", async () => {
    const strip = polygon([0, 0, 0], [0, -4, 0], [32, -4, 0], [32, 0, 0]);
    const geometry = { ...strip, normals: [-1, 0, 1, -1, 0, 1, 1, 0, 1, 1, 0, 1] };
    const image = await draw(canvas(32, 4, [{ geometry }]), { shading: "normals" });
    for (let x = 0; x < 32; x++) {
      const normal = unit([(x + 0.5) / 16 - 1, 0, 1]);
      for (const [k, value] of normal.entries()) expectLevel(image.at(x, 2)[k], (255 * (value + 1)) / 2);
    }
  });

  it.each(["srgb", "linear"])("depth falls evenly from 255 to 51, under transfer %s", async (transfer) => {
    const objects = [{ geometry: polygon([0, 0, 5], [0, -4, 5], [32, -4, -3], [32, 0, -3]) }];
    const image = await draw(canvas(32, 4, objects), { shading: "depth", transfer });
    for (let x = 0; x < 32; x++) {
      for (const level of image.at(x, 2).slice(0, 3)) expectLevel(level, 255 - (204 * (x + 0.5)) / 32);
    }
  });

  it("depth measures from the eye, not along the view axis", async () => {
    // The nearest point is the middle of the square, 1 away. Its corners are √3 away.
    const objects: SceneObject[] = [{ geometry: square() }];
    const image = await draw({
      width: 33,
      samples: 1,
      shading: "depth",
      camera: { position: [0, 0, 1], fov: 90 },
      objects,
    });
    for (let i = 0; i < 33; i++) {
      const off = (i - 16) / 16.5;
      expectLevel(image.at(i, i)[0], 255 - (204 * (Math.hypot(off, off, 1) - 1)) / (Math.sqrt(3) - 1));
    }
  });
});
