import { describe, expect, test } from "vitest";
import { Random } from "../support/random.js";
import { appendixB, dot, halfway, mix, schlick, unit } from "./brdf.js";
import { ENGINES } from "./engines.js";
import { drawEdited, materialWith } from "./parts.js";
import { COLOR, expectLevels, N, overHemisphere, PATHS, shade, WHITE } from "./plane.js";

const [L, V] = [unit([0.9, 1, 0.5]), unit([-0.2, 1, -0.4])];
/** The plane's u runs along x, and up in its texture is −z. */
const along = (angle) => [Math.cos(angle), 0, -Math.sin(angle)];

/** The extension's D and V for a metal whose highlight stretches along T, times N·L. */
function equation({ roughness, anisotropy }, T, l = L, v = V, n = N) {
  const B = [-T[2], 0, T[0]];
  const [at, ab] = [mix(roughness ** 2, 1, anisotropy ** 2), roughness ** 2];
  const H = halfway(l, v);
  const D = 1 / (Math.PI * at * ab * ((dot(H, T) / at) ** 2 + (dot(H, B) / ab) ** 2 + dot(H, n) ** 2) ** 2);
  const lambda = (a, b) => dot(n, a) * Math.hypot(at * dot(T, b), ab * dot(B, b), dot(n, b));
  return COLOR.map((c) => (dot(n, l) * schlick(c, dot(v, H)) * D * 0.5) / (lambda(l, v) + lambda(v, l)));
}

const BRUSHED = { metallic: 1, roughness: 0.4, anisotropy: 0.7, anisotropyRotation: 0.3 };
const brushed = (keys) => shade({ L, V, color: COLOR, pbr: BRUSHED, ...keys });
const withTangents = (tangent) => (mesh) => ({
  tangents: Float32Array.from({ length: (mesh.positions.length / 3) * 4 }, (_, i) => tangent[i % 4]),
});

describe("KHR_materials_anisotropy", () => {
  test.each([...ENGINES, "pathtrace"])("reflects a light by its equation in %s", async (engine) => {
    expect(Math.abs(equation(BRUSHED, along(0.3))[0] - appendixB(COLOR[0], 1, 0.4, N, L, V))).toBeGreaterThan(0.05);
    expectLevels(await brushed({ engine }), equation(BRUSHED, along(0.3)));
  });

  test("follows its equation at any strength, rotation and pair of directions", async () => {
    const random = new Random(16);
    const above = () => unit(random.triple(-1, 1).with(1, random.between(0.3, 1)));
    for (let trial = 0; trial < 24; trial++) {
      const [l, v, anisotropyRotation] = [above(), above(), random.between(-7, 7)];
      const pbr = { metallic: 1, roughness: random.between(0.2, 0.8), anisotropy: random.next(), anisotropyRotation };
      const expected = equation(pbr, along(anisotropyRotation), l, v);
      const intensity = 0.8 / Math.max(...expected);
      expectLevels(
        await brushed({ L: l, V: v, pbr, intensity }),
        expected.map((x) => x * intensity),
      );
    }
  });

  test("takes a direction from red and green, turns it, and takes its strength from blue", async () => {
    const angle = Math.atan2(90 / 127.5 - 1, 200 / 127.5 - 1) + 0.3;
    expectLevels(
      await brushed({ texels: { anisotropy: [200, 90, 204] } }),
      equation({ ...BRUSHED, anisotropy: 0.7 * 0.8 }, along(angle)),
    );
  });

  test.each([1, -1])("turns from the mesh's own tangent, toward a bitangent of handedness %d", async (handedness) => {
    const mesh = withTangents([...along(-0.4), handedness]);
    expectLevels(await brushed({ mesh }), equation(BRUSHED, along(-0.4 + handedness * 0.3)));
  });

  test("runs the same way on a back face", async () => {
    const [l, v, n] = [L, V, N].map((vector) => vector.with(1, -vector[1]));
    expectLevels(await brushed({ L: l, V: v }), equation(BRUSHED, along(0.3), l, v, n));
  });

  test.each([
    ["no uvs", () => ({ uvs: undefined })],
    ["uvs that are not finite", ({ uvs }) => ({ uvs: uvs.map(() => NaN) })],
  ])("runs along x on a level face with %s", async (_, mesh) => {
    expectLevels(await brushed({ mesh }), equation(BRUSHED, along(0.3)));
  });

  test.each([0, Math.PI / 2])("streaks the environment as the path tracer does, turned by %d", async (rotation) => {
    const ball = (anisotropy, options) => {
      const scene = { width: 32, lights: [], environment: "studio", toneMapping: "none", exposure: 0.5, ...options };
      return drawEdited(
        { ...scene, background: "#000", groundShadow: false, objects: [{ geometry: { type: "sphere" } }] },
        ([part]) => {
          const pbr = { metallic: 1, roughness: 0.2, anisotropy, anisotropyRotation: rotation };
          part.material = materialWith({ type: "pbr" }, pbr);
        },
      );
    };
    const truth = await ball(0.5, PATHS);
    const error = ({ data }) => data.reduce((sum, level, i) => sum + (level - truth.data[i]) ** 2, 0);
    expect(error(await ball(0.5))).toBeLessThan(error(await ball(0)) / 3);
  });

  test.each(ENGINES)("keeps a white metal white in uniform light in %s", async (engine) => {
    expectLevels(await brushed({ engine, L: undefined, color: WHITE, intensity: 0.8 }), [0.8, 0.8, 0.8]);
  });

  test.each([0, 1.2])(
    "gives the path tracer, in uniform light, the integral of its equation, turned by %d",
    async (angle) => {
      const [pbr, v] = [{ ...BRUSHED, anisotropyRotation: angle }, unit([1, 0.5, 0])];
      const albedo = overHemisphere((l) => equation(pbr, along(angle), l, v));
      expectLevels(await brushed({ ...PATHS, L: undefined, V: v, pbr }), albedo, 2);
    },
  );
});
