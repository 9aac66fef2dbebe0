import { expect, test } from "vitest";
import { repairTJunctions } from "../../server/mesh/junctions/index.js";
import { refusal } from "../scene/refusal.js";
import { meshOf, noLimit, range } from "./support.js";

const polar = (turns) => [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];
const star = (count) => meshOf([[range(count, (at) => polar((at * (count - 1)) / 2 / count))]]);

/** Long, loose triangles whose sides all pass one another's corners. */
function needles(count) {
  const positions = range(count, (at) => [at / count, 0, 0, 2 + at / count, 0, 0, 1 + at / count, 1, 0]);
  return { positions: new Float32Array(positions.flat()) };
}

test.each([
  ["a face's corners", () => star(250_001), /limit is 250000/],
  ["crossings", () => star(501), /limit of 100501/],
  ["corners times crossings", () => star(20_001), /20001 corners .* at most 4999 times/],
  ["the search for T-junctions", () => repairTJunctions(needles(8000), noLimit), /limit of 2\d{7} steps/],
])(
  "names the limit on %s",
  (_, work, words) => expect(refusal(work)).toMatchObject({ status: 413, detail: expect.stringMatching(words) }),
  60_000,
);
