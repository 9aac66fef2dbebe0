/** A 3MF file is a zip whose entries, called parts, refer to one another by URI. */

import { posix } from "node:path";
import type { Zip } from "../../files/zip/index.js";
import { decodeText } from "../../scene/text.js";

export const RELATIONSHIPS = "_rels/.rels";
export const MODEL_TYPE = /3dmanufacturing\/\d{4}\/\d\d\/3dmodel\b/i;
const MAX_SETTINGS_BYTES = 8 << 20;

export class Package {
  private readonly sizes = new Map<string, number>();
  /** Entries by their normalized names, and by their normalized base names where those are unique. */
  private readonly normalized = new Map<string, string>();
  private readonly bases = new Map<string, string | undefined>();

  constructor(readonly zip: Zip) {
    for (const { name, size } of zip.entries) {
      if (/(^|\/)(__MACOSX\/|\._)/.test(name)) continue;
      const path = normalizePath(name);
      const base = posix.basename(path);
      this.sizes.set(name, size);
      this.normalized.set(path, name);
      this.bases.set(base, this.bases.has(base) ? undefined : name);
    }
  }

  /** The entry that `reference` means, as written in the part `from`. */
  find(reference: string, from = ""): string | undefined {
    const path = reference.replaceAll("\\", "/");
    const absolute = path[0] === "/" ? path.slice(1) : posix.join(posix.dirname(from), path);
    if (this.sizes.has(absolute)) return absolute;
    return (
      this.normalized.get(normalizePath(absolute)) ??
      this.normalized.get(normalizePath(path)) ??
      this.bases.get(posix.basename(normalizePath(path)))
    );
  }

  sizeOf(name: string): number {
    return this.sizes.get(name) ?? 0;
  }

  namesEnding(extension: string): string[] {
    return [...this.sizes.keys()].filter((name) => name.toLowerCase().endsWith(extension));
  }

  /** A settings file as text, or nothing if it is too large to be one. */
  smallText(name: string): string {
    return this.sizeOf(name) <= MAX_SETTINGS_BYTES ? decodeText(this.zip.read(name)) : "";
  }
}

function normalizePath(path: string): string {
  const unescaped = path.replace(/(%[\da-f]{2})+/gi, (run) => decodeText(Buffer.from(run.replaceAll("%", ""), "hex")));
  return posix.normalize(`/${unescaped}`).normalize().toLowerCase();
}
