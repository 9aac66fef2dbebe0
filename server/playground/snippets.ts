/** A request as text to paste. It reads the files from the working folder, and the key from the environment. */
import type { Setup } from "./variants.js";

export interface Call extends Setup {
  baseUrl: string;
  needsKey: boolean;
  output: string;
}

const KEY_VARIABLE = "SHADELINE_API_KEY";

export function asCurl({ baseUrl, needsKey, output, sceneText, files, options }: Call): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined) query.set(name, typeof value === "object" ? JSON.stringify(value) : String(value));
  }
  const lines = [
    `curl --fail --globoff ${shellWord(`${baseUrl}/render${query.size > 0 ? "?" : ""}${query}`)}`,
    ...(needsKey ? [`-H "Authorization: Bearer $${KEY_VARIABLE}"`] : []),
    ...files.map(({ name }) => `-F ${shellWord(filePart(name))}`),
    files.length > 0 ? "-F 'scene=<-'" : "--data-binary @-",
    // The here-document cannot end early, since no line of valid JSON is this bare word.
    `-o ${shellWord(output)} <<'SCENE'`,
  ];
  return `${lines.join(" \\\n  ")}\n${sceneText.trim() || "{}"}\nSCENE\n`;
}

function shellWord(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** curl reads `;` and `,` in a bare name, takes `-` for standard input, and sends a path without its folders. */
function filePart(name: string): string {
  if (/^\w[\w.-]*$/.test(name)) return `file=@${name}`;
  const escaped = name.replace(/["\\]/g, "\\$&");
  return `file=@"./${escaped}";filename="${escaped}"`;
}

export function asTypeScript({ baseUrl, needsKey, output, sceneText, files, options }: Call): string {
  const quote = JSON.stringify;
  const reads = files.map(({ name }) => `  new File([await readFile(${quote(name)})], ${quote(name)}),`);
  const input = files.length > 0 ? "{ scene, files }" : "scene";
  return [
    `import { ${files.length > 0 ? "readFile, " : ""}writeFile } from "node:fs/promises";`,
    'import { createClient, type Scene } from "@shadeline/client";',
    "",
    `const scene: Scene = ${sceneText.trim() || "{}"};`,
    ...(files.length > 0 ? ["const files = [", ...reads, "];"] : []),
    "",
    `const client = createClient(${quote(baseUrl)}${needsKey ? `, { apiKey: process.env.${KEY_VARIABLE} }` : ""});`,
    `const { bytes } = await client.render(${input}, ${quote(options, null, 2)});`,
    `await writeFile(${quote(output)}, bytes);`,
    "",
  ].join("\n");
}
