/** Runs tasks in the order given, as many at once as fit its capacity. One that is too large runs alone. */
export class Semaphore {
  private load = 0;
  private readonly waiting: { weight: number; start: () => void }[] = [];

  constructor(private readonly capacity: number) {}

  async run<T>(weight: number, task: () => Promise<T>): Promise<T> {
    await new Promise<void>((start) => {
      this.waiting.push({ weight, start });
      this.admit();
    });
    try {
      return await task();
    } finally {
      this.load -= weight;
      this.admit();
    }
  }

  private admit(): void {
    for (let next = this.waiting[0]; next; next = this.waiting[0]) {
      if (this.load > 0 && this.load + next.weight > this.capacity) return;
      this.waiting.shift();
      this.load += next.weight;
      next.start();
    }
  }
}
