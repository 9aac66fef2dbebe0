/** The presets' prefiltered maps and panoramas, which the build leaves beside the core. */
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { inflateSync } from "node:zlib";
import type { Preset } from "./presets.js";

type Form = "maps" | "panorama";

const loaded = new Map<string, Uint8Array>();

export function bakedPath(preset: string, form: Form): string {
  return join(dirname(createRequire(import.meta.url).resolve("#core.wasm")), `${preset}.${form}`);
}

/** Panoramas are deflated, to keep the package small. Maps are not, as a default request waits for them. */
function unpack(bytes: Uint8Array, form: Form): Uint8Array {
  return form === "panorama" ? inflateSync(bytes) : bytes;
}

async function load(preset: Preset, form: Form): Promise<Uint8Array> {
  const name = `${preset}.${form}`;
  const bytes = loaded.get(name) ?? unpack(await readFile(bakedPath(preset, form)), form);
  loaded.set(name, bytes);
  return bytes;
}

export function bakedMaps(preset: Preset): Promise<Uint8Array> {
  return load(preset, "maps");
}

export async function bakedPanorama(preset: Preset): Promise<Float32Array> {
  const { buffer, byteOffset, length } = await load(preset, "panorama");
  return new Float32Array(buffer, byteOffset, length / Float32Array.BYTES_PER_ELEMENT);
}
