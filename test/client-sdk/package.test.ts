/** The client as its users get it: from the tarball, in an empty project. */
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import ts from "typescript";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { API_TYPES_FILE, apiTypes } from "../../client-sdk/scripts/api-types.js";
import { BOX, useService } from "../http/service.js";

const service = useService();
const project = mkdtempSync(join(tmpdir(), "shadeline-package-"));
const installed = join(project, "node_modules/@shadeline/client");
const run = async (cwd, command, ...args) => (await promisify(execFile)(command, args, { cwd })).stdout;
let packed: { filename: string; files: { path: string }[] };

beforeAll(async () => {
  // A copy without dist, so that packing has to build.
  const source = join(project, "source");
  cpSync("client-sdk", source, { recursive: true, filter: (path) => !/(dist|node_modules)$/.test(path) });
  symlinkSync(resolve("node_modules"), join(source, "node_modules"));
  [packed] = JSON.parse(await run(source, "npm", "pack", "--json", "--silent"));
  mkdirSync(installed, { recursive: true });
  await run(installed, "tar", "xzf", join(source, packed.filename), "--strip-components=1");
}, 180_000);
afterAll(() => rmSync(project, { recursive: true }));

it("has the types that the server's document gives", async () => {
  expect(readFileSync(API_TYPES_FILE, "utf8"), 'Run "npm run generate".').toBe(await apiTypes());
});

it("holds only what runs, and depends on nothing", () => {
  const others = packed.files
    .map(({ path }) => path)
    .filter((path) => !/^dist\/(esm|cjs)\/\w+\.(js|d\.ts)$/.test(path));
  expect(others.sort()).toEqual(["LICENSE", "README.md", "dist/cjs/package.json", "package.json"]);
  expect(readFileSync(join(installed, "package.json"), "utf8")).not.toMatch(/dependencies/i);
});

it.each([
  ["module", 'import { createClient } from "@shadeline/client"'],
  ["commonjs", 'const { createClient } = require("@shadeline/client")'],
])("draws from a %s script", async (type, load) => {
  const call = `createClient("http://127.0.0.1:${service.port()}").render(${JSON.stringify(BOX)})`;
  const script = `${load}; ${call}.then(({ contentType }) => console.log(contentType))`;
  expect(await run(project, process.execPath, `--input-type=${type}`, "-e", script)).toBe("image/png\n");
});

describe.each([
  ["usage.mts", "a browser", { lib: ["lib.es2022.d.ts", "lib.dom.d.ts"], types: [] }],
  ["usage.cts", "Node", { lib: ["lib.es2022.d.ts"], types: ["node"], typeRoots: [resolve("node_modules/@types")] }],
])("%s, with the types of %s", (name, _, platform) => {
  const file = join(project, name);
  const text = readFileSync(new URL("usage.ts", import.meta.url), "utf8");
  const editor = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => ({
      strict: true,
      exactOptionalPropertyTypes: true,
      module: ts.ModuleKind.Node16,
      ...platform,
    }),
    getScriptFileNames: () => [file],
    getScriptVersion: () => "1",
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(path === file ? text : ts.sys.readFile(path)),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });

  it("compiles where it is right, and only there", () => {
    const ours = editor.getProgram().getSourceFiles();
    const files = ours.map(({ fileName }) => fileName).filter((path) => path.includes("shadeline-package-"));
    const faults = files.flatMap((path) => editor.getSemanticDiagnostics(path));
    expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
  });

  it.each([
    ["quality", "For WebP and JPEG."],
    ["azimuth", "degrees round the y axis"],
    ["tube", "The tube's radius."],
  ])("shows the documentation of %s", (key, words) => {
    const { documentation } = editor.getQuickInfoAtPosition(file, text.indexOf(`${key}:`));
    expect(ts.displayPartsToString(documentation)).toContain(words);
  });
});
