import { clearLine, cursorTo } from "node:readline";
import progress from "cli-progress";
import { describeError, printLine, showsProgress } from "../terminal.js";

/** What a run says: a progress bar on a terminal, warnings as they come, and a summary. */
export class Report {
  private drawn = 0;
  private skipped = 0;
  private readonly failures: string[] = [];
  private readonly bar?: progress.SingleBar;

  constructor(total: number) {
    if (!showsProgress()) return;
    const format = "{bar} {value}/{total}, {eta_formatted} left";
    // With `linewrap`, the terminal's own wrapping is left alone, which a killed run could not put back.
    const options = { format, barsize: 30, clearOnComplete: true, linewrap: true, forceRedraw: true };
    this.bar = new progress.SingleBar(options, progress.Presets.shades_classic);
    this.bar.start(total, 0);
  }

  get hasFailures(): boolean {
    return this.failures.length > 0;
  }

  /** `warnings` is undefined if the picture was up to date, and so was not drawn. */
  done(path: string, warnings: string[] | undefined): void {
    if (warnings) this.drawn++;
    else this.skipped++;
    if (this.bar && warnings?.length) {
      cursorTo(process.stderr, 0);
      clearLine(process.stderr, 0);
    }
    for (const warning of warnings ?? []) printLine(`warning: ${path}: ${warning}`);
    this.bar?.increment();
  }

  failed(path: string, error: unknown): void {
    this.failures.push(`${path}: ${describeError(error)}`);
    this.bar?.increment();
  }

  end(opening: string): void {
    this.bar?.stop();
    const counts = `${this.drawn} drawn, ${this.skipped} up to date, ${this.failures.length} failed`;
    printLine(`${opening}: ${counts}${this.hasFailures ? ":" : "."}`);
    for (const failure of this.failures.sort()) printLine(`  ${failure}`);
  }
}
