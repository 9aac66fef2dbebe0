import fc from "fast-check";
import { expect, test } from "vitest";
import { areAllBelow } from "../../server/mesh/index-range.js";

test("one index that is too large is found wherever it stands", () => {
  const odd = fc.constantFrom(0, 9, 10, 11, 2 ** 31 - 1, 2 ** 31, 2 ** 31 + 10, 2 ** 32 - 1);
  const property = fc.property(fc.array(fc.nat(9), { maxLength: 13 }), fc.nat(13), odd, (list, at, index) => {
    const indices = Uint32Array.from(list.toSpliced(at, 0, index));
    expect([areAllBelow(indices, 10), areAllBelow(indices, 0)]).toEqual([index < 10, false]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([8191, 8192, 19_999])("one is found at %i in a long list, which is checked in pieces", (at) => {
  const indices = new Uint32Array(20_000).fill(7, at, at + 1);
  expect([areAllBelow(indices, 7), areAllBelow(indices, 8)]).toEqual([false, true]);
});
