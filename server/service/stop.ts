import closeWithGrace from "close-with-grace";
import type { BaseLogger } from "pino";

/** On a signal, runs `stop` and exits with 0. A second signal ends the process at once. */
export function stopOnSignal(log: Pick<BaseLogger, "info" | "error">, stop: () => Promise<void>): void {
  // No time limit here: every upload, download and render has its own.
  closeWithGrace({ delay: false, logger: log }, async ({ signal, err }) => {
    if (err) log.error({ err }, "Stopping after an unexpected error");
    else log.info({ signal }, "Stopping");
    await stop();
    if (err) process.exit(1);
  });
}
