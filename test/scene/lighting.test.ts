import { expect, it } from "vitest";
import { applyQuery } from "../../server/request/query.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { parseScene } from "../../server/scene/parse.js";
import { refusal } from "./refusal.js";

const parse = (scene) => parseScene(scene, DEFAULT_LIMITS);
const OFF = { environment: "none", ambientOcclusion: false, groundShadow: false, toneMapping: "none", exposure: 1 };
const ON = { environment: "studio", ambientOcclusion: true, groundShadow: true, toneMapping: "neutral", exposure: 1 };

it.each([
  [{}, { ...ON, toneMapsUnlit: false, format: "png" }],
  [{ lights: [] }, OFF],
  [
    { lights: [], groundShadow: true },
    { ...OFF, groundShadow: true },
  ],
  [{ shading: "depth", ...ON, exposure: 2 }, OFF],
  [{ exposure: 2 }, { ...ON, exposure: 2, toneMapsUnlit: true }],
  [{ format: "gif" }, { groundShadow: false }],
  [{ format: "gif", background: "white" }, ON],
  [{ turntable: true }, { format: "webp", turntable: { frames: 24, seconds: 3 } }],
  [{ turntable: false }, { format: "png", turntable: undefined }],
])("resolves %j", (scene, resolved) => {
  expect(parse(scene)).toMatchObject(resolved);
});

it.each([
  [{ turntable: "true", "turntable.frames": "8" }, { turntable: { frames: 8, seconds: 3 } }],
  [{ views: "front, iso" }, { views: ["front", "iso"] }],
  [{ environment: "soft", "environment.rotation": "90" }, { environment: { preset: "soft", rotation: 90 } }],
  [{ "environment.intensity": "2" }, { environment: { preset: "studio", intensity: 2, rotation: 0 } }],
])("reads the query %j", (query, resolved) => {
  const scene = {};
  applyQuery(scene, query);
  expect(parse(scene)).toMatchObject(resolved);
});

it.each([
  [{ turntable: true, format: "png" }, 400, /^format: .*"webp" or "gif"/],
  [{ turntable: true, views: ["top"] }, 400, /^views: .*not both/],
  [{ turntable: { frame: 3 } }, 400, /^turntable.frame: .*"frames"/],
  [{ turntable: { frames: "many" } }, 400, /^turntable.frames: .*number/],
  [{ turntable: { frames: 51, seconds: 1 } }, 400, /50 a second/],
  [{ turntable: { frames: 65 }, width: 1024 }, 413, /65 frames of 1024 x 1024.*SHADELINE_MAX_PIXELS/],
  [{ turntable: { frames: 1_000_000 } }, 413, /SHADELINE_MAX_PIXELS/],
  [{ turntable: { frames: 1001, seconds: 60 }, width: 8 }, 413, /limit of 1000/],
  [{ views: [] }, 400, /at least one view/],
  [{ views: ["side"] }, 400, /^views\[0\]: .*front, back/],
  [{ views: ["top", "top"] }, 400, /^views\[1\]: .*twice/],
  [{ views: ["top", "iso"], width: 1 }, 400, /at least 2 x 1/],
  [{ views: ["top"], camera: { azimuth: 30 } }, 400, /^camera: .*azimuth/],
  [{ views: ["top"], camera: { position: [1, 2, 3] } }, 400, /^camera: .*position/],
  [{ environment: "sunset" }, 400, /none, studio, soft, outdoor/],
  [{ environment: { file: "a.hdr", preset: "soft" } }, 400, /not both/],
  [{ exposure: 0 }, 400, /^exposure/],
  [{ material: { type: "phong", metallic: 1 } }, 400, /^material.metallic/],
  [{ material: { type: "unlit", roughness: 1 } }, 400, /^material.roughness/],
  [{ material: { type: "pbr", shininess: 1 } }, 400, /^material.shininess/],
  [{ material: { roughness: 1, specular: "white" } }, 400, /^material.specular: .*"roughness"/],
])("refuses %j", (scene, status, detail) => {
  expect(refusal(() => parse(scene))).toMatchObject({ status, detail: expect.stringMatching(detail) });
});

it("allows frames up to the pixel limit", () => {
  expect(parse({ turntable: { frames: 64 }, width: 1024 }).turntable.frames).toBe(64);
});
