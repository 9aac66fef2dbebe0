import fc from "fast-check";
import { expect, test } from "vitest";
import { warningsHeader } from "../../server/http/headers.js";

test("any warnings make a short header of ASCII JSON", () => {
  const text = fc.string({ unit: "binary", maxLength: 600, size: "max" });
  const property = fc.property(fc.array(text, { minLength: 1 }), (warnings) => {
    const header = warningsHeader(warnings);
    expect(header).toMatch(/^[ -~]{1,2048}$/);
    expect(JSON.parse(header)[0].slice(0, 100)).toBe(warnings[0].slice(0, 100));
  });
  fc.assert(property, { seed: 1 });
});

test("warnings that do not fit are counted", () => {
  const items = JSON.parse(warningsHeader(Array.from({ length: 500 }, (_, i) => `Warning ${i}`)));
  expect(items.at(-1)).toBe(`And ${500 - (items.length - 1)} more.`);
});
