import { UrlsWanted, type Wanted } from "../request/loaded.js";

/** A request that a worker has handed back until its models are loaded. */
export class Postponed extends UrlsWanted {
  constructor(
    wanted: Wanted,
    /** In place of the one that was moved to the worker. */
    readonly body?: Uint8Array,
  ) {
    super(wanted);
  }
}
