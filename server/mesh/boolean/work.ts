/** The bound on the boolean operations of one file. */

export const MAX_BOOLEAN_TRIANGLES = 2_000_000;
/** A comparison of two boxes or triangles takes about this share of the time that a triangle takes in a boolean. */
const COMPARISON = 1 / 100;

/** Why an operation was given up. The message ends a sentence. */
export class BooleanFailure extends Error {}

/** Counts work and not time, so that a file gives the same picture on any machine. */
export class Work {
  private spent = 0;

  /** Call it before the work is done. What is refused is not counted, so a smaller job may still follow. */
  spend(triangles: number): void {
    if (this.spent + triangles > MAX_BOOLEAN_TRIANGLES) {
      throw new BooleanFailure(`the file's booleans are past the limit of ${MAX_BOOLEAN_TRIANGLES} triangles`);
    }
    this.spent += triangles;
  }

  compare(pairs: number): void {
    this.spend(pairs * COMPARISON);
  }
}
