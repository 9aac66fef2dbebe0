import { describe, expect, it } from "vitest";
import { PRESETS } from "../../server/render/environment/presets.js";
import { RIG, RIG_AMBIENT } from "../../server/render/stage/lights.js";
import { dot, normalize } from "../../server/scene/vector.js";
import { picture } from "../support/picture.js";

const SIDE = 33;
const ALBEDO = 0.5;
const MATTE = { type: "phong", color: [ALBEDO, ALBEDO, ALBEDO] };
/** An index of 1 leaves no specular reflection, except at grazing angles. */
const MATTE_PBR = { ...MATTE, type: "pbr", roughness: 1, ior: 1 };

/** A unit sphere that just fills the picture. */
const drawBall = (material, options, azimuth = 0) =>
  picture({
    width: SIDE,
    samples: 1,
    transfer: "linear",
    toneMapping: "none",
    ambientOcclusion: false,
    groundShadow: false,
    camera: { type: "orthographic", height: 2, azimuth, elevation: 0 },
    objects: [{ geometry: { type: "sphere", segments: 96 }, material }],
    ...options,
  });

/** Pixels on the sphere, each with its normal along the camera's axes. */
const PROBES = [
  [16, 16],
  [8, 8],
  [28, 16],
  [16, 27],
  [26, 6],
].map(([column, row]) => {
  const [x, y] = [(2 * column + 1) / SIDE - 1, 1 - (2 * row + 1) / SIDE];
  return { column, row, N: [x, y, Math.sqrt(1 - x * x - y * y)] };
});

const lambert = (N, L) => Math.max(0, dot(N, normalize(L)));

describe.each([0, 130])("without lights, from azimuth %d", (azimuth) => {
  it("and with no environment, three lights and an ambient one follow Lambert's law", async () => {
    const ball = await drawBall(MATTE, { environment: "none" }, azimuth);
    for (const { column, row, N } of PROBES) {
      for (const c of [0, 1, 2]) {
        const direct = RIG.map(({ direction: [x, y, z], color }) => color[c] * lambert(N, [-x, -y, -z]));
        const light = direct.reduce((sum, each) => sum + each, RIG_AMBIENT[c]);
        expect(Math.abs(ball.at(column, row)[c] - 255 * ALBEDO * light)).toBeLessThan(1.5);
      }
    }
  });

  it.each([MATTE, MATTE_PBR])("a preset's key light adds Lambert's term to a $type surface", async (material) => {
    const environment = { preset: "outdoor", intensity: 0.8 };
    const { toward, color } = PRESETS.outdoor.key;
    const withKey = await drawBall(material, { environment }, azimuth);
    const withoutKey = await drawBall(material, { environment, lights: [] }, azimuth);
    for (const { column, row, N } of PROBES) {
      for (const c of [0, 1, 2]) {
        const added = withKey.at(column, row)[c] - withoutKey.at(column, row)[c];
        expect(Math.abs(added - 255 * ALBEDO * environment.intensity * color[c] * lambert(N, toward))).toBeLessThan(2);
      }
    }
  });
});

it("leaves none of one request's light to the next", async () => {
  await drawBall(MATTE, {});
  expect((await drawBall(MATTE, { lights: [] })).at(16, 16)).toEqual([0, 0, 0, 255]);
});
