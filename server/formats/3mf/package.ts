/** A 3MF file is a zip whose entries, called parts, refer to one another by URI. */

import { posix } from "node:path";
import type { Zip } from "../../files/zip/index.js";
import { isUnreadable, quoteAll, unreadable } from "../../parsing/problems.js";
import { nameKeys, readXml } from "../../parsing/xml/index.js";
import { RequestError } from "../../scene/errors.js";
import { decodeText } from "../../scene/text.js";

const RELATIONSHIPS = "_rels/.rels";
const USUAL_ROOT = "3D/3dmodel.model";
const MODEL_TYPE = /3dmanufacturing\/\d{4}\/\d\d\/3dmodel\b/i;
const MAX_SETTINGS_BYTES = 8 << 20;
const KEY = nameKeys("Type", "Target");

export class Package {
  private readonly sizes = new Map<string, number>();
  /** Entries by their folded names, and by their folded base names where those are unique. */
  private readonly folded = new Map<string, string>();
  private readonly bases = new Map<string, string | undefined>();

  constructor(readonly zip: Zip) {
    for (const { name, size } of zip.entries) {
      if (/(^|\/)(__MACOSX\/|\._)/.test(name)) continue;
      const path = fold(name);
      const base = posix.basename(path);
      this.sizes.set(name, size);
      this.folded.set(path, name);
      this.bases.set(base, this.bases.has(base) ? undefined : name);
    }
  }

  /** The entry that `reference` means, as written in the part `from`. */
  find(reference: string, from = ""): string | undefined {
    const path = reference.replaceAll("\\", "/");
    const absolute = path[0] === "/" ? path.slice(1) : posix.join(posix.dirname(from), path);
    if (this.sizes.has(absolute)) return absolute;
    return this.folded.get(fold(absolute)) ?? this.folded.get(fold(path)) ?? this.bases.get(posix.basename(fold(path)));
  }

  sizeOf(name: string): number {
    return this.sizes.get(name) ?? 0;
  }

  namesEnding(extension: string): string[] {
    return [...this.sizes.keys()].filter((name) => name.toLowerCase().endsWith(extension));
  }

  hasModel(): boolean {
    if (this.namesEnding(".model").length > 0) return true;
    const name = this.find(RELATIONSHIPS);
    return name !== undefined && MODEL_TYPE.test(this.smallText(name));
  }

  /** A settings file as text, or nothing if it is too large to be one. */
  smallText(name: string): string {
    return this.sizeOf(name) <= MAX_SETTINGS_BYTES ? decodeText(this.zip.read(name)) : "";
  }

  async findRoot(): Promise<string> {
    const target = await this.rootTarget();
    const models = this.namesEnding(".model");
    const root = (target && this.find(target)) || (models.length === 1 ? models[0] : this.find(USUAL_ROOT));
    if (root) return root;
    if (models.length > 1) throw unreadable(`No relationship says which of ${quoteAll(models)} is the main model.`);
    throw this.slicedOnly() ?? unreadable(`The 3MF package lacks its model, ${quoteAll([target ?? USUAL_ROOT])}.`);
  }

  /** The reason why there is no mesh, if it is that a slicer kept only the printer's instructions. */
  slicedOnly(): RequestError | undefined {
    if (this.namesEnding(".gcode").length === 0) return undefined;
    return new RequestError(
      "empty_model",
      "This is a sliced 3MF file, which holds G-code for a printer and no mesh. Save the project from the slicer instead.",
    );
  }

  private async rootTarget(): Promise<string | undefined> {
    const name = this.find(RELATIONSHIPS);
    let target: string | undefined;
    if (!name) return undefined;
    try {
      await readXml(this.zip, name, () => (tag) => {
        if (MODEL_TYPE.test(tag.text(KEY.Type))) target ??= tag.text(KEY.Target);
        return undefined;
      });
    } catch (error) {
      // The root can usually be found without them.
      if (!isUnreadable(error)) throw error;
    }
    return target;
  }
}

function fold(path: string): string {
  const unescaped = path.replace(/(%[\da-f]{2})+/gi, (run) => decodeText(Buffer.from(run.replaceAll("%", ""), "hex")));
  return posix.normalize(`/${unescaped}`).normalize().toLowerCase();
}
