/** The built-in environments. In their own space the camera stands toward +z, a little above the horizon. */

import { type Axes, orbitAxes } from "../../scene/axes.js";
import type { Vec3 } from "../../scene/model.js";
import { add, dot, times } from "../../scene/vector.js";

export type Preset = "studio" | "soft" | "outdoor";

/** The part of the main light that is a directional light, so that it can cast shadows. */
export interface KeyLight {
  toward: Vec3;
  color: Vec3;
  /** The share of a surface's light that it loses in the soft shadow of the whole main light. */
  shadow: number;
  /** How much brighter the model's near end is than its middle. It is 0 outdoors, where there is no studio. */
  falloff: number;
}

interface PresetDefinition {
  radiance(direction: Vec3): Vec3;
  key: KeyLight;
}

/** A glowing panel with round corners. Sizes are tangents of half its angle; `blur` is the fraction that fades. */
interface Softbox {
  axes: Axes;
  width: number;
  height: number;
  blur: number;
  brightness: number;
}

function softbox(
  azimuth: number,
  elevation: number,
  width: number,
  height: number,
  blur: number,
  brightness: number,
): Softbox {
  return { axes: orbitAxes(azimuth, elevation), width, height, blur, brightness };
}

function smoothstep(from: number, to: number, x: number): number {
  const t = Math.min(1, Math.max(0, (x - from) / (to - from)));
  return t * t * (3 - 2 * t);
}

function softboxRadiance({ axes, width, height, blur, brightness }: Softbox, direction: Vec3): number {
  const depth = dot(direction, axes.back);
  if (depth < 0.1) return 0;
  const u2 = (dot(direction, axes.right) / (depth * width)) ** 2;
  const v2 = (dot(direction, axes.up) / (depth * height)) ** 2;
  if (u2 > 1 || v2 > 1) return 0;
  return brightness * (1 - 0.2 * (u2 + v2)) * smoothstep(1, 1 - blur, (u2 ** 4 + v2 ** 4) ** (1 / 8));
}

function room(backdrop: (direction: Vec3) => number, boxes: Softbox[]): PresetDefinition["radiance"] {
  return (direction) => {
    const grey = boxes.reduce((sum, box) => sum + softboxRadiance(box, direction), backdrop(direction));
    return [grey, grey, grey];
  };
}

/** Darker walls round a lit floor. The floor has a gradient, so that vertical metal that reflects it is not flat. */
function studioBackdrop([x, y, z]: Vec3): number {
  const wall = 0.2 + 0.1 * smoothstep(0, 0.9, y) + 0.6 * smoothstep(0, -1, z) * smoothstep(0.9, 0.3, y);
  const floor = (0.3 + 0.1 * smoothstep(0, -0.45, y)) * (1 - 0.55 * x - 0.25 * z);
  return wall + (floor - wall) * smoothstep(0.03, -0.05, y);
}

const STUDIO_KEY = softbox(-44, 42, 0.32, 0.27, 0.16, 7.5);
const STUDIO_BOXES = [
  STUDIO_KEY,
  softbox(66, 16, 0.1, 0.42, 0.25, 3.4),
  softbox(172, 58, 0.6, 0.22, 0.25, 4),
  softbox(138, 22, 0.09, 0.5, 0.3, 5),
  softbox(-122, 14, 0.1, 0.45, 0.3, 2.4),
];

const SOFT_KEY = softbox(-35, 42, 1.3, 1.1, 0.8, 1.5);
const SUN = orbitAxes(-48, 44).back;

function lerp(from: Vec3, to: Vec3, t: number): Vec3 {
  return add(times(from, 1 - t), times(to, t));
}

function outdoors(direction: Vec3): Vec3 {
  const y = direction[1];
  const sky = lerp([0.78, 0.82, 0.88], [0.24, 0.39, 0.72], 1 - (1 - Math.max(0, y)) ** 3);
  const ground = lerp([0.3, 0.3, 0.26], [0.24, 0.21, 0.16], smoothstep(0, -0.5, y));
  const toSun = dot(direction, SUN);
  const sunlight = 1.2 * Math.exp(14 * (toSun - 1)) + 70 * smoothstep(0.9975, 0.9988, toSun);
  return add(lerp(ground, sky, smoothstep(-0.02, 0.02, y)), times([1, 0.88, 0.68], sunlight));
}

export const PRESETS: Record<Preset, PresetDefinition> = {
  studio: {
    radiance: room(studioBackdrop, STUDIO_BOXES),
    key: { toward: STUDIO_KEY.axes.back, color: [0.24, 0.24, 0.24], shadow: 0.7, falloff: 0.4 },
  },
  soft: {
    radiance: room(([, y]) => 0.42 + 0.2 * smoothstep(-0.6, 0.6, y), [SOFT_KEY]),
    key: { toward: SOFT_KEY.axes.back, color: [0.08, 0.08, 0.08], shadow: 0.25, falloff: 0.2 },
  },
  outdoor: { radiance: outdoors, key: { toward: SUN, color: [0.5, 0.44, 0.33], shadow: 0.7, falloff: 0 } },
};
