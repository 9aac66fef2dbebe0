import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { picture } from "../support/picture.js";
import { loadProbe } from "./probe.js";

/** The textbook puts scan lines on whole numbers; here they pass through pixel centres. */
const subpixels = (coordinate) => 256 * coordinate + 128;

describe("an edge", () => {
  let edge: Record<string, (...values: number[]) => number>;

  beforeAll(async () => {
    edge = await loadProbe("edges");
  });

  const start = ([x0, y0, i0], [x1, y1, i1]) =>
    edge.start(subpixels(x0), subpixels(y0), i0, subpixels(x1), subpixels(y1), i1);
  const [top, left, bottom] = [
    [20, 10, 0.9],
    [1, 20, 0.2],
    [20, 30, 0.3],
  ];

  test.each([
    [top, left, -0.07],
    [top, bottom, -0.03],
    [left, bottom, 0.01],
  ])("from %j to %j steps by %d", (from, to, step) => {
    start(from, to);
    expect(edge.step()).toBeCloseTo(step, 6);
  });

  test.each([
    [left, 10.5, 0.55],
    [bottom, 20, 0.75],
  ])("toward %j meets scan line 15 at x = %d with %d", (to, x, intensity) => {
    start(top, to);
    edge.advance(5);
    expect(edge.x()).toBe(subpixels(x));
    expect(edge.value()).toBeCloseTo(intensity, 6);
  });

  test("is the exact crossing rounded up, however long", () => {
    const across = fc.integer({ min: -4e6, max: 4e6 });
    const property = fc.property(
      across,
      fc.nat(1e5),
      across,
      fc.integer({ min: 256, max: 4e6 }),
      fc.nat(),
      (x0, y0, x1, dy, pick) => {
        const steps = pick % Math.floor(dy / 256);
        const y = subpixels(Math.ceil((y0 - 128) / 256) + steps);
        edge.start(x0, y0, 1, x1, y0 + dy, 0);
        edge.advance(steps);
        expect(edge.x()).toBe(x0 + Math.ceil(((x1 - x0) * (y - y0)) / dy) + 0);
        expect(edge.value()).toBeCloseTo(1 - (y - y0) / dy, 6);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

test("the textbook's span on scan line 15 runs from 0.55 to 0.75", async () => {
  const corners = [
    [20, 10, 0.9],
    [1, 20, 0.2],
    [20, 30, 0.3],
  ];
  const geometry = {
    type: "mesh",
    positions: corners.flatMap(([x, y]) => [x - 15.5, 15.5 - y, 0]),
    colors: corners.flatMap(([, , i]) => [i, i, i]),
  };
  const drawn = await picture({
    width: 32,
    samples: 1,
    engine: "scanline",
    shading: "gouraud",
    transfer: "linear",
    camera: { type: "orthographic", height: 32, position: [0, 0, 5] },
    lights: [{ type: "ambient" }],
    objects: [{ geometry, material: { color: [1, 1, 1] } }],
  });
  for (let x = 0; x < 32; x++) {
    const [red, , , alpha] = drawn.at(x, 15);
    expect(alpha).toBe(x > 10.5 && x < 20 ? 255 : 0);
    if (alpha) expect(Math.abs(red - 255 * (0.55 + (0.2 * (x - 10.5)) / 9.5))).toBeLessThan(0.6);
  }
});
