/** Sets up ambient occlusion and the ground shadow for one frame. */
import type { Core } from "../core.js";
import type { Viewpoint } from "./camera.js";
import type { Space } from "./space.js";

export interface OcclusionOptions {
  ambientOcclusion: boolean;
  groundShadow: boolean;
  width: number;
  height: number;
}

export function loadOcclusion(_core: Core, _options: OcclusionOptions, _viewpoint: Viewpoint, _space: Space): void {}
