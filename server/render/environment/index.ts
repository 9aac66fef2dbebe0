import type { FileSet } from "../../formats/file-set.js";

export type Preset = "studio" | "soft" | "outdoor";
export type EnvironmentOption =
  "none" | Preset | { file?: string; preset?: Preset; intensity: number; rotation: number };

export interface Environment {
  intensity: number;
  rotation: number;
}

export async function loadEnvironment(option: EnvironmentOption, _files: FileSet): Promise<Environment | undefined> {
  if (option === "none") return undefined;
  return typeof option === "string" ? { intensity: 1, rotation: 0 } : option;
}
