import type { Budget } from "../../parsing/budget.js";
import { cached } from "../../parsing/cached.js";
import type { Limits } from "../../scene/limits.js";

/** What the steps that read one stage share. */
export class Reading {
  readonly warnings = new Set<string>();
  private readonly kinds = new Set<string>();
  private readonly ids = new Map<unknown, number>();

  constructor(
    readonly limits: Limits,
    readonly budget: Budget,
  ) {}

  /** For faults that a stage may have thousands of. Only the first of each kind is named. */
  warnOnce(kind: string, warning: string): void {
    if (!this.kinds.has(kind)) this.warnings.add(warning);
    this.kinds.add(kind);
  }

  /** A key that is equal for lists of the same objects and values. */
  keyOf(items: unknown[]): string {
    return items.map((item) => cached(this.ids, item, () => this.ids.size)).join();
  }
}
