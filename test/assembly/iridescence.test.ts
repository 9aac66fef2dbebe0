import { describe, expect, test } from "vitest";
import { Random } from "../support/random.js";
import { appendixB, dot, mix, schlick, specularBrdf, unit } from "./brdf.js";
import { ENGINES } from "./engines.js";
import { BLACK, COLOR, expectLevels, N, PATHS, shade, WHITE } from "./plane.js";

const XYZ_TO_RGB = [
  [3.2404542, -1.5371385, -0.4985314],
  [-0.969266, 1.8760108, 0.041556],
  [0.0556434, -0.2040259, 1.0572252],
];
/** The Gaussians of X, Y and Z: height, mean and variance. */
const SENSITIVITIES = [
  [
    [5.4856e-13, 1.681e6, 4.3278e9],
    [9.747e-14, 2.2399e6, 4.5282e9],
  ],
  [[4.4201e-13, 1.7953e6, 9.3046e9]],
  [[5.2481e-13, 2.2084e6, 6.6121e9]],
];

function sensitivity(nanometres, shifts) {
  const phase = 2 * Math.PI * nanometres * 1e-9;
  const term = ([height, mean, variance], shift) =>
    height * Math.sqrt(2 * Math.PI * variance) * Math.cos(mean * phase + shift) * Math.exp(-variance * phase ** 2);
  const xyz = SENSITIVITIES.map((terms, i) => terms.reduce((sum, each) => sum + term(each, shifts[i]), 0) / 1.0685e-7);
  return XYZ_TO_RGB.map((row) => dot(row, xyz));
}

/** The extension's `iridescent_fresnel`. */
function filmFresnel(ior, baseF0, thickness, cos1) {
  const toF0 = (a, b) => ((a - b) / (a + b)) ** 2;
  const cos2 = Math.sqrt(1 - (1 - cos1 ** 2) / ior ** 2);
  const baseIors = baseF0.map((f0) => (1 + Math.sqrt(f0)) / (1 - Math.sqrt(f0)));
  const shifts = baseIors.map((base) => Math.PI + (base < ior ? Math.PI : 0));
  const order = (m) =>
    sensitivity(
      m * 2 * ior * thickness * cos2,
      shifts.map((shift) => m * shift),
    );
  const R12 = schlick(toF0(ior, 1), cos1);
  return baseIors.map((base, i) => {
    const R23 = schlick(toF0(base, ior), cos2);
    const R123 = Math.max(R12 * R23, 1e-5);
    const Rs = ((1 - R12) ** 2 * R23) / (1 - R123);
    const fringes = Math.sqrt(R123) * order(1)[i] + R123 * order(2)[i];
    return Math.max(0, R12 + Rs + 2 * (Rs - (1 - R12)) * fringes);
  });
}

/** The whole BRDF times N·L. */
function equation({ metallic, roughness, iridescence, iridescenceIor, iridescenceThicknessMaximum }, color, L, V) {
  const over = (F0) => filmFresnel(iridescenceIor, F0, iridescenceThicknessMaximum, dot(N, V));
  const [dielectric, metal] = [over([0.04, 0.04, 0.04]), over(color)];
  const specular = specularBrdf(roughness, N, L, V);
  return color.map((c, i) => {
    const layered = ((1 - Math.max(...dielectric)) * c) / Math.PI + dielectric[i] * specular;
    const filmed = dot(N, L) * mix(layered, metal[i] * specular, metallic);
    return mix(appendixB(c, metallic, roughness, N, L, V), filmed, iridescence);
  });
}

const [L, V] = [unit([1, 0.9, 0.1]), unit([-1, 1, 0])];
const FILM = { metallic: 0, roughness: 0.35, iridescence: 1, iridescenceIor: 1.8, iridescenceThicknessMaximum: 350 };

describe("KHR_materials_iridescence", () => {
  test.each([...ENGINES, "pathtrace"])("reflects a light by its equation in %s", async (engine) => {
    const expected = equation(FILM, COLOR, L, V);
    expect(Math.abs(expected[1] - appendixB(COLOR[1], 0, 0.35, N, L, V))).toBeGreaterThan(0.05);
    expectLevels(await shade({ L, V, color: COLOR, pbr: FILM, engine }), expected);
  });

  test("follows its equation for any film, base and angle", async () => {
    const random = new Random(16);
    for (let trial = 0; trial < 30; trial++) {
      const pbr = {
        metallic: random.pick([0, 1, 0.4]),
        roughness: random.between(0.3, 0.6),
        iridescence: random.pick([1, 0.6]),
        iridescenceIor: random.between(1, 2.4),
        iridescenceThicknessMaximum: random.between(20, 1200),
      };
      const [color, v] = [random.triple(0, 0.8), unit([-1, random.between(0.15, 4), 0])];
      const l = unit([-v[0], v[1], 0.1]);
      const expected = equation(pbr, color, l, v);
      const intensity = 0.9 / Math.max(...expected);
      expectLevels(
        await shade({ L: l, V: v, color, pbr, intensity }),
        expected.map((x) => x * intensity),
      );
    }
  });

  test.each([100, 900])("takes its factor from red, and from green its thickness above %d nm", async (minimum) => {
    const texels = { iridescence: [204, 0, 0], iridescenceThickness: [0, 102, 0] };
    const pbr = { ...FILM, iridescenceThicknessMinimum: minimum };
    const film = { ...FILM, iridescence: 0.8, iridescenceThicknessMaximum: mix(minimum, 350, 0.4) };
    expectLevels(await shade({ L, V, color: COLOR, pbr, texels }), equation(film, COLOR, L, V));
  });

  test.each([
    [0, 300],
    [1, 300],
    [1e6, 1e6],
    [1.3, 1e6],
  ])(
    "neither makes light nor turns black at index %d and %d nm",
    async (iridescenceIor, iridescenceThicknessMaximum) => {
      for (const metallic of [0, 1]) {
        const pbr = { ...FILM, metallic, iridescenceIor, iridescenceThicknessMaximum };
        const brightest = Math.max(...(await shade({ V, color: WHITE, pbr, intensity: 0.8 })).slice(0, 3));
        expect(brightest).toBeGreaterThan(190);
        expect(brightest).toBeLessThan(206);
      }
    },
  );

  test("is absent at a thickness of 0", async () => {
    expectLevels(
      await shade({ L, V, color: COLOR, pbr: { ...FILM, iridescenceThicknessMaximum: 0 } }),
      COLOR.map((c) => appendixB(c, 0, 0.35, N, L, V)),
    );
  });

  test("reflects least green where it is a quarter of green's wavelength thick, as a lens's coating does", async () => {
    const ior = Math.sqrt(1.5);
    const green = async (thickness) => {
      const pbr = { roughness: 0, iridescence: 1, iridescenceIor: ior, iridescenceThicknessMaximum: thickness };
      return (await shade({ V: unit([0.01, 1, 0]), pbr, intensity: 10 }))[1] / 2550;
    };
    expect(await green(550 / 4 / ior)).toBeLessThan(0.002);
    expect(await green(550 / 2 / ior)).toBeCloseTo(0.04, 2);
  });

  test.each([...ENGINES.map((engine) => ({ engine })), PATHS])(
    "reflects its Fresnel term of uniform light in $engine, and lets the rest in",
    async (method) => {
      const F = filmFresnel(1.8, [0.04, 0.04, 0.04], 350, dot(N, V));
      const pbr = { ...FILM, roughness: 0 };
      expectLevels(await shade({ V, color: BLACK, pbr, ...method }), F, 2);
      expectLevels(
        await shade({ V, color: WHITE, pbr, ...method, intensity: 0.8 }),
        F.map((f) => 0.8 * (f + 1 - Math.max(...F))),
        2,
      );
    },
  );
});
