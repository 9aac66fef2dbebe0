import { expect, it } from "vitest";
import { decodeSrgb } from "../reference/film.js";
import { describeEngines } from "./engines.js";
import { canvas, patch, rectangle } from "./shapes.js";

const LEVELS = Array.from({ length: 256 }, (_, level) => level);
const leftHalf = (color: number[]) => canvas(1, 1, [patch(rectangle(0, 0, 0.5, 1), color)]);

describeEngines("film", (draw) => {
  it.each([4, 16, 64])("leaves no dark fringe on a transparent background with %i samples", async (samples) => {
    const corners = [
      [1.3, 2.1],
      [9.7, 30.2],
      [29.9, 11.4],
    ];
    const orange = patch(
      corners,
      [255, 128, 64].map((level) => decodeSrgb(level / 255)),
    );
    const image = await draw({ ...canvas(32, 32, [orange]), samples, transfer: "srgb" });
    const edge = image.where(([, , , alpha]) => alpha > 0 && alpha < 255);
    expect(edge.length).toBeGreaterThan(40);
    expect(new Set(edge.map(([x, y]) => String(image.at(x, y).slice(0, 3))))).toEqual(new Set(["255,128,64"]));
  });

  it.each([4, 16, 64])("averages %i samples in linear light", async (samples) => {
    const image = await draw({ ...leftHalf([1, 1, 1]), samples, transfer: "srgb", background: "black" });
    expect(image.at(0, 0)).toEqual([188, 188, 188, 255]);
  });

  it("weighs a translucent background by its alpha", async () => {
    const image = await draw({ ...leftHalf([1, 0, 0]), samples: 4, background: [0, 0, 1, 0.5] });
    expect(image.at(0, 0)).toEqual([170, 0, 85, 191]);
  });

  it("clamps light only when the pixel is written", async () => {
    const scene = { ...leftHalf([0.4, 0.8, 0]), samples: 4, background: "black" };
    const lights = [{ type: "ambient", intensity: 4 }];
    const image = await draw({ ...scene, lights, material: { type: "phong", color: [0.4, 0.8, 0] } });
    expect(image.at(0, 0)).toEqual([204, 255, 0, 255]);
  });

  it.each([1, 4, 16])("gives back all 256 sRGB levels with %i samples", async (samples) => {
    const objects = LEVELS.map((level) => ({
      geometry: patch(rectangle(level, 0, level + 1, 1)).geometry,
      material: { type: "unlit", color: `#${level.toString(16).padStart(2, "0").repeat(3)}` },
    }));
    const image = await draw({ ...canvas(256, 1, []), objects, samples, transfer: "srgb" });
    expect(LEVELS.map((x) => image.at(x, 0))).toEqual(LEVELS.map((level) => [level, level, level, 255]));
  });

  it("writes round(255 · I) under the linear transfer", async () => {
    const around = (level: number) => [Math.max(level - 0.4, 0), level, Math.min(level + 0.4, 255)].map((v) => v / 255);
    const image = await draw(
      canvas(
        256,
        1,
        LEVELS.map((x) => patch(rectangle(x, 0, x + 1, 1), around(x))),
      ),
    );
    expect(LEVELS.map((x) => image.at(x, 0))).toEqual(LEVELS.map((level) => [level, level, level, 255]));
  });
});
