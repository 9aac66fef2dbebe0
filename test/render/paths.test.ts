/** What surrounds the path tracer: its options, the film, what is drawn over it, sharing and progress. */
import { describe, expect, test } from "vitest";
import { usefulThreadCount } from "../../server/render/bands.js";
import { coreUsage } from "../../server/render/core.js";
import { render } from "../../server/render/index.js";
import { readRequest } from "../../server/request/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { parseScene } from "../../server/scene/parse.js";
import { picture } from "../support/picture.js";
import { drawInTurns } from "./in-turns.js";

const TORUS = { engine: "pathtrace", width: 32, samples: 4, objects: [{ geometry: { type: "torus" } }] };
const toRequest = (options) => ({ body: Buffer.from(JSON.stringify({ ...TORUS, ...options })) });
const FRONT = { type: "orthographic", position: [0, 0, 5], target: [0, 0, 0], height: 4 };
const box = (material) => ({ geometry: { type: "box" }, material });

describe("options", () => {
  const parse = (options) => parseScene(options, DEFAULT_LIMITS);

  test("default by the engine", () => {
    expect(parse({ engine: "pathtrace" })).toMatchObject({ samples: 64, bounces: 16, denoise: true });
    expect(parse({ engine: "raytrace" })).toMatchObject({ samples: 4, bounces: 4 });
  });

  test("take powers of two as samples, in this engine alone", () => {
    expect(parse({ engine: "pathtrace", samples: 4096 }).samples).toBe(4096);
    for (const samples of [0, 48, 8192]) expect(() => parse({ engine: "pathtrace", samples })).toThrow("samples");
    expect(() => parse({ engine: "raytrace", samples: 128 })).toThrow('Only the engine "pathtrace"');
  });

  test.each([
    [{ ambientOcclusion: true }, "ambientOcclusion"],
    [{ shadows: false }, "shadows"],
    [{ shading: "gouraud" }, "shading"],
    [{ engine: "tiled", denoise: true }, "denoise"],
  ])("warn of %j", async (options, key) => {
    expect((await picture({ ...TORUS, ...options })).warnings).toEqual([
      expect.stringContaining(`"${key}" does nothing`),
    ]);
  });

  test("leave the unlit views to the ray tracer", async () => {
    for (const shading of ["normals", "depth", "wireframe"]) {
      const expected = await picture({ ...TORUS, shading, engine: "raytrace", samples: 16 });
      expect((await picture({ ...TORUS, shading, samples: 32 })).data).toEqual(expected.data);
    }
  });
});

describe("the film", () => {
  const glowing = { color: "black", specular: "black", emissive: [0.9, 0.5, 0.1] };

  test.each([
    [glowing, {}],
    [glowing, { transfer: "linear", exposure: 0.5 }],
    [glowing, { toneMapping: "aces", exposure: 4, background: "#20408080" }],
    [{ type: "unlit", color: "#f0c060" }, { lights: undefined }],
    [{ type: "unlit", color: "#f0c060" }, { toneMapping: "aces" }],
  ])("shows %j as the rasterizer does, with %j", async (material, options) => {
    const scene = { ...TORUS, camera: FRONT, lights: [], objects: [box(material)], ...options };
    const [traced, rasterized] = [await picture(scene), await picture({ ...scene, engine: "tiled" })];
    for (const at of [16, 1]) {
      for (const [k, level] of traced.at(at, at).entries())
        expect(Math.abs(level - rasterized.at(at, at)[k])).toBeLessThanOrEqual(1);
    }
  });

  test("carries the floor's shadow in alpha", async () => {
    const shadowed = async (groundShadow) =>
      (await picture({ ...TORUS, groundShadow })).count(([r, g, b, a]) => r + g + b === 0 && a > 0);
    expect(await shadowed(true)).toBeGreaterThan(20 + (await shadowed(false)));
  });

  test("shows no seam between tiles, nor where the ring wraps", async () => {
    const wall = { geometry: { type: "box" }, transform: { scale: [9, 9, 1] } };
    const scene = { ...TORUS, width: 140, height: 400, environment: "soft", groundShadow: false, objects: [wall] };
    const image = await picture({ ...scene, camera: FRONT });
    const meanStep = (length, step) =>
      Array.from({ length }, (_, i) => Math.abs(step(i))).reduce((a, b) => a + b) / length;
    const down = (y) => meanStep(140, (x) => image.at(x, y)[0] - image.at(x, y - 1)[0]);
    const across = (x) => meanStep(400, (y) => image.at(x, y)[0] - image.at(x - 1, y)[0]);
    expect(image.count(([, , , a]) => a < 255)).toBe(0);
    for (const y of [128, 256, 384]) expect(down(y)).toBeLessThan(2 * down(y - 40) + 0.2);
    expect(across(128)).toBeLessThan(2 * across(64) + 0.2);
  });

  test("keeps floats for only a few rows of a tall picture", async () => {
    const usedBy = async (height) => {
      coreUsage.usedBytes = 0;
      await render(toRequest({ width: 256, height, samples: 1, denoise: false, groundShadow: false }));
      return coreUsage.usedBytes;
    };
    expect((await usedBy(4352)) - (await usedBy(256))).toBeLessThan(8 * 256 * 4096);
  });
});

describe("over the picture", () => {
  test("lines show, except behind a surface", async () => {
    const cube = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n";
    const lines = "v -2 .56 1\nv 2 .56 1\nv -2 -.56 -1\nv 2 -.56 -1\nl 5 6\nl 7 8\n";
    const options = { engine: "pathtrace", width: 32, samples: 4, camera: FRONT, lights: [], upAxis: "y" };
    const image = await picture(Buffer.from(cube + lines), options);
    expect([image.alpha(3, 11), image.alpha(3, 20), image.alpha(3, 16)]).toEqual([255, 255, 0]);
    expect(image.at(16, 11)).toEqual(image.at(3, 11));
    expect(image.at(16, 11)[0]).toBeGreaterThan(50);
    expect(image.at(16, 20)).toEqual([0, 0, 0, 255]);
  });

  test("points alone make a picture", async () => {
    const image = await picture(Buffer.from("v 0 0 0\nv 1 0 0\nv 0 1 1\np 1 2 3\n"), {
      engine: "pathtrace",
      width: 32,
    });
    expect([image.count() > 2, image.warnings]).toEqual([true, []]);
  });

  test("overlays are those of the rasterizer", async () => {
    const scene = {
      ...TORUS,
      width: 64,
      overlay: ["edges"],
      groundShadow: false,
      objects: [box({ type: "unlit", color: "white" })],
    };
    const isLine = ([r, , , a]) => r < 128 && a === 255;
    const [traced, rasterized] = [await picture(scene), await picture({ ...scene, engine: "tiled" })];
    expect(rasterized.count(isLine)).toBeGreaterThan(10);
    expect(traced.count(isLine) / rasterized.count(isLine)).toBeCloseTo(1, 0.5);
  });
});

describe("sharing", () => {
  test.each([
    { width: 131, height: 301, samples: 2, overlay: ["outline"] },
    { width: 35, views: ["front", "top", "iso"], background: "teal" },
    { turntable: { frames: 4 } },
  ])("gives the bytes of one thread, for %j", async (options) => {
    const request = toRequest(options);
    const { bytes } = await drawInTurns(request, ...[0, 1].map((turn) => (band) => band % 3 === turn));
    expect(Buffer.from(bytes).equals((await render(request)).bytes)).toBe(true);
  });

  test.each([
    [{ width: 64 }, 1],
    [{ width: 256 }, 16],
    [{ width: 256, turntable: { frames: 3 } }, 3],
    [{ width: 4097 }, 1],
  ])("%j is worth %i threads", async (options, threads) => {
    const request = toRequest({ samples: 64, ...options });
    expect(usefulThreadCount((await readRequest(request, DEFAULT_LIMITS)).scene, request)).toBe(threads);
  });
});

test.each([{ width: 128 }, { turntable: { frames: 3 } }, { engine: "raytrace", width: 128 }])(
  "progress rises in steps to 1, for %j",
  async (options) => {
    const seen = [];
    await render(toRequest(options), DEFAULT_LIMITS, (fraction) => seen.push(fraction));
    expect(seen).toEqual(seen.toSorted((a, b) => a - b));
    expect([new Set(seen).size > 2, seen.at(-1)]).toEqual([true, 1]);
  },
);
