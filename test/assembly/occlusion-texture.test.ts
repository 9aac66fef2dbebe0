import { describe, expect, it } from "vitest";
import { ENGINES } from "./engines.js";
import { drawEdited, imageOf, materialWith } from "./parts.js";

describe.each(ENGINES)("glTF's occlusion texture (%s)", (engine) => {
  async function levelUnder(light, textures, occlusionStrength = 1) {
    const scene = {
      engine,
      width: 8,
      transfer: "linear",
      lights: [light],
      camera: { type: "orthographic", height: 0.5, position: [0, 0, 5] },
      objects: [{ geometry: { type: "box" } }],
    };
    const keys = { type: "pbr", color: [0.9, 0.9, 0.9, 1], textures };
    const material = materialWith(keys, { metallic: 0, roughness: 1, occlusionStrength });
    return (await drawEdited(scene, ([part]) => Object.assign(part, { material }))).at(4, 4)[0];
  }
  const withRed = async (red) => ({ occlusion: { image: await imageOf(2, () => [255 * red, 255, 255]) } });

  it.each([0, 0.5, 1])("scales indirect light by 1 + strength · (red − 1), at strength %d", async (strength) => {
    const ambient = { type: "ambient" };
    const open = await levelUnder(ambient, {});
    expect(open).toBeGreaterThan(200);
    const occluded = await levelUnder(ambient, await withRed(0.2), strength);
    expect(Math.abs(occluded - open * (1 + strength * (0.2 - 1)))).toBeLessThan(1.5);
  });

  it("leaves direct light alone", async () => {
    const sun = { type: "directional", direction: [0, 0, -1], intensity: 2 };
    const open = await levelUnder(sun, {});
    expect(open).toBeGreaterThan(100);
    expect(await levelUnder(sun, await withRed(0.2))).toBe(open);
  });
});
