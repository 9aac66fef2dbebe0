import fc from "fast-check";
import { expect, it } from "vitest";
import { keyword, Scanner } from "../../server/parsing/scanner.js";

const scan = (text) => new Scanner(Buffer.from(text));

it("reads up to 15 digits exactly as JavaScript does", () => {
  const property = fc.property(fc.double({ noNaN: true }), fc.integer({ min: 1, max: 15 }), (value, digits) => {
    for (const text of [value.toPrecision(digits), value.toExponential(digits - 1)]) {
      expect(scan(text).number()).toBe(Number(text));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

it("reads longer numbers to within rounding", () => {
  const property = fc.property(fc.double({ min: 1e-3, max: 1e9, noNaN: true }), fc.nat(20), (value, extra) => {
    expect(scan(value.toFixed(20 + extra)).number() / value).toBeCloseTo(1, 14);
  });
  fc.assert(property, { seed: 2, numRuns: 500 });
});

it.each([
  ["+.5", 0.5],
  ["5.", 5],
  ["-1,25E+002", -125],
  ["1.5D-1", 0.15],
  ["\u22122.5", -2.5],
  ["2.5,", 2.5],
  ["-nan(ind)", Number.NaN],
  ["1.#QNAN0", Number.NaN],
  ["-1.#INF", -Infinity],
  ["1e999", Infinity],
])("reads %s", (text, value) => expect(scan(text).number()).toBe(value));

it.each(["-", ".", "1e", "1e+", "1.2.3", "1,234.5", "0x10", "12mm"])("refuses %s, naming it and its line", (text) => {
  expect(() => scan(`\r\n\r\n\r${text} 1`).number()).toThrow(`Line 4 has "${text}"`);
});

it("matches whole words in any case, and sees line ends", () => {
  const scanner = scan("VN a b\r\nv");
  expect([scanner.accept(keyword("v")), scanner.accept(keyword("vn")), scanner.atLineEnd()]).toEqual([
    false,
    true,
    false,
  ]);
  scanner.skipLine();
  expect([scanner.atLineEnd(), scanner.accept(keyword("v")), scanner.hasWord()]).toEqual([true, true, false]);
});
