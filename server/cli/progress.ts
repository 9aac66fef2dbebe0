import { clearLine, cursorTo } from "node:readline";
import { showsProgress } from "./terminal.js";

/** A quicker picture shows no bar. */
const QUIET_MS = 500;
const BAR_WIDTH = 30;

/** One picture's progress bar. It needs no timer, since this thread may be the one that draws. */
export class ProgressBar {
  /** When the first report came. What went before it, such as reading the model, says nothing of the rest. */
  private start?: number;
  private percent?: number;

  update(fraction: number): void {
    this.start ??= performance.now();
    const elapsedMs = performance.now() - this.start;
    const percent = Math.floor(100 * fraction);
    if (elapsedMs < QUIET_MS || !showsProgress() || percent === 0 || percent === this.percent) return;
    this.clear();
    this.percent = percent;
    const bar = "█".repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, "░");
    process.stderr.write(`${bar} ${percent}%, ${Math.ceil((elapsedMs * (1 / fraction - 1)) / 1000)}s left`);
  }

  clear(): void {
    if (this.percent === undefined) return;
    cursorTo(process.stderr, 0);
    clearLine(process.stderr, 0);
  }
}
