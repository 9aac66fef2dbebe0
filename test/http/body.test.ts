import { Readable } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readBody } from "../../server/http/body.js";

let reserved = 0;

function read(stream, declaredLength, bytes) {
  reserved = 0;
  const reserve = (more) => {
    reserved += more;
  };
  return readBody(stream, {
    declaredLength,
    limit: { bytes },
    stallMs: 9000,
    reserve,
    allocate: Buffer.allocUnsafeSlow,
  });
}

test("a body comes whole, in a buffer of its own, however it is cut", async () => {
  const property = fc.asyncProperty(
    fc.array(fc.uint8Array(), { size: "medium" }),
    fc.boolean(),
    async (cuts, declare) => {
      const whole = Buffer.concat(cuts);
      const stream = Readable.from(cuts.map((cut) => Buffer.from(cut)));
      const body = await read(stream, declare ? whole.length : undefined, whole.length);
      expect(reserved).toBe(whole.length);
      expect(whole.equals(body)).toBe(true);
      expect(body.buffer.byteLength).toBe(whole.length);
    },
  );
  await fc.assert(property, { seed: 1 });
});

test("a declared length is not reserved on the caller's word", async () => {
  const body = await read(Readable.from([Buffer.alloc(10)]), 2 ** 29, 2 ** 29);
  expect(reserved).toBe(10);
  expect(body.buffer.byteLength).toBe(10);
});
