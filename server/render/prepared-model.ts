/** What several pictures of one model can share: its parts, its decoded textures, and what is staged in the core. */
import { detailOf } from "../assemble/detail.js";
import { type AssembledScene, assemble } from "../assemble/index.js";
import type { CheckedRequest } from "../request/index.js";
import type { Limits } from "../scene/limits.js";
import type { Scene } from "../scene/schema.js";
import { Steps } from "./stage/steps.js";
import { loadTextures, type Textures } from "./textures.js";

/** Enough for a preview, a full picture, and an angle that needs another level. */
const MAX_TEXTURE_SETS = 3;

export class PreparedModel {
  readonly steps = new Steps();
  /** By the levels that were decoded, least recently used first. */
  readonly textureSets = new Map<string, Textures>();

  private constructor(
    /** Without its camera, which is each picture's own. */
    readonly assembled: Omit<AssembledScene, "camera">,
    /** How long assembling took. */
    readonly readMs: number,
  ) {}

  static async read({ scene, files }: CheckedRequest, limits: Limits): Promise<PreparedModel> {
    const start = performance.now();
    return new PreparedModel(await assemble(scene, files, limits, false, detailOf(scene)), performance.now() - start);
  }

  async texturesFor(scene: Scene): Promise<Textures> {
    const { textureSets } = this;
    const key = JSON.stringify({ ...scene, objects: undefined });
    const textures = textureSets.get(key) ?? (await loadTextures(scene, this.assembled.parts));
    textureSets.delete(key);
    textureSets.set(key, textures);
    for (const old of [...textureSets.keys()].slice(0, -MAX_TEXTURE_SETS)) textureSets.delete(old);
    return textures;
  }
}
