import { expect, it, vi } from "vitest";
import { toGlb } from "../../bench/scenes/files.js";
import { knot } from "../../bench/scenes/knot.js";
import { encoded, pattern, withUvs } from "../../bench/scenes/texture.js";
import { filteringOf } from "../../server/render/filtering.js";
import { picture } from "../support/picture.js";

vi.mock("../../server/render/filtering.js", { spy: true });

/** The mean squared difference that merging makes, in levels. */
async function errorOfMerging(model, options = {}) {
  const merged = await picture(model, { width: 128, ...options });
  const filtering = vi.mocked(filteringOf).mock.results.at(-1)?.value;
  vi.mocked(filteringOf).mockReturnValue({ ...filtering, mergesFragments: false });
  const apart = await picture(model, { width: 128, ...options }).finally(() => vi.mocked(filteringOf).mockReset());
  return merged.data.reduce((sum, value, at) => sum + (value - apart.data[at]) ** 2, 0) / merged.data.length;
}

it.each([4, 16])(
  "shades a smooth, fine mesh within 55 dB of each triangle by itself, at %i samples",
  async (samples) => {
    const error = await errorOfMerging(await toGlb(knot(15_000)), { samples });
    expect(error).toBeGreaterThan(0);
    expect(10 * Math.log10(255 ** 2 / error)).toBeGreaterThan(55);
  },
);

it("leaves the plain equation alone", async () => {
  const lights = [{ type: "directional", direction: [-1, -1, -1] }];
  expect(await errorOfMerging(await toGlb(knot(15_000)), { lights })).toBe(0);
});

it("keeps triangles apart under a colour texture", async () => {
  const image = await encoded(pattern(256), "png");
  const model = await toGlb(withUvs(knot(15_000)), (material, document) => {
    material.setBaseColorTexture(document.createTexture().setImage(image).setMimeType("image/png"));
  });
  expect(await errorOfMerging(model)).toBeLessThan(1e-3);
});
