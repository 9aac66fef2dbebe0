import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "vitest";

/**
 * A suite over the public sample models in the folder that SHADELINE_SAMPLES names, or in the
 * folder called `sibling` beside it.
 * Without them it is skipped, or fails under CI=true.
 */
export function describeWithSamples(name: string, suite: (folder: string) => void, sibling?: string): void {
  const named = process.env.SHADELINE_SAMPLES;
  const folder = named && sibling ? join(named, "..", sibling) : named;
  describe(name, () => {
    if (folder && existsSync(folder)) return suite(folder);
    it("needs the public samples", ({ skip }) => {
      const reason = `Set SHADELINE_SAMPLES to the folder of sample models${sibling ? `, with ${sibling} beside it` : ""}.`;
      if (process.env.CI === "true") throw new Error(reason);
      skip(reason);
    });
  });
}
