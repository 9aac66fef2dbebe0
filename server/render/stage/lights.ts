import { type Axes, toWorld } from "../../scene/axes.js";
import type { Vec3 } from "../../scene/model.js";
import type { Light } from "../../scene/schema.js";
import { add, normalize, rgb, times } from "../../scene/vector.js";
import type { Core } from "../core.js";
import type { Environment } from "../environment/index.js";
import { keyLight } from "./environment.js";
import type { RenderSpace } from "./render-space.js";

/** Three-point lighting: key, fill and rim. Directions are the way the light travels, along the camera's axes. */
export const RIG: { direction: Vec3; color: Vec3 }[] = [
  { direction: [0.5, -0.65, -0.6], color: [0.86, 0.83, 0.78] },
  { direction: [-0.8, 0.1, -0.55], color: [0.2, 0.22, 0.25] },
  { direction: [-0.45, -0.5, 0.75], color: [0.4, 0.4, 0.4] },
];
export const RIG_AMBIENT: Vec3 = [0.14, 0.14, 0.15];

export function stageLights(
  core: Core,
  lights: Light[] | undefined,
  space: RenderSpace,
  axes: Axes,
  environment: Environment | undefined,
): void {
  core.clearLights();
  core.setLightsForPhong(!lights);
  if (!lights && !environment) {
    core.addAmbientLight(...RIG_AMBIENT);
    for (const { direction, color } of RIG) core.addDirectionalLight(...color, ...toWorld(axes, direction));
  }
  const key = !lights && keyLight(environment, axes);
  if (key) core.addDirectionalLight(...key.color, ...times(key.toward, -1));
  for (const light of lights ?? []) addLight(core, light, space);
}

function addLight(core: Core, light: Light, space: RenderSpace): void {
  const I = times(rgb(light.color), light.intensity);
  switch (light.type) {
    case "ambient":
      core.addAmbientLight(...I);
      break;
    case "directional":
      core.addDirectionalLight(...I, ...normalize(light.direction));
      break;
    case "point":
      addPoint(core, I, light.position, light.attenuation, space);
      break;
    case "spot": {
      const index = addPoint(core, I, light.position, light.attenuation, space);
      core.setSpotCone(index, ...normalize(light.direction), (light.angle * Math.PI) / 180, light.penumbra);
      break;
    }
    case "area":
      for (const [s, t] of stratify(light.samples)) {
        const position = add(light.position, add(times(light.u, s), times(light.v, t)));
        addPoint(core, times(I, 1 / light.samples), position, light.attenuation, space);
      }
      break;
  }
}

function addPoint(core: Core, I: Vec3, position: Vec3, [c, l, q]: Vec3, space: RenderSpace): number {
  return core.addPointLight(...I, ...space.point(position), c, l / space.scale, q / space.scale ** 2);
}

/** The centres of `count` cells of equal area that tile the square from −½ to ½, in rows. */
function stratify(count: number): [s: number, t: number][] {
  const rows = Math.round(Math.sqrt(count));
  return Array.from({ length: rows }, (_, row) => row).flatMap((row) => {
    const [first, end] = [row, row + 1].map((edge) => Math.round((edge * count) / rows));
    const t = (first + end) / (2 * count) - 0.5;
    return Array.from({ length: end - first }, (_, i): [number, number] => [(i + 0.5) / (end - first) - 0.5, t]);
  });
}
