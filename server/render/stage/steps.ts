/**
 * A model is staged in steps, each of which adds to the arena. The next picture of it keeps the steps whose inputs are
 * the same, and builds again from the first that differs.
 *
 *     │ globals │ meshes │ materials and images │ world │ BVH │ a picture's own memory …
 *
 * So a step must not write to an earlier one, and a picture must not write to any.
 */
import { type Core, copyIn, usesOf } from "../core.js";

interface Step {
  inputs: unknown[];
  result: unknown;
  /** The arena's mark after it. */
  end: number;
}

export class Steps {
  private readonly steps: Step[] = [];
  private next = 0;
  /** The core's handle for its saved globals, which is also where the arena starts. */
  private globals = 0;
  /** The mark before the first step. */
  private start = 0;
  /** Which use of a core last had the steps. */
  private use?: number;
  /** The arena from `globals` to `end`, for when the core has drawn something else since. */
  private copy?: Uint8Array;

  get copiedBytes(): number {
    return this.copy?.length ?? 0;
  }

  private get end(): number {
    return this.steps.at(-1)?.end ?? this.start;
  }

  /** Call it on an empty core, before the first step. */
  begin(core: Core): void {
    if (this.areLeftIn(core)) core.reclaimArena(this.end);
    else if (this.copy) {
      core.reclaimArena(this.end);
      copyIn(core, this.globals, this.copy);
      core.restoreGlobals(this.globals);
    } else {
      this.steps.length = 0;
      this.globals = core.reserveGlobals();
      this.start = core.markArena() >>> 0;
    }
    this.use = usesOf(core).current;
    this.next = 0;
  }

  /** `inputs` are all that `build` depends on beside the earlier steps. They are compared by identity. */
  run<Result>(core: Core, inputs: unknown[], build: () => Result): Result {
    const known = this.steps[this.next];
    if (known?.inputs.length !== inputs.length || known.inputs.some((input, at) => !Object.is(input, inputs[at]))) {
      this.steps.length = this.next;
      this.copy = undefined;
      core.releaseArena(this.end);
      const result = build();
      this.steps.push({ inputs, result, end: core.markArena() >>> 0 });
    }
    return this.steps[this.next++].result as Result;
  }

  /** Copies the steps out of an empty core that is about to draw something else, if they are there and fit. */
  copyOut(core: Core, maxBytes: number): void {
    if (this.copy || !this.areLeftIn(core) || this.end - this.globals > maxBytes) return;
    core.saveGlobals(this.globals);
    this.copy = new Uint8Array(core.memory.buffer).slice(this.globals, this.end);
  }

  private areLeftIn(core: Core): boolean {
    return this.use === usesOf(core).previous;
  }
}
