// The steps of the build, in order. Plain JavaScript, so that a built checkout starts without the dev dependencies.
import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { listFiles } from "./files.mjs";

/**
 * @typedef {object} Step
 * @property {import("./files.mjs").Pattern[]} inputs
 * @property {import("./files.mjs").Pattern[]} outputs They are removed before the step runs.
 * @property {string} [variant] Names a choice that changes the outputs, though the inputs stay the same.
 * @property {() => void | Promise<void>} run
 */

/** @param {string[]} args */
const node = (...args) => void execFileSync(process.execPath, args, { stdio: "inherit" });

/** @type {Record<string, import("./files.mjs").Pattern>} */
const { CORE, SERVER_SOURCE, SERVER } = {
  CORE: ["dist/core", /\/core\.(wasm|wasm\.map|js|d\.ts)$/],
  SERVER_SOURCE: ["server", /^(?!server\/playground\/).*(?<!\.d)\.c?ts$/],
  SERVER: ["dist/server", /(?<!\/bundle)\.c?js$/],
};

/** A target of asconfig.json. Both set `debug`, which only keeps the names of functions for profiles and traps. */
const CORE_TARGET = process.env.DEBUG_CORE === "1" ? "debug" : "release";
const ASC = "node_modules/assemblyscript/bin/asc.js";

/** esbuild strips the types in a fraction of the time that tsc takes. The step `declarations` checks them. */
async function transpileServer() {
  const { build } = await import("esbuild");
  const files = listFiles([SERVER_SOURCE]);
  const common = { outbase: "server", outdir: "dist/server", target: "node20" };
  await build({ ...common, entryPoints: files.filter((file) => file.endsWith(".ts")) });
  await build({
    ...common,
    entryPoints: files.filter((file) => file.endsWith(".cts")),
    outExtension: { ".js": ".cjs" },
  });
}

/** The package also brings 30 MB of dependencies for its CAD tool, which its library does not use. */
function copyManifold() {
  for (const name of ["manifold.js", "manifold.wasm", "LICENSE"]) {
    cpSync(`node_modules/manifold-3d/${name}`, `dist/manifold/${name}`);
  }
}

/** @type {Record<string, Step>} */
export const STEPS = {
  reading: {
    inputs: [["assembly/reading"], ["assembly/transform.mjs"]],
    outputs: [["dist/core", /\/reading\.wasm$/]],
    run: () => node(ASC, "--config", "assembly/reading/asconfig.json", "--transform", "./assembly/transform.mjs"),
  },
  core: {
    inputs: [["assembly", /^(?!assembly\/reading\/)/], ["asconfig.json"]],
    outputs: [CORE],
    variant: CORE_TARGET,
    run: () => node(ASC, "--target", CORE_TARGET, "--transform", "./assembly/transform.mjs"),
  },
  manifold: { inputs: [], outputs: [["dist/manifold"]], run: copyManifold },
  server: {
    inputs: [SERVER_SOURCE, ["tsconfig.json"]],
    outputs: [SERVER],
    run: transpileServer,
  },
  environments: {
    inputs: [CORE, ["dist/server", /(environment|\/core|\/scene\/(axes|vector)).*\.js$/]],
    outputs: [["dist/core", /\.(maps|panorama)$/]],
    run: () => node("dist/server/render/environment/bake.js"),
  },
  command: {
    inputs: [CORE, SERVER, ["server/cli", /\.mjs$/], ["package.json"]],
    outputs: [["dist/server/cli", /(\/bundle\.cjs|\.v8)$/]],
    run: () => node("server/cli/bundle.mjs"),
  },
  sdk: {
    inputs: [["client-sdk/src"], ["client-sdk/tsconfig.json"], ["client-sdk/scripts/build.mjs"]],
    outputs: [["client-sdk/dist"]],
    run: () => node("client-sdk/scripts/build.mjs"),
  },
  playground: {
    // The renderer is no input, so the examples' thumbnails are not drawn again after each edit to it.
    inputs: [["server/playground"], ["server/formats/table.ts"], ["client-sdk/src"], ["examples"]],
    outputs: [["dist/playground"]],
    run: () => node("--import", "tsx", "server/playground/build.ts"),
  },
  declarations: {
    inputs: [["dist/core/core.d.ts"], ["server", /^(?!server\/playground\/).*\.c?ts$/], ["tsconfig.json"]],
    outputs: [["dist/server", /\.d\.c?ts$/]],
    run: () => node("node_modules/typescript/bin/tsc", "--emitDeclarationOnly"),
  },
};
