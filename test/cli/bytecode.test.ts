import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, it } from "vitest";
import { Folder } from "./command.js";

const usesBytecode = (root) =>
  execFileSync(process.execPath, ["-p", "require('./dist/server/cli/bundled.cjs').load().usesBytecode"], { cwd: root })
    .toString()
    .includes("true");

it("uses the saved bytecode only on the build of Node that wrote it", () => {
  const folder = new Folder();
  for (const name of ["dist/server/cli", "package.json"]) cpSync(name, folder.path(name), { recursive: true });
  for (const name of ["dist/core", "node_modules"]) symlinkSync(resolve(name), folder.path(name));
  expect(usesBytecode(folder.root)).toBe(true);

  // V8's own part of the file is untouched, so V8 would accept it.
  const file = folder.path("dist/server/cli/bundle.v8");
  const { node } = process.versions;
  writeFileSync(file, readFileSync(file, "latin1").replace(node, `9${node.slice(1)}`), "latin1");
  expect(usesBytecode(folder.root)).toBe(false);
});
