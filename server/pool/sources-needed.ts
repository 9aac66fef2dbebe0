import { type PendingUrls, UrlsNotLoaded } from "../request/loaded.js";

/** Thrown when a worker finds that a scene names URLs. The caller loads them, and sends the request again. */
export class SourcesNeeded extends UrlsNotLoaded {
  constructor(
    wanted: PendingUrls,
    /** The request's body, transferred back from the worker. The caller's own is detached. */
    readonly body?: Uint8Array,
  ) {
    super(wanted);
  }
}
