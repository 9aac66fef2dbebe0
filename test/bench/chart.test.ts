import { expect, it } from "vitest";
import { chart } from "../../bench/chart.js";

it("draws bars in proportion, under one heading for each peer", () => {
  const svg = chart([
    { name: "a < b", peer: "first", speed: 4 },
    { name: "c", peer: "first", speed: 1 },
    { name: "d", peer: "second", speed: 0.5 },
  ]);
  const widths = [...svg.matchAll(/<rect[^>]* width="(\d+)"/g)].map(([, width]) => Number(width));
  for (const [k, share] of [1, 1 / 4, 1 / 8].entries()) expect(widths[k] / widths[0]).toBeCloseTo(share);
  expect(svg.match(/Against \w+/g)).toEqual(["Against first", "Against second"]);
  expect(svg).toContain("a &lt; b");
});
