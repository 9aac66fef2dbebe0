/** The workers that help with one picture. The picture does not depend on them, so their failures are not its own. */
import { setMaxListeners } from "node:events";
import type { SharedFramebuffer } from "../render/bands.js";
import { areHelpersDismissed, dismissHelpers } from "../render/shared-bands.js";

/** Replacing a worker takes about this long, so one whose work is no longer wanted first gets as long to end by itself. */
export const GRACE_MS = 500;

export class Helpers {
  private readonly controller = new AbortController();
  private timer?: NodeJS.Timeout;
  private running: number;

  /** `run` gives one helper its task. It must end the helper's thread when the signal is aborted. */
  constructor(
    private readonly framebuffer: SharedFramebuffer,
    count: number,
    run: (signal: AbortSignal) => Promise<unknown>,
  ) {
    this.running = count;
    setMaxListeners(count + 1, this.controller.signal);
    for (let i = 0; i < count; i++) {
      run(this.controller.signal)
        // The primary must not wait for a band that will never come.
        .catch(() => this.dismiss())
        .finally(() => {
          if (--this.running === 0) clearTimeout(this.timer);
        });
    }
  }

  /** How many have not ended, and have not been told to. */
  get activeCount(): number {
    return areHelpersDismissed(this.framebuffer) ? 0 : this.running;
  }

  dismiss(): void {
    dismissHelpers(this.framebuffer);
    if (this.running > 0) this.timer ??= setTimeout(() => this.controller.abort(), GRACE_MS).unref();
  }
}
