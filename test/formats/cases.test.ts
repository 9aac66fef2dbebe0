/** Each folder in cases/ is a small file with a property that has broken other tools. */
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { facts, picture, useService } from "../http/service.js";
import { Pixels } from "../support/pixels.js";
import { expectBounds, formOf, readExpected } from "./folders.js";

const CASES = join(import.meta.dirname, "cases");
const FACE_ON = { width: 100, upAxis: "y", camera: { type: "orthographic", azimuth: 0, elevation: 0, margin: 0 } };

const leads = (channel) => (pixel) =>
  pixel[3] > 250 && [0, 1, 2].every((other) => other === channel || pixel[channel] > pixel[other] + 40);
const LOOKS = {
  clear: (pixel) => pixel[3] === 0,
  lit: ([red, green, blue, alpha]) => alpha === 255 && Math.max(red, green, blue) > 60,
  red: leads(0),
  green: leads(1),
  blue: leads(2),
};

function meanColor(image) {
  const drawn = image.where().map(([x, y]) => image.at(x, y));
  return [...[0, 1, 2].map((channel) => drawn.reduce((sum, pixel) => sum + pixel[channel], 0) / drawn.length), 255];
}

const { post, inspect } = useService();

describe.each(Object.entries(readExpected(CASES)))("%s", (name, { triangles, bounds, probes, mostly, warns }) => {
  const request = () => formOf(join(CASES, name), FACE_ON);

  it.runIf(bounds)("has its triangles and bounds", async () => {
    const found = await facts(inspect(request()));
    expect(found.triangles).toBe(triangles);
    expectBounds(found.bounds, bounds, 1e-4);
    if (warns) expect(found.warnings.join(" ")).toContain(warns);
  });

  it("looks right", async () => {
    const image = await Pixels.decode(await picture(post(request())));
    for (const [x, y, look] of probes) {
      const pixel = image.at(Math.floor(x * image.width), Math.floor(y * image.height));
      expect(pixel, `${look} at ${x}, ${y}`).toSatisfy(LOOKS[look]);
    }
    if (mostly) expect(meanColor(image)).toSatisfy(LOOKS[mostly]);
  });
});
