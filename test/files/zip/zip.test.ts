import fc from "fast-check";
import { expect, test } from "vitest";
import { isZip, openZip } from "../../../server/files/zip/index.js";
import { FileSet } from "../../../server/formats/index.js";
import { RequestError } from "../../../server/scene/errors.js";
import { pack } from "./pack.js";

const LARGE = Array.from({ length: 400_000 }, (_, at) => at).join(" ");
const text = (bytes) => Buffer.from(bytes).toString();
const refusal = (status, words) => expect.objectContaining({ status, detail: expect.stringContaining(words) });

async function streamed(zip, name) {
  const chunks = [];
  for await (const chunk of zip.chunks(name)) chunks.push(chunk);
  return text(Buffer.concat(chunks));
}

test.each([{}, { method: 0 }, { isZip64: true }, { isStreamed: true }])("reads an archive with %o", async (options) => {
  const bytes = pack({ "a/": "", "a\\größe.txt": "hello", empty: "", large: LARGE }, options);
  const zip = openZip(bytes);
  expect(isZip(bytes)).toBe(true);
  expect(zip.entries.map(({ name, size }) => `${name} ${size}`)).toEqual([
    "a/größe.txt 5",
    "empty 0",
    `large ${LARGE.length}`,
  ]);
  expect([text(zip.read("a/größe.txt")), text(zip.read("empty"))]).toEqual(["hello", ""]);
  expect(text(zip.read("large")) === LARGE && (await streamed(zip, "large")) === LARGE).toBe(true);
});

test("reads names in code page 437", () => {
  expect(openZip(pack({ "gr\x94\xe1e\xfd": "" }, { hasByteNames: true })).entries[0].name).toBe("größe²");
});

test("names encryption, other methods and a wrong checksum", () => {
  expect(() => openZip(pack({ a: "x" }, { flags: 1 })).read("a")).toThrow(refusal(422, "encrypted"));
  expect(() => openZip(pack({ a: "x" }, { method: 14 })).read("a")).toThrow(refusal(422, "LZMA"));
  const bytes = pack({ a: "hello" }, { method: 0 });
  bytes[bytes.indexOf("hello")]++;
  expect(() => openZip(bytes).read("a")).toThrow(refusal(422, "checksum"));
});

test("refuses too many bytes or entries on opening", () => {
  expect(() => openZip(pack({ a: "x", b: "x" }, { listedSize: 2 ** 29 + 1 }))).toThrow(refusal(413, "1 GiB"));
  const bytes = pack({ a: "x" });
  bytes.writeUInt16LE(60_000, bytes.length - 12);
  expect(() => openZip(bytes)).toThrow(refusal(413, "60000 entries"));
});

test("stops inflating an entry that understates its size", async () => {
  const zip = openZip(pack({ large: LARGE }, { listedSize: 1_500_000 }));
  expect(() => zip.read("large")).toThrow(refusal(413, "understates"));
  await expect(streamed(zip, "large")).rejects.toEqual(refusal(413, "understates"));
});

test("names damage in a streamed entry", async () => {
  const bytes = pack({ large: LARGE }).fill(0xff, 35, 99);
  await expect(streamed(openZip(bytes), "large")).rejects.toEqual(refusal(422, "does not inflate"));
});

test("says that every truncation is cut off", () => {
  const bytes = pack({ a: "hello", b: "world" }, { isZip64: true });
  for (let end = 0; end < bytes.length; end++) {
    expect(() => openZip(bytes.subarray(0, end))).toThrow(refusal(422, "cut off"));
  }
});

test("gives the right bytes or a refusal after any mutation", () => {
  const property = fc.property(fc.boolean(), fc.nat(), fc.nat(255), (isZip64, at, value) => {
    const bytes = pack({ a: "hello hello" }, { isZip64 });
    bytes[at % bytes.length] = value;
    try {
      const zip = openZip(bytes);
      return zip.entries.every(({ name }) => text(zip.read(name)) === "hello hello");
    } catch (error) {
      return error instanceof RequestError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

test("counts the sizes that several archives list against one limit, before unpacking any", () => {
  const listing = (listedSize) => pack({ "part.stl": "solid" }, { listedSize });
  const send = (second) =>
    new FileSet(new Map(Object.entries({ "a.zip": listing(2 ** 29), "b.zip": listing(second) }))).names;
  expect(send(2 ** 29)).toEqual(["a.zip/part.stl", "b.zip/part.stl"]);
  expect(() => send(2 ** 29 + 1)).toThrow(refusal(413, `unpack to ${2 ** 30 + 1} in all`));
});
