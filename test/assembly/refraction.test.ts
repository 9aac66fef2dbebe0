import { describe, expect, it } from "vitest";
import { box, displacement, drawGlass, EDGE, edgeOf, glass, rowOf, slab, unlit, WIDTH } from "./glass-slab.js";
import { imageOf } from "./parts.js";

const pane = box([0, 0, 0], [12, 12, 0.01]);

/** The standard deviation of the blur across a step, in pixels. */
function blurOf(picture) {
  const slopes = rowOf(picture).map((value, x, row) => value - row[Math.max(0, x - 1)]);
  const mean = (f) => slopes.reduce((sum, slope, x) => sum + slope * f(x), 0) / slopes.reduce((a, b) => a + b);
  const centre = mean((x) => x);
  return Math.sqrt(mean((x) => (x - centre) ** 2));
}

describe.each(["tiled", "scanline"])("glass (%s)", (engine) => {
  const draw = (objects, material = glass(), options = {}) => drawGlass(engine, objects, material, options);

  it.each([
    [45, 1.5, 1, 4],
    [-30, 2.4, 2, 1],
    [60, 1.33, 0.5, 16],
    [45, 1, 1, 4],
    [45, 1.5, 0, 4],
  ])("bends by Snell's law at %d°, ior %d, thickness %d, %d samples", async (degrees, ior, thickness, samples) => {
    const picture = await draw([...EDGE, slab(degrees)], glass({ thickness }, { ior }), { samples });
    expect(edgeOf(picture)).toBeCloseTo(displacement(degrees, ior, thickness), 2);
  });

  it("bends as the ray tracer does in perspective, where the wall is just behind the glass", async () => {
    const objects = [
      unlit(box([-7, 0, -0.56], [12, 20, 0.1]), [0, 0, 0]),
      unlit(box([9, 0, -0.56], [20, 20, 0.1]), [1, 1, 1]),
      slab(0),
    ];
    const options = { camera: { position: [0, 0, 4], target: [0, 0, 0], fov: 3 } };
    const traced = edgeOf(await drawGlass("raytrace", objects, glass(), options));
    const unbent = edgeOf(await draw(objects, glass({ thickness: 0 }), options));
    expect(Math.abs(edgeOf(await draw(objects, glass(), options)) - traced)).toBeLessThan(
      Math.abs(unbent - traced) / 4,
    );
  });

  it("multiplies the thickness by the green of its texture", async () => {
    const textures = { thickness: { image: await imageOf(2, () => [255, 102, 0]) } };
    const picture = await draw([...EDGE, slab(45)], glass({ thickness: 2 }, { textures }));
    expect(edgeOf(picture)).toBeCloseTo(displacement(45, 1.5, 2 * 0.4), 2);
  });

  it("blurs by roughness, and less as the index nears 1", async () => {
    const blur = async (roughness, ior) =>
      blurOf(await draw([...EDGE, pane], glass({ roughness, thickness: 0 }, { ior })));
    expect(await blur(0, 1.5)).toBe(0);
    expect(await blur(1, 1)).toBe(0);
    // The mip level is log₂ width × roughness × (2 ior − 2). A quadratic B-spline gives a step a tent's slope.
    for (const [level, ior] of [
      [2, 1.5],
      [4, 2],
      [3, 1.25],
    ]) {
      const roughness = 0.05 + (0.95 * level) / Math.log2(WIDTH) / Math.min(1, 2 * ior - 2);
      expect((await blur(roughness, ior)) / 2 ** level).toBeCloseTo(Math.sqrt(1 / 6), 1.4);
    }
  });

  it("shows glass and blended surfaces that are behind it, bent", async () => {
    const wall = unlit(box([0, 0, -15], [40, 20, 1]), [1, 1, 1]);
    const leftHalf = box([-10, 0, -10], [20, 20, 0.1]);
    const tinted = { ...leftHalf, material: { type: "pbr", color: [1, 0.2, 1], transmission: 1, roughness: 0 } };
    for (const behind of [tinted, unlit(leftHalf, [0, 0, 0], 0.5)])
      expect(edgeOf(await draw([wall, behind, slab(45)]))).toBeCloseTo(displacement(45, 1.5, 1), 1.7);
  });

  it("does not bend a blended surface in front of it", async () => {
    const veil = unlit(box([-10, 0, 10], [20, 20, 0.1]), [0, 0, 0], 0.5);
    expect(edgeOf(await draw([unlit(box([0, 0, -15], [40, 20, 1]), [1, 1, 1]), veil, slab(45)]))).toBeCloseTo(0, 2);
  });

  it("never shows what stands in front of it", async () => {
    const post = unlit(box([0, 0, 10], [0.5, 20, 0.1]), [1, 0, 0]);
    const wall = unlit(box([0, 0, -15], [40, 20, 1]), [0, 1, 0]);
    const picture = await draw([wall, post, slab(45)], glass({ roughness: 0.5 }));
    const beside = (row) => row.filter((_, x) => Math.abs(x + 0.5 - WIDTH / 2) > 8);
    expect(Math.max(...beside(rowOf(picture, 0)))).toBe(0);
    expect(new Set(beside(rowOf(picture, 1))).size).toBe(1);
  });

  it("lets through unbent what its alpha does not cover", async () => {
    const row = rowOf(await draw([...EDGE, slab(45)], glass({}, { color: [1, 1, 1, 0.25] })));
    expect(row[WIDTH / 2 - 2]).toBe(0);
    expect(row[WIDTH / 2 + 2]).toBe(Math.round(0.75 * 255));
    expect(row[WIDTH - 1]).toBeGreaterThan(245);
  });

  it("bends the edge of transparency too, and agrees with the same picture on a colour", async () => {
    const objects = [EDGE[1], slab(45)];
    const clear = await draw(objects, glass(), { background: "transparent" });
    expect(edgeOf(clear, 3)).toBeCloseTo(displacement(45, 1.5, 1), 2);
    const onBlue = rowOf(await draw(objects, glass(), { background: [0, 0, 1] }), 2);
    const alphas = rowOf(clear, 3);
    expect(alphas[0]).toBeLessThan(128);
    for (const [x, blue] of rowOf(clear, 2).entries())
      expect(Math.abs((blue * alphas[x]) / 255 + 255 - alphas[x] - onBlue[x])).toBeLessThan(2);
  });

  it("shows the ground shadow once", async () => {
    const options = { camera: { elevation: 60 }, height: 128, background: "white", shadows: false };
    const objects = [box([0, 0, 0], [2, 0.2, 2])];
    const dimming = async (material) => {
      const centre = async (groundShadow) =>
        (await draw(objects, material, { ...options, groundShadow })).at(64, 64)[1];
      return (await centre(true)) / (await centre(false));
    };
    const unbent = await dimming(glass({ thickness: 0 }));
    expect(unbent).toBeLessThan(0.95);
    expect(await dimming(glass({ thickness: 0.01 }))).toBeCloseTo(unbent, 1.7);
  });

  it("leaves the rest of the picture as it is without glass", async () => {
    const ball = { geometry: { type: "sphere" }, material: { type: "pbr", color: [1, 0.5, 0] } };
    const objects = [ball, box([1.5, 0, 2], [0.5, 0.5, 0.5])];
    const options = { height: 96, lights: undefined, groundShadow: true };
    const leftPart = async (ior) => {
      const picture = await draw(objects, glass({ roughness: 1 }, { ior }), options);
      return Array.from({ length: 96 * 100 }, (_, i) => picture.at(i % 100, Math.floor(i / 100))).join();
    };
    expect(await leftPart(1.5)).toBe(await leftPart(1));
  });

  it("blurs the environment where that is the background", async () => {
    const options = { background: "environment", environment: "studio", height: 128, camera: { fov: 120 } };
    const ball = [{ geometry: { type: "sphere" } }];
    const contrast = async (roughness) => {
      const row = rowOf(await draw(ball, glass({ roughness, specularFactor: 0 }), options)).slice(40, 88);
      return Math.max(...row) - Math.min(...row);
    };
    expect(await contrast(1)).toBeLessThan((await contrast(0)) / 4);
  });

  it("passes a plain wall unchanged, whatever the picture's size and samples", async () => {
    const wall = unlit(box([0, 0, -15], [900, 900, 1]), [1, 1, 1]);
    const wide = box([0, 0, 0], [900, 900, 1]);
    const material = glass({ roughness: 0.6, dispersion: 5, specularFactor: 0 });
    for (const [width, height, samples] of [
      [1, 1, 1],
      [3, 67, 4],
      [65, 33, 1],
      [17, 9, 64],
    ]) {
      const picture = await draw([wall, wide], material, { width, height, samples });
      for (let i = 0; i < width * height; i++)
        expect(picture.at(i % width, Math.floor(i / width))).toEqual([255, 255, 255, 255]);
    }
  });

  it("looks outside its own outline", async () => {
    const small = box([0, 0, 0], [0.3, 12, 0.01]);
    const right = unlit(box([11.2, 0, -15], [20, 20, 1]), [1, 1, 1]);
    const picture = await draw([right, small], glass({ roughness: 0.9, thickness: 0 }), { background: "black" });
    expect(picture.at(WIDTH / 2, 4)[1]).toBeGreaterThan(20);
  });
});
