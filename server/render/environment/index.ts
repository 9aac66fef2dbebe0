import type { FileSet } from "../../formats/file-set.js";
import { readHdr } from "../../images/hdr.js";
import { aboutFile, missingFile } from "../../parsing/problems.js";
import type { EnvironmentOption } from "../../scene/schema.js";
import { bakedMaps } from "./baked.js";
import { resamplePanorama } from "./panorama.js";
import { prefilter } from "./prefilter.js";
import { type KeyLight, PRESETS } from "./presets.js";

export interface Environment {
  /** Prefiltered, in the core's layout. */
  maps: Uint8Array;
  intensity: number;
  /** Degrees about its own up axis. */
  rotation: number;
  followsCamera: boolean;
  key?: KeyLight;
}

export async function loadEnvironment(option: EnvironmentOption, files: FileSet): Promise<Environment | undefined> {
  if (option === "none") return undefined;
  if (typeof option === "string") return loadEnvironment({ preset: option, intensity: 1, rotation: 0 }, files);
  const { file, preset = "studio", intensity, rotation } = option;
  if (file !== undefined) return { maps: await mapsOfFile(file, files), intensity, rotation, followsCamera: false };
  return { maps: await bakedMaps(preset), intensity, rotation, followsCamera: true, key: PRESETS[preset].key };
}

async function mapsOfFile(name: string, files: FileSet): Promise<Uint8Array> {
  const file = files.sideFile(name);
  if (!file) throw missingFile(name, files.names);
  try {
    const hdr = readHdr(file.bytes);
    return await prefilter((height) => resamplePanorama(hdr, height));
  } catch (error) {
    throw aboutFile(file.name, error);
  }
}
