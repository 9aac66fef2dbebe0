import { describe, expect, it } from "vitest";
import type { Pixels } from "../support/pixels.js";
import { Random, seeds } from "../support/random.js";
import { describeEngines, drawWith } from "./engines.js";
import { canvas, cube, floor, globe, patch, polygon, rectangle, square, unlit } from "./shapes.js";

const WHITE = { color: [1, 1, 1] };
const radians = (degrees: number) => (degrees * Math.PI) / 180;
const sun = (...direction: number[]) => ({ type: "directional", direction });
const trace = drawWith("raytrace");

/** Looks down on the floor from −4 to 4, at ten pixels a unit. What is higher than `from` is behind the camera. */
function plan(objects: object[], lights: object[], from = 0.5) {
  const camera = { type: "orthographic", position: [0, from, 0], target: [0, 0, 0], up: [0, 0, -1], height: 8 };
  return { width: 80, height: 80, samples: 1, transfer: "linear", shadows: true, camera, lights, objects };
}

const ground = (half = 10, material: object = WHITE) => ({ geometry: floor(half), material });
const roof = (half: number, position: number[], material = {}) => ({
  geometry: floor(half),
  material,
  transform: { position },
});
const along = (pixel: number) => (pixel + 0.5) / 10 - 4;
const red = (image: Pixels, x = 40, y = 40) => image.at(x, y)[0];
const levels = (image: Pixels) => [...new Set(image.where().map(([x, y]) => red(image, x, y)))].sort((a, b) => a - b);

/** The box round the pixels whose red passes `test`, if they fill it. */
function solidBox(image: Pixels, test: (level: number) => boolean): number[] {
  const found = image.where(([level]) => test(level));
  const [[left, top], [right, bottom]] = [found[0], found[found.length - 1].map((last) => last + 1)];
  expect(found).toHaveLength((right - left) * (bottom - top));
  return [left, top, right, bottom];
}

function expectRow(image: Pixels, level: (x: number, z: number) => number): void {
  const errors = seeds(80).map((i) => Math.abs(red(image, i - 1) - 255 * level(along(i - 1), along(40))));
  expect(Math.max(...errors)).toBeLessThanOrEqual(0.6);
}

describeEngines("shadows", (draw) => {
  it.each(["flat", "gouraud", "phong", "fast-phong"])("fall where the sun projects them, under %s", async (shading) => {
    const image = await draw(plan([ground(), roof(1, [0, 2, 0])], [sun(1, -2, 0.5)]), { shading });
    expect(solidBox(image, (level) => level === 0)).toEqual([40, 35, 60, 55]);
  });

  it("spread from a lamp, and are not cast by what is beyond it or holds it", async () => {
    const objects = [ground(), roof(1, [0, 2, 0]), roof(9, [0, 4, 0]), roof(9, [0, 5, 0])];
    const image = await draw(plan(objects, [{ type: "point", position: [1, 4, 0] }]));
    expect(solidBox(image, (level) => level === 0)).toEqual([10, 20, 50, 60]);
  });

  it("are cast by culled back faces", async () => {
    const image = await draw(plan([ground(), roof(1, [0, 2, 0], { side: "front" })], [sun(0, -1, 0)]));
    expect(solidBox(image, (level) => level === 0)).toEqual([30, 30, 50, 50]);
  });

  it("keep their edges on a floor 10,000 times the size of what casts them", async () => {
    const image = await draw(plan([ground(1e4), roof(1, [0, 2, 0])], [sun(1, -2, 0.5)]));
    expect(solidBox(image, (level) => level === 0)).toEqual([40, 35, 60, 55]);
  });

  it("are dimmed once by each clear surface, even through its edges and corners", async () => {
    // Every sample lies exactly under a corner of this mesh.
    const corner = (x: number, y: number) => [x + 0.5, -y - 0.5, 0];
    const positions = seeds(100).flatMap((i) => {
      const [x, y] = [((i - 1) % 10) - 1, Math.floor((i - 1) / 10) - 1];
      return [0, 1, 3, 0, 3, 2].flatMap((k) => corner(x + (k & 1), y + (k >> 1)));
    });
    const pane = (z: number, transmission: number) => ({
      geometry: { type: "mesh", positions },
      material: { transmission },
      transform: { position: [0, 0, z] },
    });
    const wall = { ...patch(rectangle(-4, -4, 12, 12)), material: WHITE };
    const objects = [wall, pane(11, 0.5), pane(12, 0.8)];
    const image = await draw({ ...canvas(8, 8, []), objects, lights: [sun(0, 0, -1)], shadows: true });
    expect(levels(image)).toEqual([102]);
  });

  describe.each([1e-6, 1, 1e7])("at scale %d", (scale) => {
    const scaled = (...vector: number[]) => vector.map((x) => x * scale);
    const transform = { scale, rotation: [17, 31, 8] };
    const view = { width: 96, height: 96, transfer: "linear", shadows: true };

    it.each([
      ["a box", cube()],
      ["a fine sphere", globe(100, 50)],
      ["a coarse smooth sphere", { ...globe(10, 6), creaseAngle: 80 }],
      ["a huge tilted floor", floor(1e4)],
    ])("%s does not shadow itself", async (_, geometry) => {
      const lights = [sun(-1, -0.6, -0.2), { type: "point", position: scaled(-4, 5, 1), intensity: 0.5 }];
      const scene = { ...view, samples: 1, camera: { position: scaled(1, 3, 5) }, lights };
      const objects = [{ geometry, transform }];
      const [shadowed, plain] = [await draw({ ...scene, objects }), await draw({ ...scene, objects, shadows: false })];
      expect(levels(plain).length).toBeGreaterThan(10);
      expect(plain.where().filter(([x, y]) => red(plain, x, y) - red(shadowed, x, y) > 2)).toEqual([]);
    });

    it.each([
      ["box", cube()],
      ["smooth sphere", { ...globe(10, 6), creaseAngle: 80 }],
    ])("no light gets into a closed %s", async (_, geometry) => {
      const random = new Random(7);
      const lights = seeds(6).map(() => sun(...random.triple(-1, 1)));
      const camera = { position: scaled(0.1, 0.2, 0.3), target: scaled(1, 1, -1), fov: 130 };
      const image = await draw({ ...view, camera, lights, objects: [{ geometry, transform }] });
      expect(image.count((pixel) => String(pixel) !== "0,0,0,255")).toBe(0);
    });
  });

  it("from an area light fade with the share of it that is hidden", async () => {
    const light = { type: "area", position: [0, 4, 0], u: [4, 0, 0], v: [0, 0, 2], samples: 16 };
    const image = await draw(plan([ground(), roof(10, [10, 2, 0])], [light]));
    const points = [-1.5, -0.5, 0.5, 1.5].flatMap((u) => [-0.75, -0.25, 0.25, 0.75].map((v) => [u, v]));
    // The roof's edge is half way up, so a point of the light is hidden when the ray's middle has x > 0.
    expectRow(image, (x, z) =>
      points.reduce((sum, [u, v]) => sum + (x + u > 0 ? 0 : 4 / Math.hypot(x - u, 4, z - v) / 16), 0),
    );
  });
});

describeEngines("lamps", (draw) => {
  it.each([0, 0.4, 1])("a spot with penumbra %d fades from its cone's edge inward", async (penumbra) => {
    const light = { type: "spot", position: [0, 4, 0], direction: [0, -3, 0], angle: 35, penumbra };
    expectRow(await draw({ ...plan([ground()], [light]), shadows: false }), (x, z) => {
      const angle = Math.atan2(Math.hypot(x, z), 4);
      const t = Math.min(Math.max((radians(35) - angle) / (radians(35) * penumbra), 0), 1);
      return t * t * (3 - 2 * t) * Math.cos(angle);
    });
  });

  it.each([1, 2, 3, 7, 30])("an area light of %i samples is centred, and as bright as a point", async (samples) => {
    const light = { type: "area", position: [0, 5, 0], u: [0.5, 0, 0], v: [0, 0, 0.5], samples };
    const image = await draw(plan([ground()], [light]));
    const errors = image.where().map(([x, y]) => red(image, x, y) - (255 * 5) / Math.hypot(along(x), 5, along(y)));
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1);
  });
});

describe("the ray tracer", () => {
  const BLACK = { color: [0, 0, 0] };
  const tile = (half: number, position: number[]) => roof(half, position, unlit());

  it("shows a mirror image where the law of reflection puts it", async () => {
    // The mirror is the plane y = x, which sends rays that come down toward −x.
    const mirror = { ...ground(10, { ...BLACK, reflectivity: 0.6 }), transform: { rotation: [0, 0, 45] } };
    const card = { geometry: polygon([-6, 1, -1], [-6, 3, -1], [-6, 3, 2], [-6, 1, 2]), material: unlit() };
    const scene = plan([mirror, card], [], 20);
    expect(solidBox(await trace(scene), (level) => level === 153)).toEqual([50, 30, 70, 60]);
    expect(levels(await trace({ ...scene, bounces: 0 }))).toEqual([0]);
  });

  for (const side of ["double", "front"]) {
    it.each([1, 1.5, 2.4])(`shifts a ray in a ${side}-sided slab of index %d as Snell's law does`, async (ior) => {
      const slab = {
        geometry: cube(),
        material: { transmission: 1, ior, side },
        transform: { scale: [12, 1.5, 12], rotation: [0, 0, 40] },
      };
      const inside = Math.asin(Math.sin(radians(40)) / ior);
      const shift = Math.round((10 * 3 * Math.sin(radians(40) - inside)) / Math.cos(inside));
      const image = await trace(plan([slab, tile(1, [0, -20, 0])], [], 20));
      expect(solidBox(image, (level) => level === 255)).toEqual([30 - shift, 30, 50 - shift, 50]);
    });

    // The critical angle is 45° at an index of √2.
    it.each([
      [1.4, 0],
      [1.43, 204],
    ])(`turns light in a ${side}-sided prism of index %d to level %i`, async (ior, level) => {
      const material = { ...BLACK, transmission: Math.cbrt(0.8), ior, side };
      const faces = [
        polygon([-2, 2, 2], [2, 2, 2], [2, 2, -2], [-2, 2, -2]),
        polygon([-2, -2, 2], [-2, 2, 2], [-2, 2, -2], [-2, -2, -2]),
        polygon([2, 2, 2], [-2, -2, 2], [-2, -2, -2], [2, 2, -2]),
      ];
      const card = { geometry: polygon([-6, -2, -2], [-6, 2, -2], [-6, 2, 2], [-6, -2, 2]), material: unlit() };
      const image = await trace(plan([...faces.map((geometry) => ({ geometry, material })), card], [], 20));
      expect(red(image)).toBe(level);
    });
  }

  it("scales a surface's own light by 1 − transmission, and adds the background that its rays see", async () => {
    const pane = ground(10, { ...BLACK, emissive: [1, 0, 0], transmission: 0.6, reflectivity: 0.2 });
    const scene = { ...plan([pane], []), background: [0, 1, 0] };
    expect((await trace(scene)).at(40, 40)).toEqual([102, 204, 0, 255]);
    expect((await trace({ ...scene, bounces: 0 })).at(40, 40)).toEqual([102, 0, 0, 255]);
  });

  it.each([0, 1, 4, 32])("sums a geometric series between facing mirrors, to %i bounces", async (bounces) => {
    const material = { ...BLACK, emissive: [0.08, 0, 0], reflectivity: 0.9 };
    const image = await trace({ ...plan([ground(10, material), roof(10, [0, 1, 0], material)], []), bounces });
    expect(levels(image)).toEqual([Math.round(204 * (1 - 0.9 ** (bounces + 1)))]);
  });

  const nested = (material: object) => ({
    ...plan([], []),
    width: 16,
    height: 16,
    bounces: 32,
    background: [0.4, 0.4, 0.4],
    objects: seeds(12).map((size) => ({ geometry: cube(), material, transform: { scale: size, rotation: [9, 7, 0] } })),
  });

  it("finishes where every surface doubles the light, to 32 bounces", async () => {
    const scene = nested({ reflectivity: 1, transmission: 1 });
    expect(red(await trace({ ...scene, objects: scene.objects.slice(0, 3) }), 8, 8)).toBe(255);
  });

  it("loses no light where it stops following every branch", async () => {
    // Each surface glows with just what it absorbs, so the light is 0.4 everywhere.
    const image = await trace(nested({ ...BLACK, emissive: [0.2, 0, 0], reflectivity: 0.25, transmission: 0.5 }));
    expect(Math.max(...levels(image).map((level) => Math.abs(level - 102)))).toBeLessThanOrEqual(1);
  });

  it.each(seeds(4))("lets no ray out of closed mirrored solid %i", async (seed) => {
    const random = new Random(seed);
    const geometry = [cube(), globe(7, 5), globe(120, 60), { ...globe(9, 6), creaseAngle: 80 }][seed - 1];
    const objects = [{ geometry, material: { ...BLACK, reflectivity: 1 }, transform: { rotation: [20, 30, 40] } }];
    const camera = { position: random.triple(-0.4, 0.4), target: random.triple(-2, 2), fov: 120 };
    const image = await trace({ width: 96, height: 96, bounces: 8, background: "white", lights: [], camera, objects });
    expect(levels(image)).toEqual([0]);
  });

  it("shows the first of many triangles that coincide", async () => {
    const positions = seeds(3000).flatMap(() => [-9, -9, 0, 30, -9, 0, -9, 30, 0]);
    const first = { geometry: square(20), material: unlit([0.2, 0, 0]) };
    const objects = [first, { geometry: { type: "mesh", positions }, material: unlit() }];
    expect(levels(await trace({ ...canvas(8, 8, []), objects }))).toEqual([51]);
  });

  it("finds every triangle where their sizes halve again and again", async () => {
    const rings = seeds(60).map((i) => patch(rectangle(0, 0, 2 ** (7 - i), 2 ** (7 - i)), [i / 255, 0, 0], i / 10));
    const image = await trace({ ...canvas(64, 64, rings), samples: 1 });
    expect([40, 20, 10, 5, 2, 1, 0].map((x) => red(image, x, 0))).toEqual([1, 2, 3, 4, 5, 6, 7]);
  });
});
