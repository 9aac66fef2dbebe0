/** What several pictures of one model can share: its parts, its decoded textures, and what is staged in the core. */
import { detailOf } from "../assemble/detail.js";
import { type AssembledScene, assemble } from "../assemble/index.js";
import { giveBack, recycle } from "../parsing/buffer-pool.js";
import type { CheckedRequest } from "../request/index.js";
import type { Limits } from "../scene/limits.js";
import type { Scene } from "../scene/schema.js";
import { Steps } from "./stage/steps.js";
import { levelsToSkip } from "./texture-detail.js";
import { decodeTextures, type LoadedImage, planTextures, type Textures } from "./textures.js";
import { showsMaterials } from "./visibility.js";

/** Enough for a preview, a full picture, and an angle that needs another level. */
const MAX_TEXTURE_SETS = 3;
/** Computing one more level as it is read costs a picture about what storing it would. */
const SPARE_LEVELS = 1;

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
    const plan = await planTextures(scene, this.assembled.parts);
    const key = `${showsMaterials(scene)} ${plan.key}`;
    const known = textureSets.get(key);
    const textures = known ? suitedTo(plan.reads, known) : await decodeTextures(plan);
    textureSets.delete(key);
    textureSets.set(key, textures);
    for (const old of [...textureSets.keys()].slice(0, -MAX_TEXTURE_SETS)) textureSets.delete(old);
    return textures;
  }

  /** Lets the next model reuse this one's memory. Nothing may draw it afterwards. */
  recycle(): void {
    recycle(this.assembled.parts);
    for (const { images } of this.textureSets.values()) for (const { pixels } of images.values()) giveBack(pixels);
    this.textureSets.clear();
  }
}

/** Gives the same object, and so keeps its images in the core, unless so many reads need finer levels stored. */
function suitedTo(reads: number, textures: Textures): Textures {
  const images = [...textures.images];
  const isTooCoarse = (image: LoadedImage): boolean => image.skippedLevels > levelsToSkip(image, reads) + SPARE_LEVELS;
  if (!images.some(([, image]) => isTooCoarse(image))) return textures;
  const finer = images.map(([file, image]) => [file, { ...image, skippedLevels: levelsToSkip(image, reads) }] as const);
  return { ...textures, images: new Map(finer) };
}
