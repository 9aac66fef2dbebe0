/** Sends a request to the idle worker that last saw its upload, and so may hold its model ready. None waits for one. */
import { queueOptionsSymbol } from "piscina";
import type { RenderRequest } from "../request/index.js";
import { inputsOf } from "./messages.js";

const SAMPLED_BYTES = 64;
const MAX_REMEMBERED = 1024;

interface Candidate {
  id: number;
  currentUsage: number;
}

/** Only a hint, so that the HTTP thread need not read the whole upload. A worker knows its models by their content. */
export function fingerprint(request: RenderRequest): number {
  let hash = 0;
  for (const bytes of [...inputsOf(request), ...(request.files ?? []).map((file) => file.bytes)]) {
    hash = (Math.imul(hash, 31) + bytes.length) | 0;
    // Not the two ends, where a form has its random boundary.
    for (let i = 1; i < SAMPLED_BYTES; i++) {
      hash = (Math.imul(hash, 31) + bytes[Math.floor((i * bytes.length) / SAMPLED_BYTES)]) | 0;
    }
  }
  return hash;
}

/** The part of a task that the balancer reads. */
export function routeBy(key: number | undefined): object {
  return { [queueOptionsSymbol]: { key } };
}

/** A load balancer for Piscina. */
export function createBalancer(): <Worker extends Candidate>(task: object, workers: Worker[]) => Worker | null {
  /** Worker ids by fingerprint, the least recently used first. */
  const lastSeenBy = new Map<number, number>();
  return (task, workers) => {
    const idle = workers.filter(({ currentUsage }) => currentUsage === 0);
    const key = (task as { [queueOptionsSymbol]?: { key?: number } | null })[queueOptionsSymbol]?.key;
    if (key === undefined || idle.length === 0) return idle[0] ?? null;
    const chosen = idle.find(({ id }) => id === lastSeenBy.get(key)) ?? idle[0];
    lastSeenBy.delete(key);
    lastSeenBy.set(key, chosen.id);
    if (lastSeenBy.size > MAX_REMEMBERED) lastSeenBy.delete(lastSeenBy.keys().next().value as number);
    return chosen;
  };
}
