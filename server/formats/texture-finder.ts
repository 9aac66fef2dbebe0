import { missingTexture } from "../parsing/problems.js";
import type { Image } from "../scene/model.js";
import type { ReadContext } from "./format.js";

/** Finds textures among the files sent: one `Image` for each file, and one warning for each that is missing. */
export class TextureFinder {
  private readonly byName = new Map<string, Image>();
  private readonly missing = new Set<string>();

  constructor(
    private readonly context: ReadContext,
    private readonly warnings: string[],
  ) {}

  /** `readings` are the file names that one reference may mean. Gives the first that was sent, or warns of the last. */
  find(readings: string[]): Image | undefined {
    for (const reference of readings) {
      const file = this.context.sideFile(reference);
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
