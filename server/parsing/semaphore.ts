/** A weighted semaphore. Tasks start in order, while their weights fit the capacity. One that is heavier runs alone. */
export class Semaphore {
  private load = 0;
  private readonly waiting: { weight: number; start: () => void }[] = [];

  constructor(private readonly capacity: number) {}

  async run<T>(task: () => Promise<T>, weight = 1): Promise<T> {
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
