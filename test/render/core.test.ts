import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { withCore } from "../../server/render/core.js";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const current = () => withCore((core) => core);
// Room for a mesh is reserved, and never touched.
const large = () => withCore((core) => core.openMesh(30_000_000, 30_000_000) && core);

test("a small instance is kept for good", async () => {
  const core = await current();
  vi.advanceTimersByTime(60_000);
  expect((await current()) === core).toBe(true);
});

test("a large instance serves large requests that follow closely, and is then dropped", async () => {
  const core = await large();
  vi.advanceTimersByTime(9000);
  expect((await large()) === core).toBe(true);
  vi.advanceTimersByTime(11_000);
  expect((await current()) === core).toBe(false);
});

test("small requests do not keep a large instance alive", async () => {
  const core = await large();
  await current();
  expect((await current()) === core).toBe(false);
});

test("an instance that traps is not used again", async () => {
  const core = await current();
  await expect(withCore((same) => same.addMeshInstance(-16, 0))).rejects.toThrow(WebAssembly.RuntimeError);
  expect((await current()) === core).toBe(false);
});

test("a scene past 32-bit addresses is told so", async () => {
  await expect(withCore((core) => core.openMesh(400_000_000, 400_000_000))).rejects.toThrow("4 GiB");
});

test("memory that the system refuses is not blamed on the 4 GiB", async () => {
  const refused = withCore((core) => {
    core.memory.grow = () => {
      throw new RangeError("Unable to grow instance memory");
    };
    core.openMesh(30_000_000, 30_000_000);
  });
  await expect(refused).rejects.toThrow(/^The system refused the memory to grow the renderer to \d+ bytes/);
});
