/** The denoiser on made-up pixels: a known image, plus noise of a known variance. */
import { expect, test } from "vitest";
import { withCore } from "../../server/render/core.js";
import { Random } from "../support/random.js";

const SIDE = 64;
const SAMPLES = 64;
const GREY = { light: 0.5, albedo: 0.8, normal: [0, 0, 1], depth: 2, alpha: 1, shadow: 0 };

/** `surfaceAt` overrides keys of GREY. Gives the truth, and the tile before and after, as functions of x and y. */
function denoise(surfaceAt, { noise, channel = "light" }) {
  return withCore((core) => {
    core.setFilm(false, 0, 0, 0, 0);
    core.setTone(core.ToneMapping.None, 1, false);
    const view = core.makeView(core.makeGrid(SIDE, SIDE, 1), true, 1, 0, 9, 0, 0, 0, 1, 0, 0, 0, 1, 0);
    core.beginPathPicture(view, SAMPLES, true);
    const margin = core.pathTileMargin();
    const stride = core.pathTileSide() + 2 * margin;
    const window = new Float32Array(core.memory.buffer, core.clearPathWindow(), 16 * stride ** 2);
    const offset = (x, y) => 16 * ((y + margin) * stride + x + margin);
    const truth = (x, y) => {
      const { light, albedo, alpha, shadow } = { ...GREY, ...surfaceAt(x, y) };
      return channel === "light" ? light * albedo * alpha : shadow;
    };
    const random = new Random(1);
    for (const [x, y] of region()) {
      const { albedo, normal, depth, alpha, isExact, noise: ownNoise } = { ...GREY, noise, ...surfaceAt(x, y) };
      const value = truth(x, y) * (isExact ? 1 : 1 + ownNoise * Math.sqrt(3) * random.between(-1, 1));
      const variance = (ownNoise * truth(x, y)) ** 2;
      const [light, shadow] =
        channel === "light"
          ? [
              [value, variance],
              [0, 0],
            ]
          : [
              [0, 0],
              [value, variance],
            ];
      const premultiplied = (values) => values.map((each) => each * alpha);
      const radiance = [light[0], light[0], light[0], alpha];
      const guides = [...premultiplied([albedo, albedo, albedo]), light[1], ...premultiplied([...normal, depth])];
      window.set([...radiance, ...guides, ...shadow], offset(x, y));
    }
    const read = (pixels) => (x, y) => pixels[offset(x, y) + (channel === "light" ? 0 : 12)];
    const before = read(window.slice());
    core.resolvePathTile(0, 0);
    return { truth, before, after: read(window.slice()) };
  });
}

function region(keep = (_x, _y) => true) {
  return Array.from({ length: SIDE ** 2 }, (_, i) => [i % SIDE, Math.floor(i / SIDE)]).filter(([x, y]) => keep(x, y));
}

const mean = (f, pixels = region()) => pixels.reduce((sum, [x, y]) => sum + f(x, y), 0) / pixels.length;
const rmsError = (f, truth, pixels = region()) => Math.sqrt(mean((x, y) => (f(x, y) - truth(x, y)) ** 2, pixels));
const column = (at) => region((x) => x === at);

test.each([
  ["even light", () => ({}), "light"],
  ["a gradient", (x) => ({ light: 0.4 + x / 400 }), "light"],
  ["a tilted plane", (x, y) => ({ depth: 2 + 0.05 * x + 0.1 * y }), "light"],
  ["the floor's shadow", () => ({ alpha: 0, shadow: 0.4 }), "shadow"],
])("takes away four fifths of the noise on %s, and keeps the mean", async (_, surfaceAt, channel) => {
  const { truth, before, after } = await denoise(surfaceAt, { noise: 0.2, channel });
  expect(rmsError(after, truth)).toBeLessThan(rmsError(before, truth) / 5);
  expect(mean(after) / mean(before)).toBeCloseTo(1, 1.7);
});

test("keeps a texture whose squares are one pixel wide, and fainter than the noise", async () => {
  const { truth, before, after } = await denoise((x, y) => ({ albedo: (x + y) % 2 ? 0.5 : 0.6 }), { noise: 0.2 });
  const contrast = (f) => mean((x, y) => ((x + y) % 2 ? -1 : 1) * f(x, y));
  expect(contrast(after) / contrast(truth)).toBeCloseTo(1, 1);
  expect(rmsError(after, truth)).toBeLessThan(rmsError(before, truth) / 4);
});

test.each([
  ["a crease", { light: 0.6, normal: [1, 0, 0] }, 0.2],
  ["a step in depth", { light: 0.6, depth: 3 }, 0.2],
  ["a shadow, which no guide shows", { light: 0.1 }, 0.1],
])("keeps the edge of %s", async (_, right, noise) => {
  const { truth, after } = await denoise((x) => (x < 32 ? {} : right), { noise });
  const step = (f) => mean(f, column(32)) - mean(f, column(31));
  expect(step(after) / step(truth)).toBeGreaterThan(0.8);
});

test("neither darkens a silhouette nor spills over it", async () => {
  const { truth, after } = await denoise((x) => ({ alpha: x < 32 ? 1 : x === 32 ? 0.25 : 0 }), { noise: 0.2 });
  for (const x of [31, 32]) expect(mean(after, column(x)) / mean(truth, column(x))).toBeCloseTo(1, 1);
  expect(mean(after, column(33))).toBe(0);
});

test("fades out with the noise, and leaves an exact picture alone", async () => {
  const ripples = (x, y) => ({ light: 0.5 + 0.1 * Math.sin(x) * Math.sin(0.7 * y) });
  for (const noise of [0.05, 0.01, 0.001, 0]) {
    const { truth, after } = await denoise(ripples, { noise });
    expect(rmsError(after, truth)).toBeLessThan(1.2 * noise * mean(truth) + 1e-6);
  }
});

test("gives the same picture at any brightness", async () => {
  const [dim, bright] = [
    await denoise(() => ({ light: 2 ** -10 }), { noise: 0.2 }),
    await denoise(() => ({ light: 2 ** 20 }), { noise: 0.2 }),
  ];
  expect(rmsError((x, y) => bright.after(x, y) / 2 ** 30, dim.after)).toBeLessThan(1e-4 * mean(dim.truth));
});

test("dims a firefly, but not a glint that many samples saw", async () => {
  const spot = (noise) => (x, y) => (x === 32 && y === 32 ? { light: 5000, noise, isExact: true } : {});
  const near = region((x, y) => Math.max(Math.abs(x - 32), Math.abs(y - 32)) < 6);
  const firefly = await denoise(spot(1), { noise: 0.2 });
  expect(mean(firefly.after, near) / firefly.truth(0, 0)).toBeLessThan(1.1);
  const glint = await denoise(spot(0.01), { noise: 0.2 });
  expect(glint.after(32, 32) / glint.truth(32, 32)).toBeGreaterThan(0.9);
});
