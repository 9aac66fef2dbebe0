/** The presets' prefiltered maps, which the build leaves beside the core. */
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Preset } from "./presets.js";

const loaded = new Map<Preset, Uint8Array>();

export function bakedPath(preset: string): string {
  return join(dirname(createRequire(import.meta.url).resolve("#core.wasm")), `${preset}.maps`);
}

export async function bakedMaps(preset: Preset): Promise<Uint8Array> {
  const maps = loaded.get(preset) ?? (await readFile(bakedPath(preset)));
  loaded.set(preset, maps);
  return maps;
}
