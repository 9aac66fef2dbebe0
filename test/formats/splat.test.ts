import { expect, it } from "vitest";
import { guessFormat } from "../../server/formats/detect.js";
import { readSplat } from "../../server/formats/splat/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { expectToSurviveDamage } from "./damage.js";
import { dotSplat, expectSplats, someSplats } from "./splat-files.js";
import { binaryStl, outcome, read } from "./support.js";

it.each([1, 7, 1000])("reads a bare body of %i splats", async (count) => {
  const splats = someSplats(count);
  const model = await read(dotSplat(splats));
  expect(model).toMatchObject({ format: "splat", upAxis: "-y" });
  expectSplats(model.parts[0].mesh, splats, 1 / 128);
});

it("needs the name of a file whose rotations are not normalised", () => {
  const bytes = dotSplat(someSplats(20).map((splat) => ({ ...splat, rotation: [0, 0, 0, 0.5] })));
  expect(["a", "A.SPLAT.gz"].map((name) => guessFormat(name, bytes)?.id)).toEqual([undefined, "splat"]);
});

it("takes no other file for splats", () => {
  const floats = Float32Array.from(someSplats(800).flatMap(({ color }) => color));
  const others = [Buffer.alloc(3200), Buffer.alloc(3200, "@"), Buffer.from(floats.buffer)];
  for (const bytes of others) expect(guessFormat("a", bytes)?.id).not.toBe("splat");
  expect(guessFormat("a.splat", binaryStl()).id).toBe("stl");
  expect(guessFormat("a.splat", Buffer.from("404: Not Found"))).toBeUndefined();
});

it("refuses a file that is cut off, or over the limit", async () => {
  const bytes = dotSplat(someSplats(20));
  expect(await outcome(read(bytes.subarray(0, -5)))).toMatch(/cut off.*the last has 27/);
  expect(await outcome(read(bytes, { maxTriangles: 19 }))).toMatch(/^limit_exceeded.*20 splats/);
});

it("survives damage", () =>
  expectToSurviveDamage(dotSplat(someSplats(4)), (bytes) => readSplat(bytes, DEFAULT_LIMITS)));
