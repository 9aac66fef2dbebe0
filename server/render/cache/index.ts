/** One thread's prepared models, so that a second picture of one skips parsing and preparing. */
import { detailOf } from "../../assemble/detail.js";
import type { CheckedRequest } from "../../request/index.js";
import type { Limits } from "../../scene/limits.js";
import type { Scene } from "../../scene/schema.js";
import type { Core } from "../core.js";
import { PreparedModel } from "../prepared-model.js";
import { modelKey } from "./key.js";
import { buffersOf, bytesOf } from "./size.js";

/** The cache empties itself when nothing has been drawn for this long. */
export const IDLE_MS = 30_000;
/** Each request looks through them all. */
const MAX_ENTRIES = 256;

export interface CacheEntry {
  readonly model: PreparedModel;
  /** Undefined for a model that cannot be kept. */
  readonly key: string | undefined;
  /** The side files that its readers did not find. */
  readonly missed: string[];
  /** The memory behind its meshes and encoded images. The upload may be among it. */
  readonly buffers: Set<ArrayBufferLike>;
  bytes: number;
  wasReused: boolean;
  /** How many pictures have taken it and not yet put it back. */
  users: number;
}

export class ModelCache {
  /** Least recently used first. */
  private readonly entries = new Map<string | undefined, CacheEntry>();
  private idleTimer?: NodeJS.Timeout;
  bytes = 0;
  /** Called when the cache has emptied itself. */
  onIdle = (): void => {};

  constructor(readonly maxBytes: number) {}

  /** Finds the request's model, or else reads it. */
  async take(request: CheckedRequest, limits: Limits): Promise<CacheEntry> {
    const { scene, files } = request;
    const key = modelKey(scene, files.sent, limits);
    const keyAtDetail = key + JSON.stringify(detailOf(scene));
    const known = mayBeKept(scene) && (this.entries.get(key) ?? this.entries.get(keyAtDetail));
    if (known) {
      for (const name of known.missed) files.missed.add(name);
      known.wasReused = true;
      known.users++;
      return known;
    }
    const model = await PreparedModel.read(request, limits);
    const ownKey = files.wasDetailRead ? keyAtDetail : key;
    return {
      model,
      key: mayBeKept(scene) ? ownKey : undefined,
      missed: [...files.missed],
      buffers: buffersOf(model.assembled),
      bytes: 0,
      wasReused: false,
      users: 1,
    };
  }

  /**
   * Call it before `entry` is staged over the last model. That one is copied out of the core only if it has been
   * reused: most models are drawn once, and the copy would slow every request that misses.
   */
  makeWayFor(entry: CacheEntry, core: Core): void {
    const last = [...this.entries.values()].at(-1);
    if (!last?.wasReused || last === entry) return;
    last.model.steps.copyOut(core, this.maxBytes - last.bytes);
    this.insert(last);
  }

  /** Keeps a model that has been drawn, if it fits. */
  put(entry: CacheEntry): void {
    entry.users--;
    this.insert(entry);
    this.idleTimer ??= setTimeout(() => {
      this.clear();
      this.onIdle();
    }, IDLE_MS).unref();
    this.idleTimer.refresh();
  }

  /** Such a buffer must be neither written to nor moved to another thread. */
  holds(buffer: ArrayBufferLike): boolean {
    return [...this.entries.values()].some(({ buffers }) => buffers.has(buffer));
  }

  clear(): void {
    clearTimeout(this.idleTimer);
    this.idleTimer = undefined;
    this.entries.clear();
    this.bytes = 0;
  }

  private insert(entry: CacheEntry): void {
    const { entries } = this;
    this.remove(entries.get(entry.key));
    entry.bytes = bytesOf(entry.model, entry.buffers);
    if (entry.key === undefined || entry.bytes > this.maxBytes) {
      this.evict(entry);
      return;
    }
    entries.set(entry.key, entry);
    this.bytes += entry.bytes;
    for (const oldest of entries.values()) {
      if (this.bytes <= this.maxBytes && entries.size <= MAX_ENTRIES) break;
      this.evict(oldest);
    }
  }

  private evict(entry: CacheEntry): void {
    this.remove(entry);
    if (entry.users === 0) entry.model.recycle();
  }

  private remove(entry: CacheEntry | undefined): void {
    if (!entry || this.entries.get(entry.key) !== entry) return;
    this.entries.delete(entry.key);
    this.bytes -= entry.bytes;
  }
}

/** An environment's file may be inside a geometry's `data`, which only reading the model unpacks. */
function mayBeKept({ environment, objects }: Scene): boolean {
  const hasFile = typeof environment === "object" && environment.file !== undefined;
  return !(hasFile && objects.some(({ geometry }) => geometry.type === "model" && geometry.data !== undefined));
}
