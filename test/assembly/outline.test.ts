import { expect, it } from "vitest";
import { describeEngines } from "./engines.js";

/** One unit is one pixel, and the origin is at the corner of pixel (32, 32). */
const CAMERA = { type: "orthographic", position: [0, 0, 100], height: 64 };
const WHITE = { type: "unlit", color: "#ffffff" };
const mesh = (points, indices) => ({ geometry: { type: "mesh", positions: points.flat(), indices } });

/** Two squares that meet along x = 0 at this angle, like an open book. */
function fold(degrees) {
  const z = 20 * Math.tan((degrees * Math.PI) / 360);
  const points = [-20, 0, 20].flatMap((x) => [-20, 20].map((y) => [x, y, x === 0 ? 0 : z]));
  return mesh(points, [0, 2, 3, 0, 3, 1, 2, 4, 5, 2, 5, 3]);
}

describeEngines("the outline", (draw) => {
  const render = (objects, options = {}) =>
    draw({
      width: 64,
      lights: [],
      background: "#ffffff",
      camera: CAMERA,
      overlay: ["outline"],
      objects: objects.map((object) => ({ material: WHITE, ...object })),
      ...options,
    });
  /** The centres of the pixels that a line darkens, in the scene's x and y. */
  async function inked(objects, options = {}) {
    const image = await render(objects, options);
    const pixels = image.where(() => true).filter(([x, y]) => image.at(x, y)[0] < 250);
    return pixels.map(([x, y]) => [x + 0.5 - 32, 32 - y - 0.5]);
  }
  const inside = (points, reach) => points.filter(([x, y]) => Math.max(Math.abs(x), Math.abs(y)) < reach);

  it("is a sphere's silhouette, antialiased, and none of its triangles", async () => {
    const sphere = [{ geometry: { type: "sphere", radius: 25 } }];
    const points = await inked(sphere);
    expect(points.filter(([x, y]) => Math.abs(Math.hypot(x, y) - 25) > 1.3)).toEqual([]);
    const sectors = new Set(points.map(([x, y]) => Math.floor((Math.atan2(y, x) / Math.PI) * 36)));
    expect(sectors.size).toBe(72);
    const image = await render(sphere);
    expect(new Set(image.where(() => true).map(([x, y]) => image.at(x, y)[0])).size).toBeGreaterThan(10);
  });

  it.each([40, 90, 140])("has the crease of a %i° fold, and no diagonal", async (degrees) => {
    const points = inside(await inked([fold(degrees)]), 18);
    expect(points.filter(([x]) => Math.abs(x) > 1)).toEqual([]);
    expect(new Set(points.map(([, y]) => y)).size).toBe(36);
  });

  it("has a gentle fold only if creaseAngle says so", async () => {
    expect(inside(await inked([fold(10)]), 18)).toEqual([]);
    expect(inside(await inked([fold(10)], { creaseAngle: 5 }), 18)).not.toEqual([]);
  });

  it("has a flat face's boundary, but not its T-junctions, reversed triangles or twins", async () => {
    const points = [-20, 0, 20].flatMap((x) => [-20, 0, 20].map((y) => [x, y, 0.3 * x]));
    const found = await inked([mesh(points, [0, 3, 5, 0, 2, 5, 5, 3, 0, 3, 6, 4, 4, 6, 8, 4, 8, 5])]);
    expect(inside(found, 18)).toEqual([]);
    expect(found.length).toBeGreaterThanOrEqual(4 * 40);
  });

  it("is hidden by a wall that is thinner than a pixel", async () => {
    const box = { geometry: { type: "box", size: [20, 20, 20] } };
    const wall = { geometry: { type: "box", size: [50, 50, 0.5] }, transform: { position: [0, 0, 10.25] } };
    expect(inside(await inked([box]), 20)).not.toEqual([]);
    expect(inside(await inked([box, wall]), 20)).toEqual([]);
  });
});
