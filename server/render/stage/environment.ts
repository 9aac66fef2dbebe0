import { sinCos } from "../../scene/matrix.js";
import type { Vec3 } from "../../scene/model.js";
import { times } from "../../scene/vector.js";
import { type Core, copyIn } from "../core.js";
import type { Environment } from "../environment/index.js";
import type { KeyLight } from "../environment/presets.js";
import { type Axes, orbitAxes, toWorld } from "./axes.js";

/** Between these elevations a preset stands upright. Beyond them it tips with the camera, to light what is seen. */
const LOWEST_ELEVATION = 0;
const HIGHEST_ELEVATION = 40;

/** Once in every request: it also clears the last one's. */
export function stageEnvironment(core: Core, environment: Environment | undefined): void {
  core.clearEnvironment();
  if (!environment) return;
  const maps = core.createEnvironment();
  copyIn(core, maps, environment.maps);
  core.useEnvironment(maps, environment.intensity);
}

/** Once for each frame. */
export function orientEnvironment(core: Core, environment: Environment | undefined, axes: Axes): void {
  if (!environment) return;
  core.orientEnvironment(...placed(environment, axes, [1, 0, 0]), ...placed(environment, axes, [0, 1, 0]));
}

/** In the world. A caller's own environment has none. */
export function keyLight(environment: Environment | undefined, axes: Axes): KeyLight | undefined {
  if (!environment?.key) return undefined;
  const { toward, color } = environment.key;
  return { toward: placed(environment, axes, toward), color: times(color, environment.intensity) };
}

export function prefilterPanorama(core: Core, paint: (height: number) => Float32Array): Uint8Array {
  const [panorama, maps] = [core.createPanorama(), core.createEnvironment()];
  copyIn(core, panorama, paint(core.panoramaHeight()));
  core.prefilterEnvironment(panorama, maps);
  return new Uint8Array(core.memory.buffer, maps, core.environmentBytes()).slice();
}

/** A direction of the environment's own, in the world. */
function placed({ rotation, followsCamera }: Environment, camera: Axes, direction: Vec3): Vec3 {
  const [x, y, z] = toWorld(orbitAxes(rotation, 0), direction);
  if (!followsCamera) return [x, y, z];
  const elevation = (Math.atan2(camera.back[1], Math.hypot(camera.back[0], camera.back[2])) * 180) / Math.PI;
  const [sin, cos] = sinCos(Math.min(HIGHEST_ELEVATION, Math.max(LOWEST_ELEVATION, elevation)));
  return toWorld(camera, [x, y * cos - z * sin, y * sin + z * cos]);
}
