import { posix } from "node:path";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { NameIndex } from "../files/side-files.js";
import { isSideFileName } from "../formats/names.js";

/** Indexing this many names blocks the thread for about two milliseconds. */
const NAMES_PER_YIELD = 256;

/** The names in one folder. */
export class Listing {
  private readonly spellings: Map<string, string>;
  /** Side files are indexed apart from the rest, so that a folder of thousands of models costs little. */
  private readonly indexes = new Map<boolean, Promise<NameIndex>>();

  constructor(
    private readonly folder: string,
    private readonly names: string[],
  ) {
    this.spellings = new Map(names.map((name) => [folded(name), name]));
  }

  /** The name in the folder that is `name`, but for letter case. */
  spellingOf(name: string): string | undefined {
    return this.spellings.get(folded(name));
  }

  /** The paths that best match `reference`, as written in the file `from`. */
  async closest(reference: string, from: string): Promise<string[]> {
    const isSideFile = isSideFileName(reference.replace(/\?.*|"/gs, "").trim());
    const index = this.indexes.get(isSideFile) ?? this.index(isSideFile);
    this.indexes.set(isSideFile, index);
    return (await index).closest(reference, from);
  }

  private async index(isSideFile: boolean): Promise<NameIndex> {
    const index = new NameIndex();
    for (const [at, name] of this.names.filter((each) => isSideFileName(each) === isSideFile).entries()) {
      index.add(posix.join(this.folder, name));
      if (at % NAMES_PER_YIELD === NAMES_PER_YIELD - 1) await yieldToEventLoop();
    }
    return index;
  }
}

function folded(name: string): string {
  return name.normalize().toLowerCase();
}
