// Writes the JavaScript and TypeScript examples of each page of the manual to the working folder, as one module.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

const project = new URL("..", import.meta.url);
const manual = readdirSync(new URL("docs", project), { recursive: true }).filter((name) => name.endsWith(".md"));
const IMPORT = /^import (?:\{([^}]*)\} from )?(.*);$/gm;

/** Examples on one page may import the same name. */
function joinImports(code) {
  const oneNameEach = ([line, names, from]) =>
    names?.split(",").map((name) => `import { ${name.trim()} } from ${from};`) ?? line;
  return [...new Set([...code.matchAll(IMPORT)].flatMap(oneNameEach))].join("\n");
}

for (const page of ["README.md", "client-sdk/README.md", ...manual.map((name) => `docs/${name}`)]) {
  const text = readFileSync(new URL(page, project), "utf8");
  const examples = [...text.matchAll(/^```[jt]s\n(.*?)^```/gms)].map(([, code]) => code);
  if (examples.length === 0) continue;
  // Each is nested in the one before, so that it may use that one's names or declare them again.
  const body = examples.map((code) => code.replace(IMPORT, "")).join("{\n") + "}\n".repeat(examples.length - 1);
  writeFileSync(`${page.replace(/\W/g, "-")}.mts`, `${joinImports(examples.join(""))}\n${body}`);
}
