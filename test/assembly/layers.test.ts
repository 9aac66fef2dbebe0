import { describe, expect, test } from "vitest";
import { appendixB, dot, halfway, mix, schlick, specularBrdf, unit } from "./brdf.js";
import { COLOR, expectLevels, N, NO_BASE, shade, toLinear } from "./plane.js";

describe("KHR_materials_sheen", () => {
  const [L, V] = [unit([1, 0.8, 0.3]), unit([1, 0.3, 0])];
  const sheenColor = [1, 0.6, 0.3];

  /** The Charlie distribution with the extension's simpler visibility term, times N·L. */
  function sheenBrdf(roughness) {
    const invR = 1 / roughness ** 2;
    const D = ((2 + invR) * (1 - dot(N, halfway(L, V)) ** 2) ** (invR / 2)) / (2 * Math.PI);
    return (dot(N, L) * D) / (4 * (dot(N, L) + dot(N, V) - dot(N, L) * dot(N, V)));
  }

  test.each([0.3, 0.6, 1])("reflects a light by its equation at roughness %d", async (sheenRoughness) => {
    const pixel = await shade({ L, V, pbr: { ...NO_BASE, sheenColor, sheenRoughness } });
    expectLevels(
      pixel,
      sheenColor.map((c) => c * sheenBrdf(sheenRoughness)),
    );
  });

  test("takes its colour from sRGB texels, and its roughness from alpha", async () => {
    const texels = { sheenColor: [255, 188, 120], sheenRoughness: [0, 0, 0, 102] };
    const pixel = await shade({ L, V, texels, pbr: { ...NO_BASE, sheenColor: [1, 1, 1], sheenRoughness: 1 } });
    expectLevels(
      pixel,
      texels.sheenColor.map((byte) => toLinear(byte) * sheenBrdf(0.4)),
    );
  });

  test("takes from the base, in uniform light, the albedo that it reflects itself", async () => {
    const pbr = { ...NO_BASE, sheenColor, sheenRoughness: 0.6 };
    // The extension leaves E to a table, so it is read from a black base.
    const E = (await shade({ V, pbr }))[0] / 255;
    expect(E).toBeGreaterThan(0.1);
    expectLevels(
      await shade({ V, color: COLOR, pbr }),
      COLOR.map((c, i) => sheenColor[i] * E + c * (1 - E)),
    );
  });
});

describe("KHR_materials_clearcoat", () => {
  const [L, V] = [unit([1, 0.5, 0.1]), unit([-1, 0.45, 0])];

  /**
   * The base is weighted by the extension's Fresnel term, at N·V. The coat's own lobe takes its Fresnel term at V·H, as
   * the specular term of Appendix B does.
   */
  function coated(factor, roughness, coatN = N) {
    const coat = dot(coatN, L) * specularBrdf(roughness, coatN, L, V) * schlick(0.04, dot(V, halfway(L, V)));
    const attenuation = 1 - factor * schlick(0.04, dot(coatN, V));
    return COLOR.map((c) => attenuation * appendixB(c, 0, 1, N, L, V) + factor * coat);
  }

  test.each([
    [1, 0.5],
    [0.3, 0.4],
    [1, 0.8],
  ])("reflects a light by its equation at factor %d and roughness %d", async (clearcoat, clearcoatRoughness) => {
    const pixel = await shade({ L, V, color: COLOR, pbr: { roughness: 1, clearcoat, clearcoatRoughness } });
    expectLevels(pixel, coated(clearcoat, clearcoatRoughness));
  });

  test("takes its factor from red, its roughness from green, and a scaled normal of its own", async () => {
    const texels = { clearcoat: [204, 0, 0], clearcoatRoughness: [0, 102, 0], clearcoatNormal: [160, 128, 250] };
    const pbr = { roughness: 1, clearcoat: 1, clearcoatRoughness: 1, clearcoatNormalScale: 0.5 };
    const [right, up, out] = texels.clearcoatNormal.map((byte) => byte / 127.5 - 1);
    const coatN = unit([0.5 * right, out, -0.5 * up]);
    expectLevels(await shade({ L, V, color: COLOR, pbr, texels }), coated(0.8, 0.4, coatN));
  });

  test("mixes uniform light with the base by its Fresnel term", async () => {
    const F = 0.8 * schlick(0.04, dot(N, V));
    expectLevels(
      await shade({ V, color: COLOR, pbr: { ...NO_BASE, clearcoat: 0.8 } }),
      COLOR.map((c) => mix(c, 1, F)),
    );
  });
});
