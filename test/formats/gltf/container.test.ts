import { expect, it } from "vitest";
import { isGltfJson } from "../../../server/formats/gltf/detect.js";
import { corners, outcome } from "../support.js";
import { meshOf, open, TRIANGLE } from "./support.js";

const data = Buffer.from(TRIANGLE.buffer);
const embedded = `data:application/octet-stream;base64,${data.toString("base64")}`;
const text = (uri) =>
  JSON.stringify({
    accessors: [{ name: '} "é', bufferView: 0, componentType: 5126, type: "VEC3", count: 3 }],
    asset: { version: "2.0" },
    meshes: meshOf({}),
    bufferViews: [{ buffer: 0, byteLength: 36 }],
    buffers: [{ uri }],
  });

it.each([
  ["base64", Buffer.from(text(embedded))],
  ["escapes", Buffer.from(text(`data:,${data.toString("hex").replace(/../g, "%$&")}`))],
  ["a side file", Buffer.from(text("a.bin"))],
  ["a byte-order mark", Buffer.from(`\ufeff\r\n${text(embedded)}`)],
  ["UTF-16", Buffer.from(text(embedded), "utf16le").swap16()],
  ["a code page", Buffer.from(text(embedded), "latin1")],
])("reads JSON with %s", async (_, bytes) => {
  expect(isGltfJson(bytes)).toBe(true);
  expect(corners(await open(bytes, { files: { "a.bin": data } })).flat()).toEqual([...TRIANGLE]);
});

it.each(['{"file":"asset"}', '{"a":{"asset":1}}', '[{"asset":1}]', '{"a":"\\"asset\\":"}'])(
  "does not take %s for glTF",
  (json) => {
    expect(isGltfJson(Buffer.from(json))).toBe(false);
  },
);

it("names a buffer that is missing or short", async () => {
  const bytes = Buffer.from(text("a.bin"));
  expect(await outcome(open(bytes))).toMatch(/^missing_file.*"a.bin"/);
  expect(await outcome(open(bytes, { files: { "a.bin": data.subarray(1) } }))).toMatch(/cut off.*"a.bin"/);
});

it("refuses every truncation", async () => {
  const bytes = Buffer.from(text(embedded));
  for (let length = 1; length < bytes.length; length++) {
    expect(await outcome(open(bytes.subarray(0, length)))).toMatch(/^unreadable_model.*not valid JSON/);
  }
});
