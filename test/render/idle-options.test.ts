import { expect, it } from "vitest";
import { picture } from "../support/picture.js";

const box = (material?) => ({ geometry: { type: "box" }, material });
const UNLIT = box({ type: "unlit" });
const draw = (scene) => picture({ width: 8, objects: [box()], ...scene });

it.each([
  ["wireframe", "ambientOcclusion", true],
  ["normals", "groundShadow", true],
  ["depth", "ambientOcclusion", true],
  ["depth", "environment", "soft"],
  ["normals", "toneMapping", "aces"],
  ["wireframe", "exposure", 2],
  ["depth", "shadows", true],
])("warns that %s has no use for %s", async (shading, key, value) => {
  const { warnings } = await draw({ shading, [key]: value });
  expect(warnings).toEqual([expect.stringMatching(`"${key}" does nothing.*"${shading}"`)]);
});

it.each([
  ["specular", "white"],
  ["shininess", 8],
  ["reflectivity", 0.5],
  ["ior", 1.2],
])("warns once of %s laid over unlit materials", async (key, value) => {
  const { warnings } = await draw({ objects: [UNLIT, UNLIT], material: { [key]: value } });
  expect(warnings).toEqual([expect.stringMatching(`"${key}" does nothing on an unlit`)]);
});

it.each([
  { shading: "depth", engine: "raytrace" },
  { shading: "depth", ambientOcclusion: false, environment: "none", exposure: 1, shadows: false },
  { ambientOcclusion: true, groundShadow: true },
  { objects: [UNLIT], material: { color: "red" } },
  { objects: [UNLIT], material: { type: "phong", shininess: 8 } },
  { objects: [box(), UNLIT], material: { shininess: 8 } },
  { objects: [box({ shininess: 8 })], material: { type: "unlit" } },
])("has no warning for %j", async (scene) => {
  expect((await draw(scene)).warnings).toEqual([]);
});

it("refuses an idle option under strict", async () => {
  await expect(draw({ shading: "depth", groundShadow: true, strict: true })).rejects.toMatchObject({ status: 422 });
});
