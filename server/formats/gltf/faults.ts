/** What is wrong in a file that can still be drawn. Each fault is a warning, so `strict` refuses the file. */

import { z } from "zod";
import { unreadable } from "../../parsing/problems.js";
import { RequestError, shorten } from "../../scene/errors.js";

export type Path = readonly (string | number)[];

/** Keys that a file makes up, such as the names of attributes, could otherwise give any number of kinds. */
const MAX_KINDS = 100;
/** Bounds the work of repairing a file that is nothing but faults. */
const MAX_FAULTS = 1_000_000;
const CAUSES_IN_A_REFUSAL = 3;

export function formatPath(path: Path): string {
  return z.core.toDotPath(path.map((step) => (typeof step === "string" ? shorten(step) : step)));
}

/** One item of the file is unusable. It refuses the whole file unless `Faults.attempt` can do without the item. */
export class InvalidItem extends RequestError {
  constructor(readonly reason: string) {
    super("unreadable_model", unreadable(reason).detail);
  }
}

export class Faults {
  private readonly kinds = new Map<string, { first: string; count: number }>();
  private total = 0;

  /** Paths that differ only in their indices share a warning, which describes the first of them. */
  add(path: Path, describe: (path: string) => string): void {
    if (++this.total > MAX_FAULTS) {
      throw unreadable(`The glTF has more than ${MAX_FAULTS} faults. ${describe(formatPath(path))}`);
    }
    const key = path.filter((step) => typeof step === "string").join(".");
    const kind = this.kinds.get(key);
    if (kind) kind.count++;
    else if (this.kinds.size < MAX_KINDS) this.kinds.set(key, { first: describe(formatPath(path)), count: 1 });
  }

  /** What `read` gives; or undefined, with a warning, if the thing at `path` needs an invalid item. */
  attempt<Value>(path: Path, read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      return this.leaveOut(path, error);
    }
  }

  leaveOut(path: Path, error: unknown): undefined {
    if (!(error instanceof InvalidItem)) throw error;
    this.add(path, (where) => `${where} is left out: ${error.reason}`);
  }

  /** Whether `index`, which stands at `path`, is that of an entry in `list`. If not, it warns. */
  isInList(path: Path, index: number, list: unknown[], name: string): boolean {
    if (list[index] !== undefined) return true;
    this.add(path, (where) => `${where} is left out: ${whyMissing(name, index, list)}`);
    return false;
  }

  warnings(): string[] {
    return [...this.kinds.values()].map(({ first, count }) =>
      count === 1 ? first : `${first} The file has ${count - 1} more of this kind.`,
    );
  }

  /** Call it when a file gave nothing to draw. Its last fault is the likeliest cause. */
  refuseIfAny(): void {
    const warnings = this.warnings();
    if (warnings.length === 0) return;
    throw unreadable(`Nothing in the glTF can be drawn. ${warnings.slice(-CAUSES_IN_A_REFUSAL).join(" ")}`);
  }
}

export function whyMissing(name: string, index: number, list: unknown[]): string {
  if (index < list.length) return `${name}[${index}] is not valid.`;
  return `${name}[${index}] does not exist, as that list has ${list.length} ${list.length === 1 ? "entry" : "entries"}.`;
}
