/** Scenes for the path tracer. Each folder has a model, a sky, options, and Cycles's picture at 2,048 samples. */
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { RenderRequest } from "../../server/request/index.js";

export const PHOTO_SCENES = ["glass", "metals", "room", "sunlit"];

export function photoFile(scene: string, name = ""): string {
  return join(fileURLToPath(new URL("photo", import.meta.url)), scene, name);
}

export async function photoRequest(scene: string, query: Record<string, string>): Promise<RenderRequest> {
  const read = async (name: string) => ({ name, bytes: await readFile(photoFile(scene, name)) });
  const files = await Promise.all(["model.glb", "sky.hdr"].map(read));
  return { scene: (await read("options.json")).bytes, files, query };
}
