import { MessageChannel } from "node:worker_threads";

const drain = new MessageChannel().port1;
drain.close();

/** Empties a buffer and gives its memory back now, by moving it to a closed port. A collection may be long in coming. */
export function free(buffer: ArrayBuffer): void {
  drain.postMessage(null, [buffer]);
}
