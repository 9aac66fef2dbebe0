import { expect, test } from "vitest";
import { Semaphore } from "../../server/parsing/semaphore.js";

/** The total weight that was running as each task started, and whether each failed. */
async function runAll(semaphore, weights) {
  const loads = [];
  let load = 0;
  const run = (weight) =>
    semaphore.run(async () => {
      load += weight ?? 1;
      loads.push(load);
      await new Promise(setImmediate);
      load -= weight ?? 1;
      if (weight === 20) throw new Error("damaged");
    }, weight);
  const results = await Promise.allSettled(weights.map(run));
  return { loads, failed: results.map(({ status }) => status === "rejected") };
}

test("runs what fits, runs an oversized task alone, and outlives a failure", async () => {
  const { loads, failed } = await runAll(new Semaphore(10), [4, 6, 20, 7, 7]);
  expect(loads).toEqual([4, 10, 20, 7, 7]);
  expect(failed).toEqual([false, false, true, false, false]);
});

test("counts a task with no weight as one", async () => {
  const { loads } = await runAll(new Semaphore(2), Array(4).fill(undefined));
  expect(loads).toEqual([1, 2, 2, 2]);
});
