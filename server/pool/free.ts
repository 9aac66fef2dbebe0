import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { MessageChannel } from "node:worker_threads";

const closedPort = new MessageChannel().port1;
closedPort.close();

/** Empties a buffer and gives its memory back now, by moving it to a closed port. A collection may be long in coming. */
export function free(buffer: ArrayBuffer): void {
  closedPort.postMessage(null, [buffer]);
}

let gc: (() => void) | undefined;

/** V8 collects when a thread allocates, so an idle thread would keep its last request's memory. */
export function collectGarbage(): void {
  if (!gc) {
    setFlagsFromString("--expose-gc");
    gc = runInNewContext("gc") as () => void;
  }
  // Buffers are freed in the background after a collection. The next one waits for that.
  gc();
  gc();
}
