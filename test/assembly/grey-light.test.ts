import { describe, expect, it } from "vitest";
import { render } from "../../server/render/index.js";
import { grid, hdrFile } from "../support/hdr.js";
import { Pixels } from "../support/pixels.js";
import { drawEdited, materialWith } from "./parts.js";

const SETTINGS = { width: 96, samples: 1, groundShadow: false, shadows: false };

async function drawInSky(scene: object, hdr: Uint8Array) {
  const body = new TextEncoder().encode(JSON.stringify({ ...SETTINGS, ...scene, environment: { file: "sky.hdr" } }));
  return Pixels.decode((await render({ scene: body, files: [{ name: "sky.hdr", bytes: hdr }] })).bytes);
}

/** The largest difference in these channels, where both pictures are covered. */
function largestDifference(a: Pixels, b: Pixels, channels = [0, 1, 2]) {
  const covered = a.where().filter(([x, y]) => b.alpha(x, y) > 0);
  expect(covered.length).toBeGreaterThan(1000);
  return covered
    .flatMap(([x, y]) => channels.map((c) => Math.abs(a.at(x, y)[c] - b.at(x, y)[c])))
    .reduce((most, difference) => Math.max(most, difference));
}

// The ray tracer takes the general path, and without shadows or bounces it lights a surface as the others do.
describe("shading in the studio's grey light agrees with the general equations", () => {
  async function differenceBetweenPaths({ emissive = [0, 0, 0], ...pbr }) {
    const material = materialWith({ type: "pbr", color: [0.7, 0.3, 0.1, 1], emissive }, { metallic: 0, ...pbr });
    const draw = (method: object) =>
      drawEdited(
        { ...SETTINGS, objects: [{ geometry: { type: "sphere" } }], environment: "studio", ...method },
        (parts) => {
          parts[0].material = material;
        },
      );
    return largestDifference(await draw({}), await draw({ engine: "raytrace", bounces: 0 }));
  }

  it.each([
    { roughness: 0.32 },
    { roughness: 0.1 },
    { roughness: 0.5, emissive: [0, 0.2, 0.3] },
    { roughness: 0.4, metallic: 1 },
    { roughness: 0.7, metallic: 0.5 },
    { roughness: 0.4, specularColor: [0.2, 6, 2] },
    { roughness: 0.8, sheenColor: [0.2, 0.5, 0.9], sheenRoughness: 0.5 },
    { roughness: 0.6, clearcoat: 0.8, clearcoatRoughness: 0.2, emissive: [0, 0.1, 0.3] },
  ])("on a ball of %j", async (keys) => {
    // At the rim of a smooth ball, the engines differ by two levels on the general path too.
    expect(await differenceBetweenPaths(keys)).toBeLessThanOrEqual(keys.roughness < 0.2 ? 2 : 1);
  });
});

describe("a grey environment", () => {
  const level = (x: number, y: number) => 0.125 * (1 + ((3 * x + 5 * y) % 7));
  const sky = (blue: number) => hdrFile(grid(16, 8, (x, y) => [level(x, y), level(x, y), blue * level(x, y)]));
  const metal = (roughness: number) => ({ type: "pbr", color: [1, 1, 1], metallic: 1, roughness });
  const materials = [metal(0), metal(0.22), metal(0.5), { type: "phong", specular: [1, 1, 1] }];

  it("lights as the same channel of a coloured one does", async () => {
    const objects = materials.map((material, i) => ({
      geometry: { type: "sphere", radius: 1 },
      material,
      transform: { position: [2 * (i % 2), 2 * (i >> 1), 0] },
    }));
    const scene = { objects, toneMapping: "none" };
    const [grey, coloured] = [await drawInSky(scene, sky(1)), await drawInSky(scene, sky(0.5))];
    expect(largestDifference(grey, coloured, [0, 1])).toBeLessThanOrEqual(1);
    expect(largestDifference(grey, coloured, [2])).toBeGreaterThan(20);
  });
});
