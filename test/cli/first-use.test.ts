import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { Folder, PART } from "./command.js";

const READERS = ["occt-import-js", "web-ifc", "rhino3dm", "draco3d", "laz-perf"];
const PROBE = 'process.on("exit", () => console.log(Object.keys(require.cache).join("\\n")));';

it.each([
  ["STL", PART, []],
  ["STEP", readFileSync("node_modules/occt-import-js/test/testfiles/simple-basic-cube/cube.stp"), ["occt-import-js"]],
  ["Draco", readFileSync("node_modules/draco3d/bunny.drc"), ["draco3d"]],
  ["LAZ", readFileSync("test/formats/laz/format-3.laz"), ["laz-perf"]],
])("loads for %s only the reader that it needs", async (_, model, wanted) => {
  const folder = new Folder({ model, "probe.cjs": PROBE });
  const { stdout } = await folder.run(["inspect", "model"], { env: { NODE_OPTIONS: "--require ./probe.cjs" } });
  expect(READERS.filter((name) => stdout.includes(`node_modules/${name}/`))).toEqual(wanted);
});

it("copies none of these readers into the command's bundle, so that they can be replaced", () => {
  const notices = readFileSync("dist/server/cli/bundle.cjs", "utf8").split("\n");
  expect(notices).toContain("zod");
  expect(READERS.filter((name) => notices.includes(name))).toEqual([]);
});
