import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, it } from "vitest";
import { Folder } from "./command.js";

const usesBytecode = (root) =>
  execFileSync(process.execPath, ["-p", "require('./dist/server/cli/bundled.cjs').load().usesBytecode"], { cwd: root })
    .toString()
    .includes("true");

function copyOfCommand() {
  const folder = new Folder();
  for (const name of ["dist/server/cli", "package.json"]) cpSync(name, folder.path(name), { recursive: true });
  for (const name of ["dist/core", "node_modules"]) symlinkSync(resolve(name), folder.path(name));
  return folder;
}

function edit(file, change) {
  const text = readFileSync(file, "latin1");
  expect(change(text) === text).toBe(false);
  writeFileSync(file, change(text), "latin1");
}

/** The picture, and what the command had to compile and load for it. */
function draw({ root }, ...nodeFlags) {
  const spy = `
    const { compile } = WebAssembly;
    let compiles = false;
    WebAssembly.compile = (bytes) => ((compiles = true), compile(bytes));
    require("./dist/server/cli/bundled.cjs").load().run(process.argv.slice(1)).then(() => {
      const loadsSharp = Object.keys(require.cache).some((path) => /sharp.dist/.test(path));
      console.log(JSON.stringify({ compiles, loadsSharp }));
    });`;
  const args = [...nodeFlags, "-e", spy, "render", resolve("examples/kettle.glb"), "-o", "a.png", "--width", "48"];
  const facts = JSON.parse(execFileSync(process.execPath, args, { cwd: root }).toString());
  return { ...facts, picture: readFileSync(resolve(root, "a.png"), "base64") };
}

it.runIf(process.versions.v8.startsWith("11."))("compiles the core only if its machine code does not fit", () => {
  const folder = copyOfCommand();
  const usual = draw(folder);
  expect(usual.compiles).toBe(false);
  expect(draw(folder, "--no-opt")).toEqual({ ...usual, compiles: true });
  edit(folder.path("dist/server/cli/core.v8"), (text) => text.replace("resetArena", "otherArena"));
  expect(draw(folder)).toEqual({ ...usual, compiles: true });
});

it("loads the installed sharp only if the addon of the bundle's copy is missing", () => {
  const folder = copyOfCommand();
  const usual = draw(folder);
  expect(usual.loadsSharp).toBe(false);
  rmSync(folder.path("dist/server/cli/bundle.v8"));
  edit(folder.path("dist/server/cli/bundle.cjs"), (text) => text.replace(/-[\d.]+\.node"/, '-0.0.0.node"'));
  expect(draw(folder)).toEqual({ ...usual, loadsSharp: true });
});

it("uses the saved bytecode only on the build of Node that wrote it", () => {
  const folder = copyOfCommand();
  expect(usesBytecode(folder.root)).toBe(true);

  // V8's own part of the file is untouched, so V8 would accept it.
  const file = folder.path("dist/server/cli/bundle.v8");
  const { node } = process.versions;
  writeFileSync(file, readFileSync(file, "latin1").replace(node, `9${node.slice(1)}`), "latin1");
  expect(usesBytecode(folder.root)).toBe(false);
});
