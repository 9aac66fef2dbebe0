import type { RenderPool } from "../pool/pool.js";
import type { RunOptions } from "../pool/renderer.js";
import type { Settings } from "../settings/index.js";
import { AllowedStore } from "./allowed.js";
import { DiskStore } from "./disk.js";
import type { FileCacheOptions } from "./file-cache.js";
import { type Gathered, type GatherRequest, gather } from "./gather.js";
import { createHttpClient, type HttpClient } from "./http-client.js";
import { OriginStore } from "./origins.js";

export type GatherOptions = RunOptions & Pick<FileCacheOptions, "infoCache" | "skipsUnchanged" | "preloaded">;

/** Gathers files under a server's rules, and has the workers look inside them. */
export class Sources {
  private client?: Promise<HttpClient>;

  constructor(
    private readonly settings: Pick<Settings, "sources" | "limits">,
    private readonly pool: RenderPool,
  ) {}

  gather(request: GatherRequest, options: GatherOptions): Promise<Gathered> {
    const { sources, limits } = this.settings;
    const disk = sources.filesRoot === undefined ? undefined : new DiskStore(sources.filesRoot);
    return gather(request, {
      ...options,
      store: new AllowedStore(new OriginStore(sources, () => this.connect()), disk),
      maxBytes: limits.maxUploadBytes,
      scan: (bytes, isLibrary) => this.pool.scan(bytes, isLibrary, options),
    });
  }

  async close(): Promise<void> {
    await (await this.client)?.destroy();
  }

  /** Loaded on first use. */
  private connect(): Promise<HttpClient> {
    this.client ??= createHttpClient(this.settings.sources.fetchTimeoutMs);
    return this.client;
  }
}
