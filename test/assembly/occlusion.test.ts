import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Picture, picture } from "../support/picture.js";
import { describeEngines, drawWith, ENGINES } from "./engines.js";
import { floor } from "./shapes.js";

const box = (size: number[], position = [0, 0, 0], material = {}) => ({
  geometry: { type: "box", size },
  transform: { position },
  material,
});
const sphere = (y = 0) => ({ geometry: { type: "sphere", radius: 0.5 }, transform: { position: [0, y, 0] } });

/** White under white ambient light, so that a pixel's level is the share of light that reaches it. */
const scene = (objects: object[], options: object = {}) => ({
  width: 96,
  height: 96,
  transfer: "linear",
  lights: [{ type: "ambient", intensity: 1 }],
  material: { color: [1, 1, 1] },
  objects,
  ...options,
});
const occluded = (objects: object[], options: object = {}) => scene(objects, { ambientOcclusion: true, ...options });
const grounded = (objects: object[], options: object = {}) => scene(objects, { groundShadow: true, ...options });

const FRONT = { type: "orthographic", position: [0, 0, 5], height: 2 };
const WALL = box([2, 2, 0.2], [0, 0, -0.1]);
const GROOVE = [WALL, box([0.9, 2, 0.15], [-0.55, 0, 0.075]), box([0.9, 2, 0.15], [0.55, 0, 0.075])];

const darkest = (image: Picture) =>
  image.where(([, , , alpha]) => alpha === 255).reduce((least, [x, y]) => Math.min(least, image.at(x, y)[0]), 255);
const alphas = (image: Picture) => image.data.filter((_, i) => i % 4 === 3);

describeEngines("ambient occlusion", (draw) => {
  it("darkens a groove, evenly along it, and not the faces beside it", async () => {
    const image = await draw(occluded(GROOVE, { camera: FRONT }));
    const along = Array.from({ length: 60 }, (_, i) => image.at(45, 18 + i)[0]);
    expect(Math.max(...along)).toBeLessThan(200);
    expect(Math.max(...along) - Math.min(...along)).toBeLessThanOrEqual(4);
    expect([image.at(41, 48)[0], image.at(54, 48)[0]]).toEqual([255, 255]);
  });

  it("leaves no halo on a wall far behind", async () => {
    const objects = [WALL, box([0.6, 0.6, 0.1], [0, 0, 1])];
    expect(darkest(await draw(occluded(objects, { camera: FRONT })))).toBeGreaterThanOrEqual(254);
  });
});

describe("ambient occlusion", () => {
  it.each([
    ["flat face", { geometry: floor(1) }],
    ["sphere", sphere()],
    ["box", box([1, 1, 1])],
  ])("does not darken a %s from any side", async (_, object) => {
    const cameras = fc.record({
      type: fc.constantFrom("perspective", "orthographic"),
      azimuth: fc.integer({ min: 0, max: 359 }),
      elevation: fc.integer({ min: 5, max: 90 }),
    });
    const staysLit = fc.asyncProperty(cameras, async (camera) => {
      expect(darkest(await picture(occluded([object], { camera })))).toBeGreaterThanOrEqual(245);
    });
    await fc.assert(staysLit, { seed: 1, numRuns: 12 });
  });

  it("is the same in every engine and at every size", async () => {
    const levels = [];
    for (const [index, size] of [100, 500, 900].entries()) {
      const image = await drawWith(ENGINES[index])(occluded(GROOVE, { camera: FRONT, width: size, height: size }));
      levels.push(image.at(Math.floor(0.485 * size), size / 2)[0]);
    }
    expect(Math.max(...levels) - Math.min(...levels)).toBeLessThanOrEqual(12);
  });

  it.each([6, 400])("is the same when the view is clipped, on a ball of %i segments", async (segments) => {
    // A part behind the camera sends the depth map to the tiled engine, whose coverage is tested by itself.
    const objects = [...GROOVE, { geometry: { type: "sphere", radius: 0.5, segments } }];
    const whole = await picture(occluded(objects, { camera: FRONT }));
    const clipped = await picture(occluded([...objects, box([0.1, 0.1, 0.1], [0, 0, 6])], { camera: FRONT }));
    const error = whole.data.reduce((sum, level, i) => sum + Math.abs(level - clipped.data[i]), 0);
    expect(darkest(whole)).toBeLessThan(150);
    expect(error / whole.data.length).toBeLessThan(0.1);
  });

  it("leaves no specks among bars that are finer than its map", async () => {
    const bars = Array.from({ length: 24 }, (_, i) => ({
      geometry: { type: "box", size: [1.8, 0.012, 0.012] },
      transform: { position: [0, 0.06 * i - 0.7, 0.03 + 0.04 * (i % 5)], rotation: [0, 0, 37 * i] },
    }));
    const image = await picture(occluded([WALL, ...bars], { camera: FRONT, width: 384, height: 384 }));
    const level = (x, y) => image.at(x, y)[0];
    const ring = [-3, 0, 3].flatMap((dx) => [-3, 0, 3].map((dy) => [dx, dy])).filter(([dx, dy]) => dx || dy);
    const specks = image
      .where(() => true)
      .filter(([x, y]) => Math.min(x, y) > 3 && Math.max(x, y) < 380)
      .filter(([x, y]) => ring.every(([dx, dy]) => level(x + dx, y + dy) - level(x, y) > 20));
    expect(darkest(image)).toBeLessThan(220);
    // A few are real: gaps where several bars cross. A blur that stops at every edge leaves over 250.
    expect(specks.length).toBeLessThan(40);
  });

  it("is not cast by a blended surface", async () => {
    const objects = [WALL, box([0.6, 0.6, 0.1], [0, 0, 0.05], { opacity: 0.5 })];
    expect(darkest(await picture(occluded(objects, { camera: FRONT })))).toBeGreaterThanOrEqual(254);
  });

  it("does not outlast its request, and nor does the ground shadow", async () => {
    const before = await picture(scene(GROOVE));
    const between = await picture(occluded(GROOVE, { groundShadow: true }));
    expect(between.data).not.toEqual(before.data);
    expect((await picture(scene(GROOVE))).data).toEqual(before.data);
  });

  it.each([
    [1, 1],
    [1, 700],
    [701, 2],
  ])("draws a picture of %i × %i", async (width, height) => {
    const image = await picture(occluded([WALL], { groundShadow: true, camera: FRONT, width, height }));
    expect(image.at(width >> 1, height >> 1)).toEqual([255, 255, 255, 255]);
  });
});

describeEngines("the ground shadow", (draw) => {
  it("is faint black in alpha, ends before the border and leaves the model in place", async () => {
    const [bare, image] = [await draw(scene([sphere()])), await draw(grounded([sphere()]))];
    const shadow = bare.where(([, , , alpha]) => alpha === 0).filter(([x, y]) => image.alpha(x, y) > 0);
    const peak = Math.max(...shadow.map(([x, y]) => image.alpha(x, y)));
    expect(peak).toBeGreaterThan(25);
    expect(peak).toBeLessThan(0.45 * 255);
    expect(new Set(shadow.map(([x, y]) => String(image.at(x, y).slice(0, 3))))).toEqual(new Set(["0,0,0"]));
    expect(shadow.filter((place) => place.includes(0) || place.includes(95))).toEqual([]);
    const model = bare.where(([, , , alpha]) => alpha === 255);
    expect(image.where(([, , , alpha]) => alpha === 255)).toEqual(model);
    expect(model.map(([x, y]) => image.at(x, y))).toEqual(model.map(([x, y]) => bare.at(x, y)));
  });

  it("darkens an opaque background by its alpha", async () => {
    const clear = await draw(grounded([sphere()]));
    const white = await draw(grounded([sphere()], { background: "white" }));
    const shadow = clear.where(([red, , , alpha]) => red === 0 && alpha > 0);
    expect(shadow.length).toBeGreaterThan(100);
    expect(shadow.map(([x, y]) => white.at(x, y)[0])).toEqual(shadow.map(([x, y]) => 255 - clear.alpha(x, y)));
  });
});

describe("the ground shadow", () => {
  it("lies under each part, and is fainter under a higher one", async () => {
    const objects = [box([0.5, 0.1, 0.5], [-0.7, 0.05, 0.5]), box([0.5, 0.1, 0.5], [0.7, 0.45, -0.5])];
    const camera = { type: "orthographic", position: [0, 5, 0], up: [0, 0, -1], height: 3 };
    const image = await picture(grounded(objects, { camera }));
    const [low, high, neither] = [image.alpha(35, 64), image.alpha(60, 32), image.alpha(35, 28)];
    expect(low).toBeGreaterThan(1.5 * high);
    expect(high).toBeGreaterThan(neither + 5);
  });

  it("has a dark, narrow seam where the model touches the ground, and none where it hovers", async () => {
    const objects = [box([0.5, 0.1, 0.5], [-0.5, 0.05, 0]), box([0.5, 0.1, 0.5], [0.5, 0.1, 0])];
    const camera = { type: "orthographic", position: [0, 5, 0], up: [0, 0, -1], height: 2 };
    const image = await picture(grounded(objects, { camera, width: 200, height: 200 }));
    const [touching, beyond, hovering] = [image.alpha(50, 125), image.alpha(50, 129), image.alpha(150, 125)];
    expect(touching).toBeGreaterThan(110);
    expect(beyond).toBeLessThan(touching / 2.5);
    expect(hovering).toBeLessThan(touching / 2.5);
  });

  it.each(["perspective", "orthographic"])("is absent from under the ground (%s)", async (type) => {
    const camera = { type, elevation: -40 };
    const [bare, image] = [
      await picture(scene([sphere()], { camera })),
      await picture(grounded([sphere()], { camera })),
    ];
    expect(alphas(image)).toEqual(alphas(bare));
  });

  it("does not count as something seen", async () => {
    const camera = { position: [0.7, 3, 0], target: [0.7, 0, 0], up: [0, 0, -1], fov: 4 };
    const image = await picture(grounded([box([1, 1, 1])], { camera }));
    expect(image.count()).toBeGreaterThan(0);
    expect(image.warnings.join()).toContain("Nothing is visible");
  });
});
