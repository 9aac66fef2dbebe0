import { describe, expect, it } from "vitest";
import { type Picture, picture } from "../support/picture.js";

const box = (size, position = [0, 0, 0]) => ({ geometry: { type: "box", size }, transform: { position } });
const ball = (radius, position = [0, 0, 0]) => ({ geometry: { type: "sphere", radius }, transform: { position } });
const grey = (level) => [level, level, level];
const FRONT = { type: "orthographic", position: [0, 0, 5], height: 2 };

const SHAPES = {
  ball: [ball(1)],
  cube: [box([1, 1, 1])],
  ring: [{ geometry: { type: "torus" } }],
  plate: [box([2, 0.05, 1.2])],
  bracket: [box([2, 0.2, 1]), box([0.2, 1, 1], [-0.9, 0.6, 0]), box([0.4, 0.3, 0.4], [0.4, 0.25, 0])],
  figure: [
    ball(0.25, [0, 1.7, 0]),
    box([0.6, 0.7, 0.3], [0, 1.1, 0]),
    box([1.6, 0.15, 0.15], [0, 1.35, 0]),
    ...[-0.2, 0.2].map((x) => box([0.18, 0.8, 0.18], [x, 0.4, 0])),
  ],
};
const FINISHES = {
  "matte phong": { type: "phong" },
  "glossy phong": { type: "phong", specular: grey(0.5), shininess: 64 },
  "rough pbr": { type: "pbr", metallic: 0, roughness: 0.9 },
  "glossy pbr": { type: "pbr", metallic: 0, roughness: 0.15 },
};

const NEIGHBOURS = [-1, 1].flatMap((step) => [
  [step, 0],
  [0, step],
]);

/** The share of the model's outermost whole pixels that differ from the page by 14 levels or more. */
function rimContrast(image: Picture, page: number): number {
  const rim = image
    .where(([, , , alpha]) => alpha === 255)
    .filter(([x, y]) => NEIGHBOURS.some(([dx, dy]) => image.alpha(x + dx, y + dy) < 255));
  return rim.filter(([x, y]) => Math.abs(image.at(x, y)[1] - page) >= 14).length / rim.length;
}

describe.each([
  ["white", 1, 255],
  ["black", 0, 18],
  ["nearly black", 0.02, 18],
])("a %s model stands out from a page of its own tone", (_, albedo, page) => {
  it.each(Object.entries(FINISHES))("in %s", async (_, finish) => {
    for (const [name, objects] of Object.entries(SHAPES)) {
      const material = { ...finish, color: grey(albedo) };
      const image = await picture({ width: 128, groundShadow: false, material, objects });
      expect(rimContrast(image, page), name).toBeGreaterThanOrEqual(0.85);
    }
  });

  it.each([{ azimuth: 0, elevation: 0 }, { elevation: 60 }, { elevation: 90 }])("from %o", async (camera) => {
    const material = { color: grey(albedo) };
    const image = await picture({ width: 96, groundShadow: false, material, objects: SHAPES.bracket, camera });
    expect(rimContrast(image, page)).toBeGreaterThanOrEqual(0.85);
  });

  it("by light and not by a line: a flat face keeps its tone up to its edge", async () => {
    const image = await picture({ width: 64, camera: FRONT, material: { color: grey(albedo) }, objects: SHAPES.cube });
    expect(Math.abs(image.at(32, 16)[1] - image.at(32, 20)[1])).toBeLessThanOrEqual(3);
  });
});

describe("the studio", () => {
  const face = (material, options = {}) =>
    picture({ width: 64, camera: FRONT, material, objects: [box([1.9, 1.9, 0.1])], ...options });

  it("lights a flat face a little more on the key light's side, with no step", async () => {
    const image = await face({ color: grey(0.4) });
    const diagonal = Array.from({ length: 56 }, (_, i) => image.at(4 + i, 4 + i)[1]);
    const steps = diagonal.slice(1).map((level, i) => diagonal[i] - level);
    expect(diagonal[0] - diagonal[55]).toBeGreaterThan(15);
    expect(diagonal[0] - diagonal[55]).toBeLessThan(50);
    expect(new Set(steps)).toEqual(new Set([0, 1]));
  });

  it.each([[[0.6, 0.05, 0.05]], [[0.1, 0.4, 0.1]], [[0.05, 0.1, 0.5]], [[0.9, 0.8, 0.6]]])(
    "keeps the ratios of the colour %o",
    async (color) => {
      const pixel = (await face({ color }, { toneMapping: "none", transfer: "linear" })).at(32, 32);
      const light = Math.max(...pixel.slice(0, 3)) / Math.max(...color);
      for (const c of [0, 1, 2]) expect(Math.abs(pixel[c] - light * color[c])).toBeLessThan(1.5);
    },
  );

  it("leaves emitted light as it is", async () => {
    const options = { toneMapping: "none", transfer: "linear" };
    const dark = await face({ color: grey(0.3) }, options);
    const glowing = await face({ color: grey(0.3), emissive: grey(0.4) }, options);
    for (const at of [4, 59]) expect(Math.abs(glowing.at(at, at)[0] - dark.at(at, at)[0] - 102)).toBeLessThan(1.5);
  });

  it("gives no rim light once it is dimmed to nothing, nor beside the caller's lights", async () => {
    for (const options of [{ environment: { intensity: 0 } }, { environment: "studio", lights: [] }])
      expect((await face({ color: grey(0) }, options)).at(32, 32)).toEqual([0, 0, 0, 255]);
  });
});

describe("the key light's soft shadow", () => {
  /** What occlusion leaves of the light on a wall, round a boss that stands out of its middle. */
  async function lightRoundBoss(options = {}) {
    const objects = [box([2, 2, 0.1], [0, 0, -0.05]), box([0.4, 0.4, 0.3], [0, 0, 0.15])];
    const scene = { width: 100, camera: FRONT, material: { color: grey(0.5) }, objects, ...options };
    const linear = { toneMapping: "none", transfer: "linear" };
    const [on, off] = [await picture(scene, linear), await picture(scene, { ...linear, ambientOcclusion: false })];
    return (at) => on.at(at, at)[1] / off.at(at, at)[1];
  }

  it("falls away from the light, and fades", async () => {
    const light = await lightRoundBoss();
    expect(light(35)).toBeGreaterThan(0.9);
    expect(light(64)).toBeLessThan(0.7);
    expect(light(90)).toBe(1);
    for (let at = 62; at < 90; at++) expect(Math.abs(light(at + 1) - light(at))).toBeLessThan(0.12);
  });

  it("turns with the environment", async () => {
    const light = await lightRoundBoss({ environment: { rotation: 88 } });
    expect(light(64)).toBeGreaterThan(0.85);
  });

  it("is left to rays when they are cast", async () => {
    const light = await lightRoundBoss({ shadows: true });
    expect(light(64)).toBeGreaterThan(0.9);
  });

  it.each([0, 25, 50, 75])("does not fall on a convex model, from an elevation of %i°", async (elevation) => {
    for (const objects of [SHAPES.ball, SHAPES.cube]) {
      const scene = { width: 96, camera: { elevation }, material: { color: grey(0.5) }, objects };
      const [on, off] = [await picture(scene), await picture(scene, { ambientOcclusion: false })];
      expect(Math.max(...off.data.map((level, i) => Math.abs(level - on.data[i])))).toBeLessThanOrEqual(5);
    }
  });
});
