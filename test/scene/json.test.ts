import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "../../server/scene/json.js";
import { refusal } from "./refusal.js";

const parse = (text) => parseJson(text, "The scene");

test.each([
  ['{\n  "a": 1,\n}', "line 3, column 1"],
  ['{\r\n  "a": NaN\r\n}', 'line 2, column 8: invalid symbol at "NaN"'],
  ['{"a": 1 // why\n}', "line 1, column 9"],
  ['{"a": [1, 2', "where the text ends"],
])("%j is refused with its place", (text, words) => {
  expect(refusal(() => parse(text)).detail).toContain(words);
});

test("every cut of a document is refused with a place", () => {
  const property = fc.property(fc.jsonValue({ maxDepth: 4 }), fc.nat(), (value, cut) => {
    const text = JSON.stringify({ value });
    expect(parse(text)).toEqual(JSON.parse(text));
    expect(refusal(() => parse(text.slice(0, cut % text.length))).detail).toMatch(/line \d+, column \d+/);
  });
  fc.assert(property, { seed: 1 });
});

test("nesting is limited, and brackets in strings do not count", () => {
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
  expect(parse(nested(64))).toHaveLength(1);
  expect(parse(JSON.stringify(`"${nested(99)}`))).toHaveLength(199);
  expect(refusal(() => parse(nested(65))).code).toBe("limit_exceeded");
});

test("the number of objects is limited", () => {
  expect(refusal(() => parse(`[${"{},".repeat(3_000_000)}0]`)).code).toBe("limit_exceeded");
});
