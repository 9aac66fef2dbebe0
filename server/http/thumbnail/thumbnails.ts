/** A thumbnail in two steps, each shared by identical requests: see what its files are now, then draw if need be. */
import type { Picture } from "../../render/picture.js";
import { RequestError } from "../../scene/errors.js";
import type { Ticket } from "../../service/admission.js";
import type { Service } from "../../service/service.js";
import { type Gathered, toLoaded } from "../../sources/gather.js";
import type { GatherOptions } from "../../sources/sources.js";
import { isUrl } from "../../sources/store.js";
import type { Caches } from "./caches.js";
import { etagOf, matchesIfNoneMatch } from "./etag.js";
import type { ThumbnailRequest } from "./query.js";
import { SingleFlight } from "./single-flight.js";

/** Checks that load nothing take no slot in the queue, so that a busy server still answers from its cache. */
const MAX_CHECKS = 1024;

export interface Thumbnail {
  result: "hit" | "miss" | "shared" | "not_modified";
  etag: string;
  picture?: Picture;
}

interface Checked {
  etag: string;
  gathered: Gathered;
}

type Drawn = Required<Omit<Thumbnail, "result">>;

export class Thumbnails {
  private readonly checks: SingleFlight<Checked>;
  private readonly drawings: SingleFlight<Drawn>;
  /** Running renders whose files could be checked only by downloading again. Identical requests join unchecked. */
  private readonly uncheckable = new Map<string, Checked>();

  constructor(
    private readonly service: Service,
    private readonly caches: Caches,
    private readonly release: string,
  ) {
    this.checks = new SingleFlight(service.admission);
    this.drawings = new SingleFlight(service.admission);
  }

  async get(request: ThumbnailRequest, ifNoneMatch: string | undefined, disconnected: AbortSignal): Promise<Thumbnail> {
    this.service.admission.checkOpen();
    const key = keyOf(request);
    const joined = this.uncheckable.get(key);
    const checked =
      joined && this.drawings.has(joined.etag)
        ? joined
        : await this.checks.join(key, disconnected, (signal, ticket) => this.check(request, signal, ticket));
    const { etag } = checked;
    if (matchesIfNoneMatch(etag, ifNoneMatch)) return { result: "not_modified", etag };
    const picture = this.caches.pictures?.get(etag);
    if (picture) return { result: "hit", etag, picture };
    const result = this.drawings.has(etag) ? "shared" : "miss";
    const drawn = await this.drawings.join(etag, disconnected, (signal, ticket) =>
      this.draw(request, checked, signal, ticket),
    );
    return { result, ...drawn };
  }

  private async check(request: ThumbnailRequest, signal: AbortSignal, ticket: Ticket): Promise<Checked> {
    if (this.checks.size >= MAX_CHECKS) {
      throw new RequestError("overloaded", `${MAX_CHECKS} sources are being checked already. Try again shortly.`);
    }
    const reserve = (bytes: number): void | Promise<void> => {
      ticket.acquireSlot();
      return ticket.reserve(bytes);
    };
    return this.gather(request, { signal, reserve, skipsUnchanged: true });
  }

  private async draw(request: ThumbnailRequest, checked: Checked, signal: AbortSignal, ticket: Ticket): Promise<Drawn> {
    ticket.acquireSlot();
    const key = keyOf(request);
    const files = [...checked.gathered.files.values()];
    const needsDownload = files.some(({ address, stamp }) => isUrl(address) && !(stamp && this.caches.sources));
    if (needsDownload) this.uncheckable.set(key, checked);
    try {
      const preloaded = files.filter(({ bytes }) => bytes);
      const hasAllBytes = preloaded.length === files.length;
      if (hasAllBytes) await ticket.reserve(preloaded.reduce((sum, { bytes }) => sum + (bytes?.length ?? 0), 0));
      // A file may change before it is read, and the ETag must be that of what is drawn.
      const { etag, gathered } = hasAllBytes
        ? checked
        : await this.gather(request, { signal, reserve: ticket.reserve, preloaded });
      const query = { file: gathered.names.get(request.src) as string, ...request.options };
      const picture = await this.service.pool.render(
        { loaded: toLoaded(gathered), query },
        { signal, reserve: ticket.reserve },
      );
      this.caches.pictures?.set(etag, picture);
      return { etag, picture };
    } finally {
      if (this.uncheckable.get(key) === checked) this.uncheckable.delete(key);
    }
  }

  private async gather({ src, beside, canonical }: ThumbnailRequest, options: GatherOptions): Promise<Checked> {
    const infoCache = this.caches.sources;
    const gathered = await this.service.sources.gather({ sources: [src], beside }, { ...options, infoCache });
    return { gathered, etag: etagOf(this.release, canonical, gathered) };
  }
}

function keyOf({ src, canonical }: ThumbnailRequest): string {
  return canonical + src;
}
