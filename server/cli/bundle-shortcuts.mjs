/** What the command's bundle does differently from the modules, to start sooner. Each is a plugin of esbuild's. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, posix, sep } from "node:path";
import { sceneJsonSchema } from "../../dist/server/request/query.js";

const require = createRequire(import.meta.url);

/** Fails the build if the text is gone, so that a shortcut is not lost unnoticed. */
function replaceIn(path, text, replacement) {
  const source = readFileSync(path, "utf8");
  if (!source.includes(text)) throw new Error(`${path} no longer has ${text}`);
  return source.replace(text, () => replacement);
}

/** These take up to 5 ms each to load, and most commands never call them. They load when a member is first read. */
const lazyBuiltins = {
  name: "lazy-builtins",
  setup(bundler) {
    const filter = /^(node:)?(child_process|crypto|net|readline|timers\/promises|worker_threads|zlib)$/;
    bundler.onResolve({ filter }, ({ path, namespace }) =>
      namespace === "lazy" ? { path, external: true } : { path, namespace: "lazy" },
    );
    // The proxy is the prototype, since esbuild's wrapper for `import` keeps that and copies the rest.
    bundler.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      contents: `let loaded;
        module.exports = Object.create(new Proxy({}, { get: (_, key) => (loaded ??= require("${path}"))[key] }));`,
    }));
  },
};

/** The flags and the query need the scene's JSON Schema, which never changes after the build. */
const readyJsonSchema = {
  name: "ready-json-schema",
  setup(bundler) {
    const ready = `JSON.parse(${JSON.stringify(JSON.stringify(sceneJsonSchema()))})`;
    bundler.onLoad({ filter: /server.request.query\.js$/ }, ({ path }) => ({
      contents: replaceIn(path, 'z.toJSONSchema(sceneSchema, { io: "input" })', ready).replace(/^import .*"zod";/m, ""),
    }));
  },
};

const leanZod = {
  name: "lean-zod",
  setup(bundler) {
    // esbuild drops unused members of a namespace only if it is imported as one.
    bundler.onLoad({ filter: /dist.server.*\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace('import { z } from "zod"', 'import * as z from "zod"'),
    }));
    // Compiling a parser for each object's schema repays only over many requests.
    bundler.onLoad({ filter: /zod.v4.core.schemas\.js$/ }, ({ path }) => ({
      contents: replaceIn(path, "!core.globalConfig.jitless", "false"),
    }));
    // Without a memoizer, zod does not search each schema for cycles. Parsed JSON has none.
    bundler.onLoad({ filter: /zod.v4.classic.schemas\.js$/ }, ({ path }) => ({
      contents: replaceIn(path, "core.config({ memoizer: core.memoizer() })", ""),
    }));
    // Of zod's messages, only the English ones are used.
    const contents = 'export { default as en } from "./en.js";';
    bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents }));
  },
};

/** jsonc-parser's formatter fills tables as it loads, and is never called. */
const noJsonFormatter = {
  name: "no-json-formatter",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/(impl\/(format|edit)|string-intern)$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, `${path}.js`),
      sideEffects: false,
    }));
  },
};

/** The path of sharp's addon below node_modules, which names its platform and version. */
function addonPath() {
  require("sharp");
  const addon = Object.keys(require.cache).find((path) => /sharp-[^\\/]*\.node$/.test(path));
  return addon?.split(`node_modules${sep}`).at(-1);
}

/**
 * sharp spends longer on loading its scripts and finding its addon than on loading libvips. So the scripts are copied,
 * and used if the addon that they belong to is installed and loads. Otherwise the installed sharp is.
 */
const copiedSharp = {
  name: "copied-sharp",
  setup(bundler) {
    const modules = {
      sharp: `module.exports = require("./sharp.cjs") ? require(${JSON.stringify(require.resolve("sharp"))}) : require("sharp");`,
      "./sharp.cjs": `
        try {
          const folders = require("node:module").createRequire(moduleUrl).resolve.paths("sharp");
          const paths = folders.map((folder) => require("node:path").join(folder, ${JSON.stringify(addonPath())}));
          const addon = require(paths.find(require("node:fs").existsSync));
          module.exports = (process.arch !== "x64" || addon._isUsingX64V2()) && addon;
        } catch {
          module.exports = false;
        }`,
      // The rest of it serves sharp's installer.
      "./libvips.cjs": "exports.runtimePlatformArch = () => {};",
    };
    bundler.onResolve({ filter: /^(sharp|\.\/(sharp|libvips)\.cjs)$/ }, ({ path, namespace }) =>
      namespace === "sharp" && path === "sharp" ? { path, external: true } : { path, namespace: "sharp" },
    );
    bundler.onLoad({ filter: /./, namespace: "sharp" }, ({ path }) => ({ contents: modules[path], resolveDir: "." }));
    // Its parser of colours is needed only for a colour.
    bundler.onLoad({ filter: /sharp.dist.colour\.cjs$/ }, ({ path }) => ({
      contents: replaceIn(path, "require('@img/colour')", "(value) => require('@img/colour')(value)"),
    }));
    // The command does not ask for the versions of libvips's own libraries.
    bundler.onLoad({ filter: /sharp.dist.utility\.cjs$/ }, ({ path }) => ({
      contents: replaceIn(path, "!libvipsVersion.isGlobal", "false"),
    }));
  },
};

export const SHORTCUTS = [lazyBuiltins, readyJsonSchema, leanZod, noJsonFormatter, copiedSharp];

/** Turns `"#core.wasm"` and its like into relative paths, since Node loads its ES module resolver to look them up. */
export function resolveOwnFiles(code) {
  const { imports } = require("#package.json");
  return code.replace(/(?<=\(moduleUrl\)(?:\.resolve)?\(")#[\w.]+/g, (name) =>
    posix.relative("dist/server/cli", imports[name]),
  );
}
