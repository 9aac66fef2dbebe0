import { readModel } from "../../server/formats/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { srgbToLinear } from "../../server/scene/srgb.js";
import { corners } from "./support.js";

const LEVELS = Array.from({ length: 256 }, (_, level) => srgbToLinear(level / 255));

export function readNamed(content, name = "model") {
  return readModel(name, new Map([[name, Buffer.from(content)]]), DEFAULT_LIMITS);
}

/** What a cloud holds, point by point: numbers to three decimals, and colours as sRGB bytes. */
export function pointsOf(model) {
  const { colors, normals, intensities } = model.parts[0].mesh;
  const round = (value) => Math.round(value * 1e3) / 1e3 + 0;
  const level = (value) => LEVELS.findIndex((each) => each >= value * 0.999);
  return corners(model).map((position, at) => ({
    position: position.map(round),
    color: colors && [...colors.subarray(4 * at, 4 * at + 3)].map(level),
    normal: normals && [...normals.subarray(3 * at, 3 * at + 3)].map(round),
    intensity: intensities && round(intensities[at]),
  }));
}

export const POINTS = [
  { position: [1.5, -2.25, 3], color: [200, 180, 170], normal: [0, 0.6, -0.8], intensity: 7 },
  { position: [-4, 5.125, 6.5], color: [51, 60, 40], normal: [-1, 0, 0], intensity: 250 },
  { position: [7.75, 8, -9.5], color: [130, 102, 90], normal: [0.8, 0.6, 0], intensity: 31 },
  { position: [0, 0.5, 0.25], color: [255, 240, 255], normal: [0, -1, 0], intensity: 100 },
];

/** The points with only these of their attributes. */
export function having(...keys) {
  return POINTS.map((point) => Object.fromEntries(["position", ...keys].map((key) => [key, point[key]])));
}
