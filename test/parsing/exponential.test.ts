import { expect, it } from "vitest";
import { exponentiate } from "../../server/parsing/exponential.js";

it("agrees with Math.exp", () => {
  const logarithms = Float32Array.from({ length: 20001 }, (_, at) => (at - 10000) * 0.0087);
  const values = logarithms.slice();
  exponentiate(values);
  expect(values.every((value, at) => Math.abs(value / Math.exp(logarithms[at]) - 1) < 5e-7)).toBe(true);
});

it("keeps NaN, and holds infinities", () => {
  const values = Float32Array.of(Number.NaN, -Infinity, Infinity);
  exponentiate(values);
  expect([...values].map((value) => Math.round(Math.log(value)))).toEqual([Number.NaN, -87, 87]);
});
