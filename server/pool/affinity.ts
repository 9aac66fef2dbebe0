/** Sends a request to the idle worker that last saw its upload, and so may hold its model ready. None waits for one. */
import { queueOptionsSymbol } from "piscina";
import type { RenderRequest } from "../request/index.js";
import { inputBytes } from "./messages.js";

/** The options in a form change its size a little. */
const SIZE_STEP_BYTES = 2048;
const MAX_REMEMBERED = 1024;

interface Candidate {
  id: number;
  currentUsage: number;
}

/** Only a hint, from the size, so that the HTTP thread reads nothing. A worker knows its models by their content. */
export function fingerprint(request: RenderRequest): number {
  const bytes = (request.files ?? []).reduce((sum, file) => sum + file.bytes.length, inputBytes(request));
  return Math.floor(bytes / SIZE_STEP_BYTES);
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
