/** Sets up what a preset adds to its environment when it is the only light: see `assembly/shade/studio.ts`. */

import type { Box } from "../../scene/box.js";
import { add, dot, length, subtract, times } from "../../scene/vector.js";
import type { Core } from "../core.js";
import type { KeyLight } from "../environment/presets.js";

/** The light is at its usual strength this many radii toward the key, since the camera sees mostly that side. */
const PIVOT = 0.12;

/** Replaces the previous frame's studio with this frame's, or with none. `key` is in world space. */
export function stageStudio(core: Core, key: KeyLight | undefined, intensity: number, { min, max }: Box): void {
  core.clearStudio();
  if (!key?.falloff) return;
  const radius = length(subtract(max, min)) / 2 || 1;
  const gradient = times(key.toward, key.falloff / radius);
  core.useStudio(intensity, ...gradient, 1 - PIVOT * key.falloff - dot(gradient, times(add(min, max), 0.5)));
}
