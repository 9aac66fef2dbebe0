/** A time limit that runs only while some work does, so that waiting for a worker is not blamed on an origin. */
export class PausableTimeout {
  private readonly controller = new AbortController();
  private running = 0;
  private startedAt = 0;
  private timer?: NodeJS.Timeout;

  constructor(private leftMs: number) {}

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  async during<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.running++ === 0) {
      this.startedAt = performance.now();
      this.timer = setTimeout(() => this.controller.abort(), Math.max(0, this.leftMs));
    }
    try {
      return await work();
    } finally {
      if (--this.running === 0) {
        clearTimeout(this.timer);
        this.leftMs -= performance.now() - this.startedAt;
      }
    }
  }
}
