/** Where a job lies in Redis. Every later release must still read this layout, which docs/jobs.md describes. */

export const FORMAT_VERSION = 1;

/** BullMQ's keys begin with `shadeline:queue:`. */
export const QUEUE = { prefix: "shadeline", name: "queue" };

/** All that BullMQ holds of a job, beside its id. */
export interface QueueEntry {
  version: number;
}

/** How long half-written data lives, if its writer is not heard from again. */
export const LEASE_MS = 60_000;

export const KEYS = {
  record: (id: string) => `shadeline:job:${id}`,
  input: (id: string) => `shadeline:job:${id}:input`,
  image: (id: string) => `shadeline:job:${id}:image`,
  /** A picture that is being written. */
  draft: (name: string) => `shadeline:draft:${name}`,
  idempotency: (key: string) => `shadeline:key:${key}`,
  /** Never written. Deleting it shows whether the server takes writes. */
  probe: "shadeline:probe",
  // The ledger, which counts usage: a sorted set of expiry times, a hash of sizes in bytes, and a set of ids.
  expiries: "shadeline:ledger:expiries",
  weights: "shadeline:ledger:weights",
  unfinished: "shadeline:ledger:unfinished",
};
