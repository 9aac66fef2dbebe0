import { describe, expect, test } from "vitest";
import { picture } from "../support/picture.js";
import { appendixB, mix, unit } from "./brdf.js";
import { describeEngines } from "./engines.js";

const FROM_ABOVE = { type: "orthographic", height: 0.5, position: [0, 5, 0], up: [0, 0, -1] };

const plane = (material, options = {}) => ({
  width: 8,
  transfer: "linear",
  camera: FROM_ABOVE,
  lights: [],
  objects: [{ geometry: { type: "plane", size: 4 }, material }],
  ...options,
});

function expectLevels(pixel, light) {
  for (const [channel, value] of light.entries())
    expect(Math.abs(pixel[channel] - 255 * Math.min(value, 1))).toBeLessThan(1);
}

describeEngines("pbr", (draw) => {
  const cases = [0, 0.4, 1].flatMap((metallic) => [0.3, 0.6, 1].map((roughness) => [metallic, roughness]));
  test.each(cases)("follows Appendix B at metallic %d and roughness %d", async (metallic, roughness) => {
    const [color, L, V] = [[0.9, 0.5, 0.1], unit([1, 1.2, 0.2]), unit([-1, 0.7, 0])];
    const lights = [{ type: "directional", direction: L.map((x) => -x), intensity: 0.8 }];
    const camera = { type: "orthographic", height: 0.5, position: V.map((x) => 5 * x) };
    const drawn = await draw(plane({ type: "pbr", color, metallic, roughness }, { lights, camera }));
    expectLevels(
      drawn.at(4, 4),
      color.map((c) => 0.8 * appendixB(c, metallic, roughness, [0, 1, 0], L, V)),
    );
  });

  test("shows about 1 on a white rough surface facing a light of π", async () => {
    const lights = [{ type: "directional", direction: [0, -1, 0], intensity: Math.PI }];
    const drawn = await draw(plane({ type: "pbr", color: [1, 1, 1], roughness: 1 }, { lights }));
    expect(drawn.at(4, 4)[0]).toBeGreaterThan(245);
  });

  test("lets what is behind glass show, in the glass's tint", async () => {
    const scene = plane({ type: "unlit", color: [1, 1, 1] });
    const glass = { type: "pbr", color: [1, 0.5, 0.1], roughness: 0, transmission: 1 };
    scene.objects.push({ geometry: { type: "plane", size: 4 }, material: glass, transform: { position: [0, 1, 0] } });
    const [red, green, blue] = (await draw(scene)).at(4, 4);
    expect(red).toBeGreaterThan(200);
    expect(green / red).toBeCloseTo(0.5, 1);
    expect(blue / red).toBeCloseTo(0.1, 1);
  });

  // The raster engines blur what lies behind frosted glass, and give it no diffuse reflection for a shadow to dim.
  test.runIf(draw.engine === "raytrace")("lets a shadow fall on frosted glass", async () => {
    const lights = [{ type: "directional", direction: [-1, -1, 0], intensity: Math.PI }];
    const glass = { type: "pbr", color: [1, 1, 1], roughness: 1, transmission: 1 };
    const scene = plane(glass, { lights, shadows: true, background: "black" });
    expect((await draw(scene)).at(4, 4)[0]).toBeGreaterThan(100);
    scene.objects.push({ geometry: { type: "plane", size: 1 }, transform: { position: [1, 1, 0] } });
    expect((await draw(scene)).at(4, 4)[0]).toBe(0);
  });
});

test("ray-traced pbr glass is a lens, which turns what is behind it round", async () => {
  const half = (x, color) => ({
    geometry: { type: "plane", size: 40 },
    material: { type: "unlit", color },
    transform: { position: [x, -10, 0] },
  });
  const ball = {
    geometry: { type: "sphere" },
    material: { type: "pbr", color: [1, 1, 1], roughness: 0, transmission: 1 },
  };
  const drawn = await picture({
    width: 8,
    engine: "raytrace",
    camera: FROM_ABOVE,
    lights: [],
    objects: [half(-20, "red"), half(20, "blue"), ball],
  });
  expect(drawn.at(1, 4)[2]).toBeGreaterThan(200);
  expect(drawn.at(6, 4)[0]).toBeGreaterThan(200);
});

describe("tone mapping", () => {
  /** The Khronos PBR Neutral specification's equations. */
  function neutral(color) {
    const x = Math.min(...color);
    const lowered = color.map((c) => c - (x <= 0.08 ? x - x ** 2 / 0.16 : 0.04));
    const peak = Math.max(...lowered);
    if (peak <= 0.76) return lowered;
    const newPeak = 1 - 0.24 ** 2 / (peak + 1 - 2 * 0.76);
    return lowered.map((c) => mix(newPeak, (c * newPeak) / peak, 1 / (0.15 * (peak - newPeak) + 1)));
  }
  const glowing = (emissive, options) => picture(plane({ color: [0, 0, 0], emissive }, options));

  test.each([[[0.5, 0.3, 0.1]], [[0.2, 0.05, 0.02]], [[1, 0.9, 0.2]], [[9, 2, 0]]])(
    "neutral takes %j where Khronos says",
    async (color) => {
      expectLevels((await glowing(color, { toneMapping: "neutral" })).at(4, 4), neutral(color));
    },
  );

  test("exposure multiplies the light first", async () => {
    expectLevels((await glowing([0.4, 0.2, 0.1], { exposure: 2 })).at(4, 4), [0.8, 0.4, 0.2]);
    expectLevels(
      (await glowing([0.4, 0.2, 0.1], { exposure: 4, toneMapping: "neutral" })).at(4, 4),
      neutral([1.6, 0.8, 0.4]),
    );
  });

  test("aces keeps grey grey, and brighter brighter", async () => {
    let previous = 0;
    for (const grey of [0.05, 0.18, 1, 4]) {
      const [red, green, blue] = (await glowing([grey, grey, grey], { toneMapping: "aces" })).at(4, 4);
      expect(Math.max(red, green, blue) - Math.min(red, green, blue)).toBeLessThanOrEqual(1);
      expect(red).toBeGreaterThan(previous);
      previous = red;
    }
    expect(previous).toBeLessThan(255);
  });

  test("the studio look leaves an unlit colour as it is", async () => {
    const drawn = await picture(plane({ type: "unlit", color: [1, 0.5, 0.2] }, { lights: undefined }));
    expectLevels(drawn.at(4, 4), [1, 0.5, 0.2]);
  });
});

test("a model with no material follows Phong's equation under the caller's lights", async () => {
  const stl = Buffer.from(
    "solid\nfacet normal 0 0 0\nouter loop\nvertex -9 -9 0\nvertex 9 -9 0\nvertex 0 9 0\nendloop\nendfacet\nendsolid\n",
  );
  const lights = [{ type: "directional", direction: [-Math.sqrt(3), -1, 0] }];
  const drawn = await picture(stl, {
    width: 8,
    transfer: "linear",
    camera: FROM_ABOVE,
    lights,
    material: { color: [1, 0.6, 0.2] },
  });
  expectLevels(drawn.at(4, 4), [0.5, 0.3, 0.1]);
});
