import { describe, expect, it } from "vitest";
import { createClient } from "../../client-sdk/src/index.js";
import { advisory, boundWarnings, failsStrict } from "../../server/scene/warnings.js";
import { BOX, useService } from "../http/service.js";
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

it("refuses an ignored option under strict", async () => {
  await expect(draw({ shading: "depth", groundShadow: true, strict: true })).rejects.toMatchObject({ status: 422 });
});

const LAMP = [{ type: "point", position: [3, 4, 5] }];
const TRIANGLE = { geometry: { type: "mesh", positions: [0, 0, 0, 1, 0, 0, 0, 1, 0] } };

it.each([
  ["lights", { shading: "normals" }, { lights: LAMP }],
  ["lights", { shading: "wireframe" }, { lights: LAMP }],
  ["bounces", {}, { bounces: 2 }],
  ["bounces", { engine: "scanline" }, { bounces: 4 }],
  ["bounces", { engine: "raytrace", shading: "depth" }, { bounces: 2 }],
  ["quality", {}, { quality: 50 }],
  ["quality", { format: "gif" }, { quality: 85 }],
  ["material.reflectivity", {}, { material: { reflectivity: 0.5 } }],
  ["material.reflectivity", {}, { objects: [box({ reflectivity: 0.5 })] }],
  ["material.reflectivity", { engine: "raytrace", bounces: 0 }, { material: { reflectivity: 0.5 } }],
  ["material.ior", {}, { material: { ior: 2 } }],
  ["material.transmission", { lights: LAMP }, { material: { transmission: 0.5 } }],
  ["material.roughness", { shading: "wireframe" }, { material: { roughness: 0.1 } }],
  ["material.emissive", { shading: "depth" }, { material: { emissive: "red" } }],
  ["shadows", { lights: [{ type: "ambient" }] }, { shadows: true }],
  ["upAxis", {}, { upAxis: "z" }],
  ["repairTJunctions", {}, { repairTJunctions: true }],
  ["creaseAngle", { objects: [{ geometry: { type: "sphere" } }] }, { creaseAngle: 0 }],
  [
    "camera.margin",
    { camera: { type: "orthographic", height: 3 } },
    { camera: { type: "orthographic", height: 3, margin: 0.3 } },
  ],
])("warns of %s with %j, even under strict, and it changes no pixel", async (key, scene, option) => {
  const [without, given] = [await draw(scene), await draw({ ...scene, ...option, strict: true })];
  expect(without.warnings).toEqual([]);
  expect(given.warnings).toEqual([expect.stringContaining(`"${key}" does nothing`)]);
  expect({ ...given, warnings: [] }).toEqual({ ...without });
});

it.each([
  { shading: "depth", lights: [], objects: [box({ color: "red", shininess: 8 })] },
  { bounces: 0, material: { reflectivity: 0 }, upAxis: "y", repairTJunctions: false },
  { engine: "raytrace", bounces: 2, material: { reflectivity: 0.5, transmission: 0.5, ior: 2 } },
  { engine: "raytrace", lights: [{ type: "ambient" }] },
  { format: "webp", quality: 50 },
  { objects: [box({ reflectivity: 0.5 })], material: { type: "phong" } },
  { lights: LAMP, material: { roughness: 0.1, transmission: 1, ior: 2 } },
  { lights: LAMP, shadows: true, material: { transmission: 0.5 } },
  { objects: [box(), TRIANGLE], creaseAngle: 0, repairTJunctions: true },
  { camera: { type: "orthographic", margin: 0.3 } },
])("finds a use for everything in %j", async (scene) => {
  expect((await draw(scene)).warnings).toEqual([]);
});

describe("on a server with defaults", () => {
  const defaults = { quality: 50, bounces: 8, lights: LAMP, environment: "soft", material: { reflectivity: 0.5 } };
  const { call, port } = useService({ SHADELINE_DEFAULTS: JSON.stringify(defaults), SHADELINE_FILES_ROOT: "examples" });
  const client = () => createClient(`http://127.0.0.1:${port()}`);

  it.each(["phong", "depth"])("none of them is reported with %s", async (shading) => {
    expect((await client().render(BOX, { shading, strict: true })).warnings).toEqual([]);
  });

  it("a strict job is done, with the warning", async () => {
    const { id } = await client().jobs.submit(BOX, { quality: 50, strict: true });
    expect((await client().jobs.wait(id)).warnings).toEqual([expect.stringContaining('"quality"')]);
  });

  it("a cached thumbnail has the warnings of its own URL", async () => {
    for (const query of ["", "&quality=50", ""]) {
      const { status, headers } = await call(`/thumbnail?src=part.stl&width=8&strict=1${query}`);
      expect([status, headers.has("shadeline-warnings")]).toEqual([200, query !== ""]);
    }
  });
});

it("keeps a warning advisory when it is shortened or counted", () => {
  const many = Array.from({ length: 60 }, (_, i) => advisory(`${i} ${"x".repeat(400)}`));
  expect(boundWarnings(many).filter(failsStrict)).toEqual([]);
  expect(boundWarnings([...many, "A texture is missing."]).filter(failsStrict)).toEqual(["And 12 more."]);
});
