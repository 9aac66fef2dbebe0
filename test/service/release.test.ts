import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readRelease } from "../../server/service/release.js";

test("a release changes with its version, its core and its server's code, and with nothing else", async () => {
  const folder = await mkdtemp(join(tmpdir(), "shadeline-release-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  await mkdir(join(folder, "dist/deep"), { recursive: true });
  const after = (name, text) => writeFile(join(folder, name), text).then(() => readRelease(folder));
  const releases = [
    await after("package.json", '{"version": "1.0.0"}'),
    await after("package.json", '{"version": "1.0.1"}'),
    await after("dist/core.wasm", "a"),
    await after("dist/deep/reader.js", "b"),
    await after("dist/deep/reader.js", "c"),
  ];
  expect(new Set(releases).size).toBe(5);
  expect(await after("dist/deep/reader.js", "c")).toBe(releases[4]);
});
