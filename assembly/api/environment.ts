// How an environment gets in.
import { LEVELS, levelOffset } from "../environment/cube-maps";
import { packIfGrey } from "../environment/grey-maps";
import { PANORAMA_HEIGHT, PANORAMA_WIDTH } from "../environment/panorama";
import { prefilter } from "../environment/prefilter";
import { clearRadianceMap } from "../environment/radiance-map";
import { allocate } from "../math/arena";
import { Vectors, values } from "../math/arrays";
import { cross } from "../math/vector";
import { setEnvironmentAxes } from "../scene/placement";
import { clearCubeMaps } from "../shade/environment";

export { createRadianceMap, weighRadianceMap } from "../environment/radiance-map";
export { setEnvironmentIntensity } from "../scene/placement";
export { useEnvironment } from "../shade/environment";

export function clearEnvironment(): void {
  clearCubeMaps();
  clearRadianceMap();
}

/** A panorama is twice as wide. */
export function panoramaHeight(): i32 {
  return PANORAMA_HEIGHT;
}

/** Room for a panorama, with four floats a pixel: red, green, blue and one unused. */
export function createPanorama(): usize {
  return values<v128>(PANORAMA_WIDTH * PANORAMA_HEIGHT).address;
}

/** Room for prefiltered maps. */
export function createEnvironment(bytes: i32): usize {
  return allocate(bytes, 1);
}

/** The size of maps with colour. Grey ones are smaller. */
export function maxEnvironmentBytes(): i32 {
  return levelOffset(LEVELS);
}

/** Gives the size of the maps. */
export function prefilterEnvironment(panorama: usize, maps: usize): i32 {
  prefilter(changetype<Vectors>(panorama), changetype<Vectors>(maps));
  return packIfGrey(changetype<Vectors>(maps));
}

/** Where the environment's own +x and +y point in the world. */
export function orientEnvironment(rightX: f32, rightY: f32, rightZ: f32, upX: f32, upY: f32, upZ: f32): void {
  const right = f32x4(rightX, rightY, rightZ, 0);
  const up = f32x4(upX, upY, upZ, 0);
  setEnvironmentAxes(right, up, cross(right, up));
}
