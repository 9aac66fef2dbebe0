/** A build step. Loading and compiling the command's hundreds of modules would take longer than drawing a picture. */
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import bundled from "../../dist/server/cli/bundled.cjs";
import { saveMachineCode } from "../../dist/server/cli/machine-code.js";
import { compileOptimisedCore } from "../../dist/server/render/core.js";
import { resolveOwnFiles, SHORTCUTS } from "./bundle-shortcuts.mjs";

/** Packages that find files beside their own code, and the commands that start only once. */
const UNBUNDLED = [
  "web-ifc",
  "rhino3dm",
  "draco3d",
  "laz-perf",
  "occt-import-js",
  "piscina",
  "#manifold",
  "../http/serve.js",
  "../jobs/run-worker.js",
];

const exceptions = {
  name: "exceptions",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/basis\.js$/ }, () => ({ path: "../images/basis.js", external: true }));
  },
};

/** A script has no `import()` or `import.meta` of its own, so bundled.cts lends it what they need. */
function asFunction(code) {
  return `(function (module, require, filename, importModule) {
"use strict";
const moduleUrl = require("node:url").pathToFileURL(filename).href;
${code.replace(/(?<![\w.$"'`])import\(/g, "importModule(")}
})`;
}

/** The licences of the packages whose code is copied. */
function notices(inputs) {
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notice = (folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.replace(/^.*node_modules\//, "")}\n\n${readFileSync(join(folder, file), "utf8")}`;
  };
  return `\n/*\n${[...packages].sort().map(notice).join("\n\n").replaceAll("*/", "* /")}*/\n`;
}

/** V8 compiles a function when it is first called, so pictures are drawn before the bytecode is saved. */
async function saveBytecode() {
  const folder = mkdtempSync(join(tmpdir(), "shadeline-build-"));
  // The builder's own settings must not fail the build.
  for (const name of Object.keys(process.env)) if (name.startsWith("SHADELINE_")) delete process.env[name];
  const program = bundled.load();
  for (const model of ["examples/kettle.glb", "examples/part.stl", "examples/printing/project.3mf"]) {
    await program.run(["render", model, "-o", join(folder, "picture.png"), "--width", "16"]);
  }
  program.saveBytecode();
  rmSync(folder, { recursive: true });
}

const { outputFiles, metafile } = await build({
  entryPoints: ["dist/server/cli/program.js"],
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  minify: true,
  legalComments: "none",
  external: UNBUNDLED,
  define: { "import.meta.url": "moduleUrl" },
  logOverride: { "empty-import-meta": "error" },
  plugins: [exceptions, ...SHORTCUTS],
  metafile: true,
  write: false,
});
rmSync(bundled.BYTECODE, { force: true });
writeFileSync(bundled.CODE, asFunction(resolveOwnFiles(outputFiles[0].text)) + notices(Object.keys(metafile.inputs)));
// Only on Node 20 is the whole core optimised at once.
if (process.versions.v8.startsWith("11.")) saveMachineCode(await compileOptimisedCore());
await saveBytecode();
