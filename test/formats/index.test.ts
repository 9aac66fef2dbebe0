import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { findModels } from "../../server/formats/find-models.js";
import { FileSet } from "../../server/formats/index.js";
import { looksLikeJson } from "../../server/request/scene-json.js";
import { binaryStl, glb, outcome, read, TETRAHEDRON, textStl } from "./support.js";

const MODELS = { binary: binaryStl(), text: Buffer.from(textStl()), glb: glb([new Float32Array(TETRAHEDRON.flat())]) };

it.each([
  ["an HTML page", `\n<!DOCTYPE html><html><pre>${textStl()}</pre>`],
  ["a Git LFS pointer", "version https://git-lfs.github.com/spec/v1\noid sha256:00"],
  ["JSON after a comment", '// exported\n{"asset": {"version": "2.0"}}'],
  ["JSON after a comment", '/* exported */ {\n  "asset": {"version": "2.0"}}'],
  ["a PNG image", Buffer.from("89504e470d0a1a0a", "hex")],
  ["a PDF document", "%PDF-1.7"],
  ["gzipped too many times", gzipSync(gzipSync(gzipSync(MODELS.binary)))],
  ["a tar archive", gzipSync(`${"a.stl".padEnd(257, "\0")}ustar`)],
  ["an MTL material library", "newmtl red\nKd 1 0 0\n"],
  ["a file's name", "part.stl"],
  ["no known format", Buffer.alloc(1000)],
])("says that it was sent %s", async (description, content) => {
  expect(await outcome(read(content))).toMatch(new RegExp(`^unknown_format: .*${description}.*STL, GLB`));
});

it.each([[""], [binaryStl([])], [textStl([])]])("refuses an empty model (%#)", async (content) => {
  expect(await outcome(read(content))).toMatch(/^empty_model/);
});

it("finds models by content", async () => {
  const others = { "a.stl": Buffer.from("notes"), "b.bin": Buffer.from(new Float32Array(32).fill(1).buffer) };
  const files = new FileSet(new Map(Object.entries({ ...others, ...MODELS })));
  expect((await findModels(files.all, files)).map(([{ name }]) => name)).toEqual(Object.keys(MODELS).sort());
});

it("tells JSON from a binary STL that starts like it", () => {
  const samples = [Buffer.from("\ufeff {}"), Buffer.from("{}", "utf16le"), binaryStl(TETRAHEDRON, { header: "{" })];
  expect(samples.map(looksLikeJson)).toEqual([true, true, false]);
});

it.each(Object.entries(MODELS))("reads or refuses every mutation of %s", async (_, original) => {
  const byte = fc.oneof(fc.nat(255), fc.integer({ min: 0x30, max: 0x39 }));
  const edits = fc.array(fc.tuple(fc.nat(original.length - 1), byte), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(edits, async (changes) => {
    const bytes = Buffer.from(original);
    for (const [at, value] of changes) bytes[at] = value;
    expect(await outcome(read(bytes))).toMatch(/^(read$|unreadable_model|unknown_format|empty_model)/);
  });
  await fc.assert(property, { seed: 4, numRuns: 1500 });
});
