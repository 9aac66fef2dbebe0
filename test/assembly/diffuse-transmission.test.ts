import { describe, expect, test } from "vitest";
import { appendixB, dot, halfway, mix, schlick, unit } from "./brdf.js";
import { ENGINES } from "./engines.js";
import { BLACK, COLOR, expectLevels, N, NO_BASE, PATHS, shade, toLinear, WHITE } from "./plane.js";

const [ABOVE, V] = [unit([1, 0.8, 0.3]), unit([-1, 0.45, 0])];
const BELOW = ABOVE.with(1, -ABOVE[1]);
const TINT = [0.2, 0.9, 0.6];
/** A thickness of 0 makes it a thin wall. */
const LEAF = { roughness: 0.7, thickness: 0, diffuseTransmission: 0.6, diffuseTransmissionColor: TINT };
const leaf = (keys) => shade({ L: BELOW, V, color: COLOR, pbr: LEAF, intensity: 4, ...keys });

/** The Lambertian lobe under the Fresnel term, times the cosine, for a white colour and a light of intensity 4. */
const LOBE = (4 * dot(N, ABOVE) * (1 - schlick(0.04, dot(V, halfway(ABOVE, V))))) / Math.PI;
const through = (factor, tint = TINT) => tint.map((c) => factor * c * LOBE);

describe("KHR_materials_diffuse_transmission", () => {
  describe.each(ENGINES)("in %s", (engine) => {
    test.each([false, true])("passes a light behind it by its equation, with shadows %s", async (shadows) => {
      expectLevels(await leaf({ engine, shadows }), through(0.6));
    });

    test("takes that share from the diffuse reflection, and none from the specular", async () => {
      expectLevels(
        await leaf({ engine, L: ABOVE }),
        COLOR.map((c) => 4 * appendixB(c, 0, 0.7, N, ABOVE, V) - 0.6 * c * LOBE),
      );
    });

    test("shows the shadow of what is behind it", async () => {
      const blocker = { geometry: { type: "sphere", radius: 0.5 }, transform: { position: BELOW.map((x) => 2 * x) } };
      expectLevels(await leaf({ engine, shadows: true, others: [blocker] }), BLACK);
    });

    test("stays white in uniform light", async () => {
      const pbr = { ...LEAF, diffuseTransmissionColor: WHITE };
      expectLevels(await leaf({ engine, L: undefined, color: WHITE, pbr, intensity: 0.8 }), [0.8, 0.8, 0.8]);
    });
  });

  test.each([0, 0.1])(
    "lets a light through a whole ball only if that is a solid, at thickness %d",
    async (thickness) => {
      const objects = [{ geometry: { type: "sphere" } }];
      const [green] = (await leaf({ objects, shadows: true, L: V.map((x) => -x), pbr: { ...LEAF, thickness } })).slice(
        1,
      );
      expect(green).toBeCloseTo(thickness > 0 ? (255 * 4 * 0.96 * 0.6 * TINT[1]) / Math.PI : 0, -0.5);
    },
  );

  describe("in the path tracer", () => {
    test("passes a light behind it by its equation", async () => {
      expectLevels(await leaf(PATHS), through(0.6));
    });

    test("mixes its two colours in uniform light", async () => {
      expectLevels(
        await leaf({ ...PATHS, L: undefined, intensity: 1, pbr: { ...LEAF, ...NO_BASE } }),
        COLOR.map((c, i) => mix(c, TINT[i], 0.6)),
        2,
      );
    });

    test.each([0, 1])("keeps a white ball white in uniform light, at thickness %d", async (thickness) => {
      const pbr = { ...LEAF, ...NO_BASE, diffuseTransmissionColor: WHITE, thickness };
      const ball = { objects: [{ geometry: { type: "sphere" } }], color: WHITE, pbr };
      expectLevels(await leaf({ ...PATHS, ...ball, L: undefined, intensity: 0.8 }), [0.8, 0.8, 0.8], 3);
    });
  });

  test.each(["flat", "gouraud"])("passes light under %s shading", async (shading) => {
    expectLevels(await leaf({ shading, shadows: true }), through(0.6));
  });

  test("takes its factor from alpha, and its colour from sRGB texels", async () => {
    const texels = { diffuseTransmission: [0, 0, 0, 153], diffuseTransmissionColor: [255, 188, 120] };
    const tint = texels.diffuseTransmissionColor.map((byte, i) => toLinear(byte) * TINT[i]);
    expectLevels(await leaf({ texels }), through(0.6 * 0.6, tint));
  });

  test("leaves out the metallic share, and what a clear coat reflects", async () => {
    const pbr = { ...LEAF, metallic: 0.25, clearcoat: 1 };
    expectLevels(await leaf({ pbr }), through(0.6 * 0.75 * (1 - schlick(0.04, dot(N, V)))));
  });

  test("is tinted by a solid's thickness", async () => {
    const attenuation = [0.9, 0.7, 0.5];
    const pbr = { ...LEAF, thickness: 0.5, attenuationDistance: 0.25, attenuation };
    const tint = TINT.map((c, i) => c * attenuation[i] ** 2);
    expectLevels(await leaf({ pbr }), through(0.6, tint));
  });

  test("mixes the environment before it with that behind it", async () => {
    const scene = { lights: [], environment: "studio", toneMapping: "none", exposure: 0.5, V };
    const matt = { ...scene, color: WHITE, pbr: NO_BASE };
    const front = await shade(matt);
    const back = await shade({ ...matt, mesh: ({ normals }) => ({ normals: normals.map((x) => -x) }) });
    expect(Math.abs(front[1] - back[1])).toBeGreaterThan(20);
    expectLevels(
      await shade({ ...scene, color: COLOR, pbr: { ...LEAF, ...NO_BASE } }),
      COLOR.map((c, i) => mix(c * front[i], TINT[i] * back[i], 0.6) / 255),
      1.5,
    );
  });
});
