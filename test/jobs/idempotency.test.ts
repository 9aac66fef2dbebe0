import fc from "fast-check";
import { expect, it } from "vitest";
import { fingerprintOf } from "../../server/jobs/idempotency.js";
import { SLICE_BYTES } from "../../server/jobs/slices.js";

function ofForm(boundary, content) {
  const part = `--${boundary}\r\nContent-Disposition: form-data; name="file"\r\n\r\n${content}\r\n`;
  return fingerprintOf({ body: Buffer.from(`${part}--${boundary}--\r\n`), query: {} });
}

it("sees a form's content and not its boundary, wherever a slice ends", async () => {
  const boundary = fc.stringMatching(/^[a-z0-9]{8,60}$/);
  const length = fc.integer({ min: SLICE_BYTES - 120, max: SLICE_BYTES });
  const property = fc.asyncProperty(boundary, boundary, length, async (one, other, count) => {
    const content = "x".repeat(count);
    const print = await ofForm(one, `${content}a`);
    expect(await ofForm(other, `${content}a`)).toBe(print);
    expect(await ofForm(one, `${content}b`)).not.toBe(print);
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});
