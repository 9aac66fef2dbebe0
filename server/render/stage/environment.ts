import { type Axes, orbitAxes, toWorld } from "../../scene/axes.js";
import { sinCos } from "../../scene/matrix.js";
import type { Vec3 } from "../../scene/model.js";
import { times } from "../../scene/vector.js";
import { type Core, copyIn } from "../core.js";
import type { Environment } from "../environment/index.js";
import type { KeyLight } from "../environment/presets.js";

/** Between these elevations a preset stands upright. Beyond them it tips with the camera, to light what is seen. */
const LOWEST_ELEVATION = 0;
const HIGHEST_ELEVATION = 40;

/** Replaces the core's environment, which may be left from an earlier request, with this one or with none. */
export function stageEnvironment(core: Core, environment: Environment | undefined): void {
  core.clearEnvironment();
  if (!environment) return;
  const { maps, panorama, intensity } = environment;
  core.setEnvironmentIntensity(intensity);
  if (maps) {
    const address = core.createEnvironment(maps.length);
    copyIn(core, address, maps);
    core.useEnvironment(address, maps.length);
  }
  if (panorama) {
    const height = Math.round(Math.sqrt(panorama.length / 8));
    copyIn(core, core.createRadianceMap(2 * height, height), panorama);
    core.weighRadianceMap(!maps);
  }
}

/** Turns the environment for one frame's camera. */
export function orientEnvironment(core: Core, environment: Environment | undefined, axes: Axes): void {
  if (!environment) return;
  core.orientEnvironment(
    ...environmentToWorld(environment, axes, [1, 0, 0]),
    ...environmentToWorld(environment, axes, [0, 1, 0]),
  );
}

/** A preset's key light, in world space. An environment from a file has none. */
export function keyLight(environment: Environment | undefined, axes: Axes): KeyLight | undefined {
  if (!environment?.key) return undefined;
  const { toward, color } = environment.key;
  return {
    ...environment.key,
    toward: environmentToWorld(environment, axes, toward),
    color: times(color, environment.intensity),
  };
}

/** Transforms a direction from the environment's space to world space. */
function environmentToWorld({ rotation, followsCamera }: Environment, camera: Axes, direction: Vec3): Vec3 {
  const [x, y, z] = toWorld(orbitAxes(rotation, 0), direction);
  if (!followsCamera) return [x, y, z];
  const elevation = (Math.atan2(camera.back[1], Math.hypot(camera.back[0], camera.back[2])) * 180) / Math.PI;
  const [sin, cos] = sinCos(Math.min(HIGHEST_ELEVATION, Math.max(LOWEST_ELEVATION, elevation)));
  return toWorld(camera, [x, y * cos - z * sin, y * sin + z * cos]);
}
