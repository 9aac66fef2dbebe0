import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { FALLBACK_COLOR } from "../../../server/scene/materials.js";
import { outcome, read } from "../support.js";
import { iges, tube } from "./files.js";
import { colors, expectBounds, readFiles, sagitta } from "./support.js";

const TUBE = iges(tube());
const LINE = { data: "110,0.,0.,0.,9.,9.,9." };

describe("IGES", () => {
  it.each([
    ["1,4HINCH", "inch"],
    ["2,2HMM", "millimeter"],
    ["6,1HM", "meter"],
    ["3,2HCM", "centimeter"],
  ])("keeps the unit %s", async (flag, unit) => {
    const model = await read(iges(tube(), flag));
    expect(model).toMatchObject({ format: "iges", unit, upAxis: "z", warnings: [] });
    expectBounds(model, [-1, -1, 0], [1, 1, 3]);
  });

  it("reads numbered and defined colours, and takes black all over for none", async () => {
    const defined = (rgb) => read(iges([...tube(-7), { data: `314,${rgb}` }]));
    expect(colors(await read(iges(tube(2))))).toEqual([[1, 0, 0, 1]]);
    expect(colors(await defined("0.,50.,100."))).toEqual([[0, 0.214, 1, 1]]);
    expect(colors(await defined("0.,0.,0."))).toEqual([FALLBACK_COLOR]);
  });

  it("meshes more finely for a camera that is close", async () => {
    expect(sagitta(await readFiles({ a: TUBE }, { framedPixels: 128 }))).toBeGreaterThan(0.001);
    expect(sagitta(await readFiles({ a: TUBE }, { framedPixels: 128, pixelSize: 0.002 }))).toBeLessThan(0.001);
  });

  it.each([
    ["no line ends", TUBE.replaceAll("\n", "")],
    ["CR alone", TUBE.replaceAll("\n", "\r")],
    ["UTF-16", Buffer.from(`\ufeff${TUBE}`, "utf16le")],
  ])("is read with %s", async (_, content) => {
    expectBounds(await read(content), [-1, -1, 0], [1, 1, 3]);
  });

  it("says what it does not draw", async () => {
    expect((await read(iges([...tube(), LINE]))).warnings).toEqual([expect.stringContaining("Curves and points")]);
    expect(await outcome(read(iges([LINE])))).toMatch(/^empty_model: .*no solid or surface.*Curves and points/);
    expect(await outcome(read(TUBE.slice(0, -100)))).toMatch(/^unreadable_model: .*cut off/);
  });

  it("gives a model or a refusal for a damaged file", async () => {
    const places = [...TUBE.matchAll(/[^ \n]/g)].map(({ index }) => index).filter((at) => at > 170);
    const property = fc.asyncProperty(
      fc.constantFrom(...places),
      fc.constantFrom(..."09-,;H"),
      async (at, character) => {
        const damaged = TUBE.slice(0, at) + character + TUBE.slice(at + 1);
        expect(await outcome(readFiles({ a: damaged }, { framedPixels: 64 }))).toMatch(
          /^(read$|empty_model|unreadable_model)/,
        );
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });
});
