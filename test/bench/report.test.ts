import { expect, it } from "vitest";
import { withFigures } from "../../bench/report.js";

const section = (suite: string, text: string) => `<!-- ${suite}:start -->\n${text}\n<!-- ${suite}:end -->`;

it("writes each suite between its own markers, and refuses a page without them", () => {
  const figures = new Map(Object.entries({ a: "$1", b: "two" }));
  expect(withFigures(`${section("a", "old")} kept ${section("b", "old")}`, figures)).toBe(
    `${section("a", "$1")} kept ${section("b", "two")}`,
  );
  expect(() => withFigures(section("a", "old"), figures)).toThrow("b:start");
});
