import type { FileSet } from "../../formats/file-set.js";
import { readHdr } from "../../images/hdr.js";
import { aboutFile, missingFile } from "../../parsing/problems.js";
import type { Scene } from "../../scene/schema.js";
import { bakedMaps, bakedPanorama } from "./baked.js";
import { resamplePanorama } from "./panorama.js";
import { prefilter } from "./prefilter.js";
import { type KeyLight, PRESETS } from "./presets.js";

/** A taller panorama is averaged down to this for sampling, which keeps its energy. The sun is then 3 pixels wide. */
const MAX_SAMPLED_HEIGHT = 1024;

export interface Environment {
  /** Prefiltered, in the core's layout. The path tracer needs none. */
  maps?: Uint8Array;
  /** Unfiltered, as `panorama.ts` lays it out, for the path tracer. */
  panorama?: Float32Array;
  intensity: number;
  /** Degrees about its own up axis. */
  rotation: number;
  followsCamera: boolean;
  key?: KeyLight;
}

type Light = Pick<Environment, "maps" | "panorama">;

export async function loadEnvironment(scene: Scene, files: FileSet): Promise<Environment | undefined> {
  const option = scene.environment;
  if (option === "none") return undefined;
  const isSampled = scene.engine === "pathtrace";
  const settings = typeof option === "string" ? { file: undefined, preset: option, intensity: 1, rotation: 0 } : option;
  const { file, preset = "studio", intensity, rotation } = settings;
  if (file !== undefined)
    return { ...(await lightOfFile(file, files, isSampled)), intensity, rotation, followsCamera: false };
  const light = isSampled ? { panorama: await bakedPanorama(preset) } : { maps: await bakedMaps(preset) };
  return { ...light, intensity, rotation, followsCamera: true, key: PRESETS[preset].key };
}

async function lightOfFile(name: string, files: FileSet, isSampled: boolean): Promise<Light> {
  const file = files.sideFile(name);
  if (!file) throw missingFile(name, files.names);
  try {
    const hdr = readHdr(file.bytes);
    if (!isSampled) return { maps: await prefilter((height) => resamplePanorama(hdr, height)) };
    const ownHeight = Math.max(hdr.height, Math.ceil(hdr.width / 2));
    return { panorama: resamplePanorama(hdr, Math.min(ownHeight, MAX_SAMPLED_HEIGHT)) };
  } catch (error) {
    throw aboutFile(file.name, error);
  }
}
