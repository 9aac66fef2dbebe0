import type { Part } from "../scene/model.js";
import type { Scene } from "../scene/schema.js";

export interface Textures {
  warnings: string[];
}

export async function loadTextures(_scene: Scene, _parts: Part[]): Promise<Textures> {
  return { warnings: [] };
}
