import { type PendingUrls, UrlsNotLoaded } from "../request/loaded.js";

/** A request that a worker has handed back until its models are loaded. */
export class SourcesNeeded extends UrlsNotLoaded {
  constructor(
    wanted: PendingUrls,
    /** In place of the one that was moved to the worker. */
    readonly body?: Uint8Array,
  ) {
    super(wanted);
  }
}
