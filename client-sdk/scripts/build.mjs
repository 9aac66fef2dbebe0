// Builds the package twice: for import, and for require.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const root = new URL("..", import.meta.url);
const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const compile = (...flags) => execFileSync(process.execPath, [compiler, ...flags], { cwd: root, stdio: "inherit" });

rmSync(new URL("dist", root), { recursive: true, force: true });
compile();
compile("--module", "commonjs", "--moduleResolution", "node10", "--noCheck", "--outDir", "dist/cjs");
writeFileSync(new URL("dist/cjs/package.json", root), '{ "type": "commonjs" }\n');
