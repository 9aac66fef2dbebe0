import { RequestError } from "../scene/errors.js";
import type { DiskStore } from "./disk.js";
import type { OriginStore } from "./origins.js";
import { isUrl, type ReadOptions, type Store } from "./store.js";

/** All that a server may read: URLs go to the origins, and paths to the root. */
export class AllowedStore implements Store {
  constructor(
    private readonly origins: OriginStore,
    private readonly disk: DiskStore | undefined,
  ) {}

  locate(source: string): string {
    const address = this.storeOf(source).locate(source);
    // Normalising can make a path look like a URL.
    return isUrl(address) ? this.origins.locate(address) : address;
  }

  nameOf(address: string): string {
    return this.storeOf(address).nameOf(address);
  }

  /** A file on disk may refer to an allowed origin, but no download can refer to the disk. */
  async *candidates(reference: string, from: string): AsyncIterable<string> {
    if (isUrl(from)) return yield* this.origins.candidates(reference, from);
    if (isUrl(reference)) yield* this.origins.candidates(reference);
    for await (const path of this.storeOf(from).candidates(reference, from)) if (!isUrl(path)) yield path;
  }

  read(address: string, options: ReadOptions): ReturnType<Store["read"]> {
    return this.storeOf(address).read(address, options);
  }

  private storeOf(address: string): Store {
    if (isUrl(address)) return this.origins;
    if (this.disk) return this.disk;
    const advice = "Set it, or give a URL on one of SHADELINE_ALLOWED_ORIGINS.";
    throw new RequestError("forbidden_source", `A path is refused, because SHADELINE_FILES_ROOT is not set. ${advice}`);
  }
}
