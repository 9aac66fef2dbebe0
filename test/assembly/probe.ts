import { readFile } from "node:fs/promises";
import asc from "assemblyscript/asc";

/** Compiles a file of `probes/`, with assertions on, and gives its exports. */
export async function loadProbe(name: string) {
  let binary: Uint8Array;
  const flags = ["--enable", "simd", "--runtime", "stub", "--use", "abort=", "-o", "probe.wasm"];
  const { error, stderr } = await asc.main([`test/assembly/probes/${name}.ts`, ...flags], {
    // Without the project's asconfig.json, which would add the whole core.
    readFile: (file) => (file.endsWith(".ts") ? readFile(file, "utf8").catch(() => null) : null),
    writeFile: (_, contents) => {
      binary = contents;
    },
  });
  if (error) throw new Error(stderr.toString());
  const growArena = (bytes) => {
    probe.memory.grow(Math.max(0, Math.ceil((bytes - probe.memory.buffer.byteLength) / 65536)));
    return probe.memory.buffer.byteLength;
  };
  const probe = (await WebAssembly.instantiate(binary, { arena: { growArena } })).instance.exports;
  return probe;
}
