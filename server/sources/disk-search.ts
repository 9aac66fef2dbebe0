/** Finds a side file on disk as tolerantly as among uploads, but only in the few folders where it is likely to be. */
import { posix } from "node:path";
import { NameIndex, unescaped, withSlashes } from "../files/side-files.js";
import { referenceSpellings } from "../files/spellings.js";
import { Listing } from "./listing.js";
import { type Root, staysInside } from "./root.js";

const USUAL_FOLDERS = ["textures", "texture", "tex", "maps", "images", "materials", "../textures"];
/** How many of a reference's last folders may have moved along with the model. */
const MAX_MOVED_FOLDERS = 3;
const MAX_LISTINGS = 64;

export class DiskSearch {
  private readonly listings = new Map<string, Promise<Listing>>();

  constructor(private readonly root: Root) {}

  async *candidates(reference: string, from: string): AsyncIterable<string> {
    const baseFolder = posix.dirname(from);
    const plain = withSlashes(unescaped(reference));
    const exact = [withSlashes(reference), plain].map((path) => posix.join(baseFolder, path));
    yield* new Set(exact.filter(staysInside));

    const written = [reference, ...referenceSpellings(unescaped(reference))].flatMap(likelyFolders);
    const matches = new NameIndex();
    for (const folder of new Set([...written, ".", ...USUAL_FOLDERS])) {
      const listing = await this.walk(baseFolder, folder);
      for (const path of (await listing?.closest(reference, from)) ?? []) matches.add(path);
    }
    yield* matches.closest(reference, from);
  }

  /** Follows `path` from `home`, whatever its letter case. */
  private async walk(baseFolder: string, path: string): Promise<Listing | undefined> {
    let folder = baseFolder;
    for (const step of posix.normalize(path).split("/")) {
      const name = /^\.{0,2}$/.test(step) ? step : (await this.list(folder))?.spellingOf(step);
      if (name === undefined) return undefined;
      folder = posix.join(folder, name);
      if (!staysInside(folder)) return undefined;
    }
    return this.list(folder);
  }

  private list(folder: string): Promise<Listing> | undefined {
    if (!this.listings.has(folder) && this.listings.size < MAX_LISTINGS) {
      const listing = this.root.list(folder).then((names) => new Listing(folder, names));
      this.listings.set(folder, listing);
    }
    return this.listings.get(folder);
  }
}

/** The folder that a reference names, and its last steps. */
function likelyFolders(reference: string): string[] {
  const written = posix.dirname(withSlashes(unescaped(reference)));
  const steps = written.split("/").slice(-MAX_MOVED_FOLDERS);
  return [written, ...steps.map((_, start) => steps.slice(start).join("/"))];
}
