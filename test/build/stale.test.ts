import { readdirSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { expect, it } from "vitest";
import { runIfStale } from "../../server/build/stale.mjs";
import { Folder } from "../cli/command.js";

/** A step that copies each source, after its first run. */
async function built() {
  const folder = new Folder({ "src/a.ts": "a", "src/b.ts": "b", "src/notes.md": "" });
  const sources = () => readdirSync(folder.path("src")).filter((name) => name.endsWith(".ts"));
  const copy = () => {
    for (const name of sources()) folder.write({ [`out/${name}`]: readFileSync(folder.path(`src/${name}`)) });
  };
  const step = { inputs: [[folder.path("src"), /\.ts$/]], outputs: [[folder.path("out")]] };
  const build = (run = copy, variant = "a") => runIfStale({ ...step, run, variant }, folder.path("stamps/copy"));
  expect(await build()).toBe(true);
  return { folder, build, copy };
}

it("does not run again for a new time, or for a file that is no input", async () => {
  const { folder, build } = await built();
  utimesSync(folder.path("src/a.ts"), 1, 1);
  folder.write({ "src/notes.md": "more" });
  expect(await build()).toBe(false);
});

it.each([
  ["an edited input", (folder) => folder.write({ "src/a.ts": "c" })],
  ["a new input", (folder) => folder.write({ "src/deep/c.ts": "" })],
  ["an edited output", (folder) => folder.write({ "out/a.ts": "c" })],
  ["a missing output", (folder) => rmSync(folder.path("out/a.ts"))],
])("runs once more after %s", async (_, change) => {
  const { folder, build } = await built();
  change(folder);
  expect([await build(), await build()]).toEqual([true, false]);
});

it("runs once more for another variant", async () => {
  const { build, copy } = await built();
  expect([await build(copy, "b"), await build(copy, "b"), await build(copy, "a")]).toEqual([true, false, true]);
});

it("removes the output of a deleted input", async () => {
  const { folder, build } = await built();
  rmSync(folder.path("src/a.ts"));
  await build();
  expect(readdirSync(folder.path("out"))).toEqual(["b.ts"]);
});

it("runs again after a failure, and after an edit made during the run", async () => {
  const { folder, build, copy } = await built();
  folder.write({ "src/a.ts": "c" });
  await expect(build(() => Promise.reject(new Error("broken")))).rejects.toThrow("broken");
  const copyThenEdit = () => {
    copy();
    folder.write({ "src/a.ts": "d" });
  };
  expect([await build(copyThenEdit), await build(), await build()]).toEqual([true, true, false]);
});
