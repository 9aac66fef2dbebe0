import { readFile } from "node:fs/promises";
import asc from "assemblyscript/asc";
import { beforeAll, expect, test } from "vitest";

let probe: Record<string, (...values: number[]) => number>;

beforeAll(async () => {
  let binary: Uint8Array;
  const flags = ["--enable", "simd", "--runtime", "stub", "--use", "abort=", "--initialMemory", "16", "-o", "a.wasm"];
  const { error, stderr } = await asc.main(["test/assembly/probes/arrays.ts", ...flags], {
    // Without the project's asconfig.json, so assertions are on.
    readFile: (name) => (name.endsWith(".ts") ? readFile(name, "utf8").catch(() => null) : null),
    writeFile: (_, contents) => {
      binary = contents;
    },
  });
  if (error) throw new Error(stderr.toString());
  probe = (await WebAssembly.instantiate(binary, { arena: { growArena: () => 16 * 65536 } })).instance.exports;
}, 60_000);

// Every array has ten items.
test.each([
  ["readInt", [0, 9], [0, 10]],
  ["readInt", [0, 0], [0, -1]],
  ["readInt", [4, -4], [4, 6]],
  ["readInt", [0, 5], [0, 50]],
  ["readVector", [9], [23]],
  ["writeTriple", [9], [10]],
  ["readRecord", [9], [10]],
])("with assertions on, %s allows %j and traps on %j", (name, inside, outside) => {
  expect(() => probe[name](...inside)).not.toThrow();
  expect(() => probe[name](...outside)).toThrow("unreachable");
});

test.each(["readReleased", "readAbsent"])("with assertions on, %s traps", (name) => {
  expect(() => probe[name]()).toThrow("unreachable");
});
