import { expect, it } from "vitest";
import { asciiCompatible, decodeText } from "../../server/scene/text.js";

const TEXT = '{"name": "pièce"}';

it.each(["", "\ufeff"])("decodes UTF-8 and both orders of UTF-16 with the mark %j", (mark) => {
  const utf16 = () => Buffer.from(mark + TEXT, "utf16le");
  for (const bytes of [Buffer.from(mark + TEXT), utf16(), utf16().swap16()]) {
    expect(decodeText(bytes)).toBe(TEXT);
    expect([...asciiCompatible(bytes)]).toEqual([...Buffer.from(TEXT)]);
  }
});

it("falls back to a code page", () => expect(decodeText(Buffer.from(TEXT, "latin1"))).toBe(TEXT));

it("does not copy UTF-8", () => {
  const bytes = new TextEncoder().encode(`\ufeff${TEXT}`);
  expect(asciiCompatible(bytes).buffer).toBe(bytes.buffer);
});
