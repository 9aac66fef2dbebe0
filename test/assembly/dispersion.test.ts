import { describe, expect, it } from "vitest";
import { ENGINES } from "./engines.js";
import { displacement, drawGlass, EDGE, edgeOf, glass, slab } from "./glass-slab.js";

/** KHR_materials_dispersion: the Abbe number is 20 / dispersion, and is (n_d − 1) / (n_F − n_C). */
function indices(ior, dispersion) {
  const spread = (ior - 1) / (20 / dispersion);
  return [Math.max(1, ior - spread / 2), ior, ior + spread / 2];
}

describe.each([...ENGINES, "pathtrace"])("dispersion (%s)", (engine) => {
  const length = engine.endsWith("trace") ? undefined : 1;
  const options = engine === "pathtrace" ? { samples: 256, height: 1, denoise: false } : { samples: 16 };
  const edges = async (pbr, ior) => {
    // Reflections would add noise to paths, and white would clip it.
    const material = glass({ ...pbr, specularFactor: 0 }, { ior, color: [0.9, 0.9, 0.9, 1] });
    const picture = await drawGlass(engine, [...EDGE, slab(45)], material, options);
    return [0, 1, 2].map((channel) => edgeOf(picture, channel));
  };

  it.each([
    [1.5, 0],
    [1.5, 10],
    [2, 20],
    [1.3, 60],
  ])("bends each colour by its own index, at ior %d and dispersion %d", async (ior, dispersion) => {
    const expected = indices(ior, dispersion).map((index) => expect.closeTo(displacement(45, index, length), 1.7));
    expect(await edges({ dispersion }, ior)).toEqual(expected);
  });

  it("leaves a thin wall alone", async () => {
    expect(await edges({ dispersion: 20, thickness: 0 }, 1.5)).toEqual([0, 0, 0].map((x) => expect.closeTo(x, 1.7)));
  });
});
