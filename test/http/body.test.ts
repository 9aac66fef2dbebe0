import { Readable } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readBody } from "../../server/http/body.js";

test("a body comes whole, in a buffer of its own, however it is cut", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.uint8Array(), { size: "medium" }),
    fc.boolean(),
    async (cuts, declare) => {
      const whole = Buffer.concat(cuts);
      const stream = Readable.from(cuts.map((cut) => Buffer.from(cut)));
      const body = await readBody(stream, declare ? whole.length : undefined, whole.length);
      expect(whole.equals(body)).toBe(true);
      expect(body.buffer.byteLength).toBe(whole.length);
    },
  );
  await fc.assert(property, { seed: 1 });
});

test("a declared length is not reserved on the caller's word", async () => {
  const body = await readBody(Readable.from([Buffer.alloc(10)]), 2 ** 29, 2 ** 29);
  expect(body.buffer.byteLength).toBe(10);
});
