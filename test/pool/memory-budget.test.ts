import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { MemoryBudget } from "../../server/pool/memory-budget.js";
import { defaultMemoryBytes } from "../../server/pool/pool-memory.js";

const MIB = 2 ** 20;
const LIMIT = 800 * MIB;

function setUp() {
  const clearWorkers = vi.fn();
  const budget = new MemoryBudget(LIMIT, 30_000, { bytes: () => 0, clear() {}, clearWorkers });
  const verdicts = [];
  const request = (worker, serial, mib, more = {}) => {
    const bytes = mib * MIB;
    const asked = { serial, bytes, neededBytes: bytes, uploadBytes: 0, mayWait: true, ...more };
    budget.requestMemory(worker, asked, (verdict) => verdicts.push(`${serial} ${verdict}`));
    return verdicts.splice(0);
  };
  return { budget, request, verdicts, clearWorkers };
}

test("a younger request that would fit waits behind an older one", () => {
  const { budget, request, verdicts } = setUp();
  expect(request(1, 1, 500)).toEqual(["1 granted"]);
  expect(request(2, 2, 600)).toEqual([]);
  expect(request(3, 3, 100)).toEqual([]);
  budget.settle(1, 0);
  expect(verdicts).toEqual(["2 granted", "3 granted"]);
});

test("when two requests wait for each other, the younger starts again", () => {
  const { budget, request, verdicts } = setUp();
  request(1, 1, 400);
  request(2, 2, 400);
  expect(request(2, 2, 600)).toEqual([]);
  expect(request(1, 1, 600)).toEqual(["2 restart"]);
  budget.settle(2, 0);
  expect(verdicts).toEqual(["1 granted"]);
});

test("an idle worker is told to give back what it keeps, and a task that draws bands never waits", () => {
  const { budget, request, clearWorkers } = setUp();
  budget.settle(1, 300 * MIB);
  expect(request(2, 1, 600, { mayWait: false })).toEqual(["1 restart"]);
  expect(request(2, 1, 600)).toEqual([]);
  expect(clearWorkers).toHaveBeenCalledOnce();
});

test("of two requests that each need the room of the other's upload, the younger is refused", () => {
  const { budget, request } = setUp();
  const uploadBytes = 90 * MIB;
  for (const _ of [1, 2]) expect(budget.openUpload().reserve(uploadBytes)).toBeUndefined();
  expect(request(1, 1, 700, { uploadBytes })).toEqual(["1 restart"]);
  budget.settle(1, 0);
  expect(request(1, 2, 700, { uploadBytes })).toEqual(["2 overloaded"]);
});

test("a second large upload waits for the first, a small one does not, and an impossible one is a 413", async () => {
  const { budget } = setUp();
  const first = budget.openUpload();
  expect(first.reserve(200 * MIB)).toBeUndefined();
  const room = budget.openUpload().reserve(200 * MIB);
  expect(budget.openUpload().reserve(1000)).toBeUndefined();
  expect(() => budget.openUpload().reserve(LIMIT + 1)).toThrow("SHADELINE_MEMORY_BYTES");
  expect(budget.heldBytes).toBe(200 * MIB + 1000);
  first.release();
  await expect(room).resolves.toBeUndefined();
});

test("any requests that fit alone all end, and never hold more than the limit", async () => {
  const mib = (max) => fc.integer({ min: 1, max }).map((count) => count * MIB);
  const requests = fc.array(fc.tuple(mib(200), fc.array(mib(200), { maxLength: 3 })), { maxLength: 10 });
  const turn = () => new Promise(setImmediate);
  const property = fc.asyncProperty(requests, async (all) => {
    const { budget } = setUp();
    const draw = async (serial, uploadBytes, steps) => {
      let bytes = 0;
      for (const step of steps) {
        bytes += step;
        const request = { serial, bytes, neededBytes: bytes, uploadBytes, mayWait: true };
        const verdict = await new Promise((answer) => budget.requestMemory(serial, request, answer));
        expect(budget.heldBytes).toBeLessThanOrEqual(LIMIT);
        await turn();
        if (verdict !== "granted") return verdict;
      }
    };
    const run = async ([uploadBytes, steps], serial) => {
      const upload = budget.openUpload();
      await upload.reserve(uploadBytes);
      for (let verdict = "restart"; verdict === "restart"; await turn()) {
        verdict = await draw(serial, uploadBytes, steps);
        budget.settle(serial, 0);
      }
      budget.forget(serial);
      upload.release();
    };
    await Promise.all(all.map(run));
    expect(budget.heldBytes).toBe(0);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("the default is 80%, or what a small container has left", () => {
  expect(defaultMemoryBytes(10_000 * MIB, 270 * MIB)).toBe(8000 * MIB);
  expect(defaultMemoryBytes(512 * MIB, 200 * MIB)).toBe(264 * MIB);
});
