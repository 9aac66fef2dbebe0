import { expect, test } from "vitest";
import { explainFault } from "../../server/pool/failures.js";

/** The error as it arrives from a worker. */
function faultOf(work) {
  try {
    work();
  } catch (error) {
    return structuredClone(error);
  }
}

test("a buffer that the system refuses is a 413 that says so", () => {
  const problem = explainFault(faultOf(() => new ArrayBuffer(2 ** 52))).toProblem();
  expect(problem).toMatchObject({ status: 413, detail: expect.stringContaining("The system refused the memory") });
});

test("any other RangeError stays a fault", () => {
  const fault = faultOf(() => new Uint8Array(-1));
  expect(fault).toBeInstanceOf(RangeError);
  expect(explainFault(fault)).toBe(fault);
});
