// Run beside an installed @shadeline/client. Imported or required, it must give the picture that the command drew.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";

for (const { createClient } of [
  await import("@shadeline/client"),
  createRequire(import.meta.url)("@shadeline/client"),
]) {
  const { bytes } = await createClient(process.argv[2]).render(await readFile("kettle.glb"), { width: 64 });
  assert.ok((await readFile("command.png")).equals(bytes), "the SDK's picture");
}
