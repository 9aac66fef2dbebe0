export type Task = (signal: AbortSignal) => Promise<void>;

/** Aborting a render makes the server restart a worker, so the render first gets this long to finish. */
const ABORT_DELAY_MS = 500;

/** Runs one task at a time. Of those that come meanwhile, only the latest is kept. */
export class LatestTaskRunner {
  private next?: { task: Task; isBrief: boolean };
  private running?: { controller: AbortController; isBrief: boolean };

  constructor(private readonly onBusy: (isBusy: boolean) => void) {}

  /** A brief task is never cut short for a later one: with a heavy model, a drag would show nothing. */
  run(task: Task, isBrief = false): void {
    this.next = { task, isBrief };
    const { running } = this;
    if (!running) void this.drain();
    else if (!running.isBrief) setTimeout(() => running.controller.abort(), ABORT_DELAY_MS);
  }

  cancel(): void {
    this.next = undefined;
    this.running?.controller.abort();
  }

  private async drain(): Promise<void> {
    this.onBusy(true);
    while (this.next) {
      const { task, isBrief } = this.next;
      this.next = undefined;
      this.running = { controller: new AbortController(), isBrief };
      await task(this.running.controller.signal).catch(reportError);
    }
    this.running = undefined;
    this.onBusy(false);
  }
}
