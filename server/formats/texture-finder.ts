import { cached } from "../parsing/cached.js";
import { missingTexture } from "../parsing/problems.js";
import type { Image } from "../scene/model.js";
import type { ReadContext } from "./format.js";

/** Finds textures among the files sent: one `Image` for each file, and one warning for each that is missing. */
export class TextureFinder {
  private readonly byName = new Map<string, Image>();
  private readonly held = new Map<unknown, Image>();
  private readonly missing = new Set<string>();

  constructor(
    private readonly context: ReadContext,
    private readonly warnings: string[],
  ) {}

  /** An image that the model holds. `key` is whatever tells it from the model's other images. */
  embedded(key: unknown, name: string, read: () => Uint8Array): Image {
    return cached(this.held, key, () => ({ name, bytes: read() }));
  }

  /** `readings` are the file names that one reference may mean. Gives the first that was sent, or warns of the last. */
  find(readings: string[], from?: string): Image | undefined {
    for (const reference of readings) {
      const file = this.context.sideFile(reference, from);
      if (!file) continue;
      if (!this.byName.has(file.name)) this.byName.set(file.name, file);
      return this.byName.get(file.name);
    }
    const name = readings[readings.length - 1];
    if (!this.missing.has(name)) this.warnings.push(missingTexture(name));
    this.missing.add(name);
    return undefined;
  }
}
