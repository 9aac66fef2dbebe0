import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, it } from "vitest";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env.SHADELINE_CHROMIUM || onPath.find((path) => existsSync(path));
}

/** A suite with one headless Chromium. Without one installed it is skipped, or fails under CI=true. */
export function describeWithChromium(name: string, suite: (browser: () => Browser) => void): void {
  describe(name, () => {
    const executablePath = findChromium();
    if (!executablePath) {
      return it("needs Chromium", ({ skip }) => {
        const reason = "Install chromium, or set SHADELINE_CHROMIUM to its path.";
        if (process.env.CI === "true") throw new Error(reason);
        skip(reason);
      });
    }
    let browser: Browser;
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: FLAGS });
    });
    afterAll(() => browser?.close());
    suite(() => browser);
  });
}
