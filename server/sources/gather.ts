/** Loads models and the side files that they refer to, from any store. */
import { posix } from "node:path";
import { plainReferences, type Reference, type References, withTiles } from "../files/references.js";
import type { Loaded } from "../request/loaded.js";
import { quote, RequestError } from "../scene/errors.js";
import { MAX_FILES } from "../scene/limits.js";
import { FileCache, type FileCacheOptions, type SourceFile } from "./file-cache.js";
import type { Store } from "./store.js";

const PARALLEL_READS = 8;

export interface GatherRequest {
  /** Models, as a caller names them. */
  sources: string[];
  /** More files to look for beside each, such as the scene's `material.texture`. */
  beside?: string[];
  /** Names that uploaded files already have. */
  takenNames?: string[];
}

export interface Gathered {
  /** By name, in an order that does not depend on timing. */
  files: Map<string, SourceFile>;
  /** The name for each source. */
  names: Map<string, string>;
}

/**
 * A side file that is absent or out of bounds is left out, and the model's reader then says so.
 *
 * @example
 * const scan = async (bytes, isLibrary) => ({ bytes, references: await listReferences(bytes, isLibrary) });
 * const gathered = await gather({ sources: ["chair.obj"] }, { store: new DiskStore(folder), maxBytes, scan });
 * await render({ loaded: toLoaded(gathered), query: { file: gathered.names.get("chair.obj") } });
 */
export async function gather(request: GatherRequest, options: FileCacheOptions): Promise<Gathered> {
  const { store } = options;
  const failure = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, failure.signal]) : failure.signal;
  const finder = new FileFinder(store, new FileCache({ ...options, signal }));
  try {
    finder.count(request.sources.length);
    const addresses = request.sources.map((source) => store.locate(source));
    const models = await inParallel(addresses, (address) => finder.model(address));
    const sides: SourceFile[] = [];
    for (const model of new Set(models)) sides.push(...(await finder.sideFiles(model, request.beside ?? [])));
    return nameFiles(request, models, sides, store);
  } catch (error) {
    // The other reads must not go on holding memory.
    failure.abort(error);
    throw error;
  }
}

export function toLoaded({ files, names }: Gathered): Loaded {
  return { names, files: [...files].flatMap(([name, { bytes }]) => (bytes ? { name, bytes } : [])) };
}

class FileFinder {
  private fileCount = 0;
  private readonly counted = new Set<string>();

  constructor(
    private readonly store: Store,
    private readonly cache: FileCache,
  ) {}

  count(more: number): void {
    this.fileCount += more;
    if (this.fileCount <= MAX_FILES) return;
    const detail = `The models and the files that they refer to are over the limit of ${MAX_FILES}.`;
    throw new RequestError("limit_exceeded", `${detail} Use fewer, or a format that holds them all, such as GLB.`);
  }

  async model(address: string): Promise<SourceFile> {
    const file = await this.cache.get(address, false);
    if (file) return file;
    throw new RequestError("not_found", `There is no file ${quote(this.store.nameOf(address))}. Check its spelling.`);
  }

  /** Follows references to other models too, such as USD layers. Each is scanned once, so a cycle ends. */
  async sideFiles(root: SourceFile, beside: string[]): Promise<SourceFile[]> {
    const files: SourceFile[] = [];
    const models = new Set([root]);
    for (const model of models) {
      const references = await this.cache.referencesOf(model, "model");
      const referrers = [...new Set([model, root])];
      const nested = references.named.filter(({ isModel }) => isModel);
      const others = references.named.filter(({ isModel, isLibrary }) => !isModel && !isLibrary);
      if (model === root) others.push(...plainReferences(beside).named);
      for (const file of await this.findAll(nested, referrers)) models.add(file);
      files.push(...(await this.findAll(others, referrers)), ...(await this.libraryFiles(model, references)));
    }
    return [...files, ...[...models].slice(1)];
  }

  /** The model's MTL libraries and their textures. */
  private async libraryFiles(model: SourceFile, { named, takesStandIn, tiles }: References): Promise<SourceFile[]> {
    const files: SourceFile[] = [];
    let libraries = await this.findAll(
      named.filter(({ isLibrary }) => isLibrary),
      [model],
    );
    if (takesStandIn && libraries.length === 0) {
      const stem = posix.basename(this.store.nameOf(model.address)).replace(/\.obj(\.gz)?$/i, "");
      libraries = await this.findAll([{ readings: [`${stem}.mtl`, `${stem}.obj.mtl`] }], [model]);
    }
    for (const library of libraries) {
      const textures = await this.cache.referencesOf(library, "library");
      files.push(library, ...(await this.findAll(withTiles(textures.named, tiles), [library, model])));
    }
    return files;
  }

  private async findAll(references: Reference[], referrers: SourceFile[]): Promise<SourceFile[]> {
    // Many layers of one asset name the same few files, which count once.
    const folder = posix.dirname(referrers[0].address);
    const before = this.counted.size;
    for (const { readings } of references) this.counted.add(JSON.stringify([folder, readings]));
    this.count(this.counted.size - before);
    const found = await inParallel(references, (reference) => this.find(reference, referrers));
    return [...new Set(found)].filter((file) => file !== undefined);
  }

  private async find({ readings }: Reference, referrers: SourceFile[]): Promise<SourceFile | undefined> {
    for (const referrer of referrers) {
      for (const reading of readings) {
        for await (const address of this.store.candidates(reading, referrer.address)) {
          const file = await this.cache.get(address, true).catch(ifForbidden);
          if (file) return file;
        }
      }
    }
    return undefined;
  }
}

/** URLs that differ only in their query have one path, so later models are numbered. */
function nameFiles(
  { sources, takenNames }: GatherRequest,
  models: SourceFile[],
  sides: SourceFile[],
  store: Store,
): Gathered {
  const taken = new Set(takenNames);
  const names = new Map<SourceFile, string>();
  for (const model of new Set(models)) {
    const plain = store.nameOf(model.address);
    let name = plain;
    for (let copy = 2; taken.has(name); copy++) name = `${plain} (${copy})`;
    taken.add(name);
    names.set(model, name);
  }
  for (const side of sides) {
    const name = store.nameOf(side.address);
    if (!names.has(side) && !taken.has(name)) names.set(side, name);
    taken.add(name);
  }
  return {
    files: new Map([...names].map(([file, name]) => [name, file])),
    names: new Map(sources.map((source, index) => [source, names.get(models[index]) as string])),
  };
}

async function inParallel<Item, Result>(items: Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  const queue = items.entries();
  const drain = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  await Promise.all(Array.from({ length: PARALLEL_READS }, drain));
  return results;
}

function ifForbidden(error: unknown): undefined {
  if (error instanceof RequestError && error.code === "forbidden_source") return undefined;
  throw error;
}
