import { existsSync } from "node:fs";
import { describe, it } from "vitest";

/**
 * A suite over the public sample models in the folder that SHADELINE_SAMPLES names.
 * Without them it is skipped, or fails under CI=true.
 */
export function describeWithSamples(name: string, suite: (folder: string) => void): void {
  const folder = process.env.SHADELINE_SAMPLES;
  describe(name, () => {
    if (folder && existsSync(folder)) return suite(folder);
    it("needs the public samples", ({ skip }) => {
      const reason = "Set SHADELINE_SAMPLES to the folder of sample models.";
      if (process.env.CI === "true") throw new Error(reason);
      skip(reason);
    });
  });
}
