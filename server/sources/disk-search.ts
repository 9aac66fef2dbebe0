/** Finds a side file on disk as tolerantly as among uploads, but only in the few folders where it is likely to be. */
import { posix } from "node:path";
import { NameIndex, unescaped, withSlashes } from "../formats/side-files.js";
import { type Root, staysInside } from "./root.js";

const USUAL_FOLDERS = ["textures", "texture", "tex", "maps", "images", "materials", "../textures"];
/** How many of a reference's last folders may have moved along with the model. */
const MAX_MOVED_FOLDERS = 3;
const MAX_LISTINGS = 64;

interface Listing {
  index: NameIndex;
  /** Paths, by their last name in lower case. */
  byFolded: Map<string, string>;
}

export class DiskSearch {
  private readonly listings = new Map<string, Promise<Listing>>();

  constructor(private readonly root: Root) {}

  async *near(reference: string, from: string): AsyncIterable<string> {
    const home = posix.dirname(from);
    const plain = withSlashes(unescaped(reference));
    const exact = [withSlashes(reference), plain].map((path) => posix.join(home, path));
    yield* new Set(exact.filter(staysInside));

    const written = posix.dirname(plain);
    const steps = written.split("/").slice(-MAX_MOVED_FOLDERS);
    const moved = steps.map((_, start) => steps.slice(start).join("/"));
    const namesakes = new NameIndex();
    for (const folder of new Set([written, ...moved, ".", ...USUAL_FOLDERS])) {
      const listing = await this.walk(home, folder);
      for (const path of listing?.index.closest(reference, from) ?? []) namesakes.add(path);
    }
    yield* namesakes.closest(reference, from);
  }

  /** Follows `path` from `home`, whatever its letter case. */
  private async walk(home: string, path: string): Promise<Listing | undefined> {
    let folder: string | undefined = home;
    for (const step of posix.normalize(path).split("/")) {
      const isName = !/^\.{0,2}$/.test(step);
      folder = isName ? (await this.list(folder))?.byFolded.get(folded(step)) : posix.join(folder, step);
      if (folder === undefined || !staysInside(folder)) return undefined;
    }
    return this.list(folder);
  }

  private list(folder: string): Promise<Listing> | undefined {
    if (!this.listings.has(folder) && this.listings.size < MAX_LISTINGS) this.listings.set(folder, this.read(folder));
    return this.listings.get(folder);
  }

  private async read(folder: string): Promise<Listing> {
    const listing: Listing = { index: new NameIndex(), byFolded: new Map() };
    for (const name of await this.root.list(folder)) {
      const path = posix.join(folder, name);
      listing.index.add(path);
      listing.byFolded.set(folded(name), path);
    }
    return listing;
  }
}

function folded(name: string): string {
  return name.normalize().toLowerCase();
}
