import type { FileSet } from "../../formats/file-set.js";
import { readPanorama } from "../../images/panorama.js";
import type { Scanlines } from "../../images/scanlines.js";
import { aboutFile, missingFile } from "../../parsing/problems.js";
import type { Scene } from "../../scene/schema.js";
import { bakedMaps, bakedPanorama } from "./baked.js";
import { panoramaScanlines, resamplePanorama } from "./panorama.js";
import { prefilter } from "./prefilter.js";
import { type KeyLight, PRESETS, type Preset } from "./presets.js";
import { pixelAngleOf, Surroundings } from "./surroundings.js";

/** A taller panorama is averaged down to this for sampling, which keeps its energy. The sun is then 3 pixels wide. */
const MAX_SAMPLED_HEIGHT = 1024;

export interface Environment {
  /** Prefiltered, in the core's layout. The path tracer needs none. */
  maps?: Uint8Array;
  /** Unfiltered, as `panorama.ts` lays it out, for the path tracer and for the ray tracer's shadows. */
  panorama?: Float32Array;
  /** What the camera sees, if the environment is the background. */
  surroundings?: Surroundings;
  intensity: number;
  /** Degrees about its own up axis. */
  rotation: number;
  followsCamera: boolean;
  key?: KeyLight;
}

type Light = Pick<Environment, "maps" | "panorama" | "surroundings">;

export async function loadEnvironment(scene: Scene, files: FileSet): Promise<Environment | undefined> {
  const option = scene.environment;
  if (option === "none") return undefined;
  const settings = typeof option === "string" ? { file: undefined, preset: option, intensity: 1, rotation: 0 } : option;
  const { file, preset = "studio", intensity, rotation } = settings;
  if (file !== undefined)
    return { ...(await lightOfFile(file, files, scene)), intensity, rotation, followsCamera: false };
  return {
    ...(await lightOfPreset(preset, scene)),
    intensity,
    rotation,
    followsCamera: true,
    key: PRESETS[preset].key,
  };
}

function isSampled({ engine }: Scene): boolean {
  return engine === "pathtrace";
}

function castsShadows({ engine, shadows }: Scene): boolean {
  return engine === "raytrace" && shadows;
}

async function lightOfPreset(preset: Preset, scene: Scene): Promise<Light> {
  const light = {
    maps: isSampled(scene) ? undefined : await bakedMaps(preset),
    panorama: isSampled(scene) || castsShadows(scene) ? await bakedPanorama(preset) : undefined,
  };
  if (!scene.showsEnvironment) return light;
  const source = panoramaScanlines(await bakedPanorama(preset));
  const surroundings = new Surroundings(source, pixelAngleOf(scene));
  for (const line of source.scanlines()) surroundings.add(...line);
  return { ...light, surroundings };
}

async function lightOfFile(name: string, files: FileSet, scene: Scene): Promise<Light> {
  const file = files.sideFile(name);
  if (!file) throw missingFile(name, files.names);
  try {
    const opened = await readPanorama(file.bytes);
    const surroundings = scene.showsEnvironment ? new Surroundings(opened, pixelAngleOf(scene)) : undefined;
    const source = surroundings ? alsoFilling(surroundings, opened) : opened;
    if (!isSampled(scene)) {
      const { maps, panorama } = await prefilter((height) => resamplePanorama(source, height));
      return { maps, panorama: castsShadows(scene) ? panorama : undefined, surroundings };
    }
    const ownHeight = Math.max(source.height, Math.ceil(source.width / 2));
    return { panorama: resamplePanorama(source, Math.min(ownHeight, MAX_SAMPLED_HEIGHT)), surroundings };
  } catch (error) {
    throw aboutFile(file.name, error);
  }
}

/** Passes each scanline to the surroundings on its way, so that the file is decoded once. */
function alsoFilling(surroundings: Surroundings, source: Scanlines): Scanlines {
  function* scanlines(): Generator<[number, Float32Array]> {
    for (const line of source.scanlines()) {
      surroundings.add(...line);
      yield line;
    }
  }
  return { ...source, scanlines };
}
