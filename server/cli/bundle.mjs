/** A build step. It joins the hundreds of modules that `shadeline render` loads, which take longer than a picture. */
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

/** As deep as `cli`, so that the paths of what stays outside still hold. */
const FOLDER = "dist/server/cli-bundle";
/** Packages that find files beside their own code, and the commands that start only once. */
const UNBUNDLED = ["piscina", "draco3dgltf", "meshoptimizer/*", "../http/serve.js", "../jobs/run-worker.js"];
const REQUIRE =
  'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);';

const shortcuts = {
  name: "shortcuts",
  setup(bundler) {
    // sharp stays outside too, and loads sooner as CommonJS.
    bundler.onResolve({ filter: /^sharp$/ }, ({ path, kind }) =>
      kind === "require-call" ? { path, external: true } : { path, namespace: "required" },
    );
    bundler.onLoad({ filter: /./, namespace: "required" }, () => ({ contents: 'export default require("sharp");' }));
    bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    }));
  },
};

/** The licences of the packages whose code is copied. */
function notices(inputs) {
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notice = (folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.replace(/^.*node_modules\//, "")}\n\n${readFileSync(join(folder, file), "utf8")}`;
  };
  return [...packages].sort().map(notice).join("\n\n");
}

rmSync(FOLDER, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["dist/server/cli/program.js"],
  outdir: FOLDER,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  minifyWhitespace: true,
  external: UNBUNDLED,
  banner: { js: REQUIRE },
  plugins: [shortcuts],
  metafile: true,
});
writeFileSync(join(FOLDER, "LICENSES.txt"), notices(Object.keys(metafile.inputs)));
