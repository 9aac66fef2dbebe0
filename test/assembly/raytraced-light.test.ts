import { readFile } from "node:fs/promises";
import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { psnr } from "../../bench/measure.js";
import { photoFile, photoRequest } from "../../bench/scenes/photo.js";
import { premultiplied } from "../../bench/shadeline.js";
import { render } from "../../server/render/index.js";
import { grid, hdrFile } from "../support/hdr.js";
import { drawEdited, materialWith } from "./parts.js";
import { floor, unlit } from "./shapes.js";

const { PI, atan, atan2, sqrt, sin, cos, tan, abs, hypot } = Math;
const SIDE = 80;
const along = (pixel: number) => (pixel + 0.5) / 10 - 4;
const roof = (half, position, material) => ({ geometry: floor(half), material, transform: { position } });

/** Looks down on a floor from −4 to 4, at ten pixels a unit, from under any roof. */
function plan(material, objects, options = {}) {
  const camera = { type: "orthographic", position: [0, 0.5, 0], target: [0, 0, 0], up: [0, 0, -1], height: 8 };
  const all = [{ geometry: floor(100), material }, ...objects];
  return { engine: "raytrace", width: SIDE, transfer: "linear", lights: [], camera, objects: all, ...options };
}

describe("reflections on pbr surfaces", () => {
  const WHITE_METAL = { type: "pbr", color: [1, 1, 1], metallic: 1 };
  const leftHalf = roof(500, [-500, 1, 0], unlit());

  it("show an object in a metal's colour, in place of the light that it hides", async () => {
    const gold = { ...WHITE_METAL, color: [1, 0.8, 0.4], roughness: 0 };
    const lights = [{ type: "ambient", color: [0, 0, 1] }];
    const scene = plan(gold, [roof(1, [0, 1, 0], unlit([0.5, 1, 0]))], { lights });
    const [traced, cast] = [await drawEdited(scene), await drawEdited({ ...scene, bounces: 0 })];
    // The split-sum fit keeps 97% in the first bounce of a polished metal.
    expect(traced.at(40, 40).slice(0, 3)).toEqual([124, 198, 0].map((level) => expect.closeTo(level, -0.7)));
    expect(traced.at(5, 40)).toEqual(cast.at(5, 40));
    expect(cast.at(40, 40)).toEqual(cast.at(5, 40));
  });

  it("are 4% on a dielectric or a clear coat, seen head-on", async () => {
    const black = { type: "pbr", color: [0, 0, 0, 1] };
    for (const pbr of [{ roughness: 0 }, { roughness: 1, clearcoat: 1, clearcoatRoughness: 0 }]) {
      const picture = await drawEdited(plan(black, [leftHalf]), (parts) => {
        parts[0].material = materialWith(black, { metallic: 0, ...pbr });
      });
      expect(abs(picture.at(10, 40)[0] - 0.04 * 255)).toBeLessThan(1.5);
      expect(picture.at(70, 40)[0]).toBe(0);
    }
  });

  /** The share of GGX's reflections of a vertical ray at `x` that meet a roof over x < 0, at a height of 1. */
  function shareUnderLeftHalf(roughness: number, x: number): number {
    const directions = grid(64, 256, (i, j) => {
      const u = (j + 0.5) / 256;
      const angle = 2 * atan(roughness ** 2 * sqrt(u / (1 - u)));
      return [sin(angle) * cos((2 * PI * (i + 0.5)) / 64), abs(cos(angle))];
    }).flat();
    return directions.filter(([across, up]) => x + across / up < 0).length / directions.length;
  }

  it.each([0.2, 0.35, 0.5])("blur an edge as GGX does at a roughness of %f, with little noise", async (roughness) => {
    const picture = await drawEdited(plan({ ...WHITE_METAL, roughness }, [leftHalf]));
    for (const x of [20, 34, 38, 41, 45, 60]) {
      const expected = 255 * (1 - 0.55 * roughness) * shareUnderLeftHalf(roughness, along(x));
      const errors = Array.from({ length: SIDE }, (_, y) => picture.at(x, y)[0] - expected);
      expect(abs(errors.reduce((a, b) => a + b) / SIDE)).toBeLessThan(3);
      expect(hypot(...errors) / sqrt(SIDE)).toBeLessThan(10);
    }
  });
});

describe("the environment's shadows", () => {
  const [WHITE, BLACK] = [{ color: [1, 1, 1] }, { color: [0, 0, 0] }];
  const even = hdrFile(grid(16, 8, () => [0.75, 0.75, 0.75]));

  /** Gives the red of the pixel at (x, y). */
  async function under(sky: Uint8Array, scene: object, rotation = 0) {
    const json = JSON.stringify({ ...scene, environment: { file: "sky.hdr", rotation } });
    const { bytes } = await render({ scene: Buffer.from(json), files: [{ name: "sky.hdr", bytes: sky }], query: {} });
    const reds = await sharp(bytes).extractChannel(0).raw().toBuffer();
    return (x: number, y = 40) => reds[y * SIDE + x];
  }

  /** The form factor from a point to a parallel rectangle at a height of 1, with one corner over the point. */
  const corner = (a: number, b: number) =>
    ((a / hypot(1, a)) * atan2(b, hypot(1, a)) + (b / hypot(1, b)) * atan2(a, hypot(1, b))) / (2 * PI);
  const hidden = (x: number) => 2 * (corner(1.5 - x, 1.5) + corner(1.5 + x, 1.5));

  it.each([WHITE, { ...WHITE, type: "pbr", roughness: 1 }])(
    "follow the form factor, smoothly, on %j",
    async (white) => {
      const red = await under(even, plan(white, [roof(1.5, [0, 1, 0], BLACK)]));
      const errors = Array.from({ length: SIDE }, (_, x) => red(x) - 0.75 * 255 * (1 - hidden(along(x))));
      expect(Math.max(...errors.map(abs))).toBeLessThan(8);
      expect(Math.max(...errors.slice(1).map((error, x) => abs(error - errors[x])))).toBeLessThan(4);
    },
  );

  it("are seen in a mirror too", async () => {
    const mirror = roof(100, [0, 0.4, 0], { ...BLACK, reflectivity: 1, side: "front" });
    const ceiling = roof(100, [0, 2, 0], WHITE);
    // The mirror shows the ceiling's underside, from which it hides the whole sky.
    const [shadowed, open] = await Promise.all(
      [true, false].map((shadows) => under(even, plan(WHITE, [mirror, ceiling], { shadows }))),
    );
    expect(abs(open(40) - 0.75 * 255)).toBeLessThan(2);
    expect(shadowed(40)).toBeLessThan(10);
  });

  it("leave a white furnace white", async () => {
    const red = await under(even, plan(WHITE, [roof(1.5, [0, 1, 0], WHITE)]));
    for (let x = 0; x < SIDE; x++) expect(abs(red(x) - 0.75 * 255)).toBeLessThan(2);
  });

  it("are lighter under a surface that lets light through", async () => {
    const red = await under(even, plan(WHITE, [roof(1.5, [0, 1, 0], { ...BLACK, opacity: 0.5 })]));
    expect(abs(red(40) - 0.75 * 255 * (1 - hidden(0) / 2))).toBeLessThan(4);
  });

  it("fall opposite a small sun, turn with it, and go with `shadows`", async () => {
    // The sun is toward +x, 45° up.
    const sunny = hdrFile(grid(256, 128, (x, y) => (x === 192 && y === 32 ? [5000, 5000, 5000] : [0, 0, 0])));
    const scene = plan(WHITE, [roof(0.5, [0, 2, 0], BLACK)]);
    const offset = Math.round(20 * tan((PI * 32.5) / 128));
    const [red, turned] = [await under(sunny, scene), await under(sunny, scene, 180)];
    const lit = (await under(sunny, { ...scene, shadows: false }))(40 - offset);
    expect(lit).toBeGreaterThan(100);
    expect([red(40 - offset), red(40), red(40 + offset)]).toEqual([0, lit, lit]);
    expect([turned(40 - offset), turned(40), turned(40 + offset)]).toEqual([lit, lit, 0]);
  });
});

it.each(["sunlit", "metals"])("draws %s within 30 dB of Cycles", async (name) => {
  const { bytes } = await render(await photoRequest(name, { engine: "raytrace" }));
  const reference = await readFile(photoFile(name, "cycles.png"));
  expect(psnr(await premultiplied(bytes), await premultiplied(reference))).toBeGreaterThan(30);
});
