import fc from "fast-check";
import { expect, test } from "vitest";
import { findBoundary, readForm } from "../../server/request/multipart.js";
import { form } from "../http/service.js";

const encode = async (...parts) => new Uint8Array(await new Response(form(...parts)).arrayBuffer());

test("files come back byte for byte from a form that fetch wrote", async () => {
  const piece = fc.oneof(
    fc.uint8Array(),
    fc.constantFrom("\r", "\r\n", "\r\n--", "-").map((text) => Buffer.from(text)),
  );
  const content = fc.array(piece).map((pieces) => Buffer.concat(pieces));
  const property = fc.asyncProperty(fc.array(content), async (contents) => {
    const body = await encode(...contents.map((bytes, i) => ["file", bytes, `${i}.bin`]));
    const { files } = await readForm(body, findBoundary(body));
    expect(files).toEqual(contents.map((bytes, i) => ({ name: `${i}.bin`, bytes })));
  });
  await fc.assert(property, { seed: 1 });
});

test("every cut before the closing boundary is refused", async () => {
  const body = await encode(["scene", "{}"], ["file", "some bytes", "a.stl"]);
  const end = Buffer.from(body).lastIndexOf("--");
  for (let length = 1; length < end; length++) {
    await expect(readForm(body.subarray(0, length), findBoundary(body))).rejects.toMatchObject({ status: 400 });
  }
});

test("a preamble and a boundary with punctuation are read", async () => {
  const boundary = "==a b:(c)?/==";
  const part = `content-disposition: form-data; name=f; filename*=utf-8''%C3%A9.stl\r\n\r\nx`;
  const body = Buffer.from(`Preamble\r\n--${boundary}\r\n${part}\r\n--${boundary}--`);
  expect(await readForm(body, findBoundary(body))).toEqual({ files: [{ name: "é.stl", bytes: Buffer.from("x") }] });
});
