import { expect, it } from "vitest";
import { Random, seeds } from "../support/random.js";
import { describeEngines, expectReferencePicture } from "./engines.js";
import { canvas, patch, rectangle } from "./shapes.js";

/** Triangles that tile a square. Corners lie on eighths of a pixel, so that many edges pass through samples. */
function randomTiling(random: Random, size: number, cells: number): number[][][] {
  const step = size / cells;
  const place = (i: number) =>
    i % cells === 0 ? i * step : Math.round((i + random.between(-0.2, 0.2)) * step * 8) / 8;
  const line = Array.from({ length: cells + 1 }, (_, i) => i);
  const grid = line.map((y) => line.map((x) => [place(x), place(y)]));
  return line.slice(1).flatMap((y) =>
    line.slice(1).flatMap((x) => {
      const quad = [grid[y - 1][x - 1], grid[y][x - 1], grid[y][x], grid[y - 1][x]];
      const first = random.integer(0, 3);
      const half = (from: number) => [0, 1, 2].map((k) => quad[(from + k) % 4]);
      return [half(first), half(first + 2).reverse()];
    }),
  );
}

describeEngines("coverage", (draw) => {
  it.each([2, 2.5])("a 3×3 square at %d fills 9 pixels, not 16", async (start) => {
    const image = await draw(canvas(8, 8, [patch(rectangle(start, start, start + 3, start + 3))]));
    expect(image.count()).toBe(9);
    expect(image.bounds()).toEqual({ left: 2, top: 2, right: 5, bottom: 5 });
  });

  it.each(["as given", "reversed"])("a diagonal goes to the triangle on its right, wound %s", async (winding) => {
    const [topLeft, bottomLeft, bottomRight, topRight] = rectangle(0.5, 0.5, 5.5, 5.5);
    const half = (...corners: number[][]) =>
      draw(canvas(8, 8, [patch(winding === "reversed" ? corners.reverse() : corners)]));
    const right = await half(topLeft, bottomRight, topRight);
    const left = await half(topLeft, bottomLeft, bottomRight);
    expect([right.count(), left.count()]).toEqual([15, 10]);
    expect([right.alpha(2, 2), left.alpha(2, 2)]).toEqual([255, 0]);
  });

  // Each triangle is drawn alone, since one picture cannot show that a sample was covered twice.
  it.each(seeds(8))("shared edges leave no gap and cover no sample twice in tiling %i", async (seed) => {
    const [size, samples] = [seed % 4 < 2 ? 12 : 96, seed % 2 ? 1 : 4];
    const covered = new Array(size * size).fill(0);
    for (const corners of randomTiling(new Random(seed), size, 4)) {
      const { data } = await draw({ ...canvas(size, size, [patch(corners)]), samples });
      for (let i = 0; i < covered.length; i++) covered[i] += Math.round((data[4 * i + 3] * samples) / 255);
    }
    expect(new Set(covered)).toEqual(new Set([samples]));
  });

  it.each(seeds(4))("triangles of about a pixel leave no gap in tiling %i", async (seed) => {
    const positions = randomTiling(new Random(seed), 48, 48).flatMap((corners) =>
      corners.flatMap(([x, y]) => [x, -y, 0]),
    );
    const image = await draw({
      ...canvas(48, 48, [{ geometry: { type: "mesh", positions } }]),
      samples: 4 ** (seed - 1),
    });
    expect(image.count(([, , , alpha]) => alpha < 255)).toBe(0);
  });

  it("takes four samples at the documented positions", async () => {
    // Pixel (x, y) holds a speck around the point (x/8, y/8) of that pixel.
    const specks = Array.from({ length: 64 }, (_, i) => {
      const [x, y] = [(i % 8) * 1.125, Math.floor(i / 8) * 1.125];
      return patch(rectangle(x - 1 / 64, y - 1 / 64, x + 1 / 64, y + 1 / 64));
    });
    const image = await draw({ ...canvas(8, 8, specks), samples: 4 });
    expect(image.where().map(([x, y]) => `${x / 8} ${y / 8}: ${image.alpha(x, y)}`)).toEqual([
      "0.375 0.125: 64",
      "0.875 0.375: 64",
      "0.125 0.625: 64",
      "0.625 0.875: 64",
    ]);
  });

  it.each([
    [4, 4],
    [16, 8],
    [64, 16],
  ])("%i samples measure an upright edge in %i even steps", async (samples, steps) => {
    const bars = seeds(steps).map((step) => patch(rectangle(0, step - 1, step / steps, step)));
    const image = await draw({ ...canvas(1, steps, bars), samples });
    for (const step of seeds(steps)) {
      expect(Math.abs(image.alpha(0, step - 1) - (255 * step) / steps)).toBeLessThanOrEqual(0.5);
    }
  });

  it.each([16, 64])("%i samples cover a slanted triangle as the reference does", (samples) => {
    const corners = [
      [1.3, 2.1],
      [9.7, 38.2],
      [37.9, 11.4],
    ];
    return expectReferencePicture(draw, { ...canvas(40, 40, [patch(corners)]), samples });
  });

  for (const samples of [1, 4, 64]) {
    it.each([
      [1, 1],
      [33, 7],
      [16384, 2],
      [2, 16384],
    ])(`fills %i×%i up to its last pixel with ${samples} samples`, async (width, height) => {
      const all = patch(rectangle(0, 0, width, height), [1, 0, 0]);
      const last = patch(rectangle(width - 1, height - 1, width, height), [0, 1, 0], 1);
      const image = await draw({ ...canvas(width, height, [all, last]), samples });
      expect([image.width, image.height]).toEqual([width, height]);
      expect(image.at(width - 1, height - 1)).toEqual([0, 255, 0, 255]);
      expect(image.count((pixel) => String(pixel) === "255,0,0,255")).toBe(width * height - 1);
    });
  }
});
