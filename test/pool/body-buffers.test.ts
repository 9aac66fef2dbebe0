import { describe, expect, test, vi } from "vitest";
import { BodyBuffers } from "../../server/pool/body-buffers.js";
import { render } from "../../server/render/index.js";
import { expectProblem, picture, stl, useService } from "../http/service.js";

const MIB = 1 << 20;

test("a kept buffer is lent once, to an upload of about its size", () => {
  const buffers = new BodyBuffers();
  const kept = new ArrayBuffer(8 * MIB);
  buffers.keep(kept);
  for (const length of [MIB, 9 * MIB]) expect(buffers.borrow(length).buffer === kept).toBe(false);
  const body = buffers.borrow(5 * MIB);
  expect([body.buffer === kept, body.length, buffers.movable(body).length]).toEqual([true, 5 * MIB, 1]);
  expect(buffers.borrow(5 * MIB).buffer === kept).toBe(false);
});

test("the oldest buffers go when too much is kept", () => {
  const buffers = new BodyBuffers();
  const kept = [0, 1, 2].map(() => new ArrayBuffer(60 * MIB));
  for (const buffer of kept) buffers.keep(buffer);
  expect(kept.map(() => kept.indexOf(buffers.borrow(60 * MIB).buffer))).toEqual([2, 1, -1]);
});

test("a buffer that is too large to keep waits ten seconds for another upload, and is then freed", () => {
  vi.useFakeTimers();
  const buffers = new BodyBuffers();
  const large = new ArrayBuffer(200 * MIB);
  buffers.keep(large);
  vi.advanceTimersByTime(9000);
  expect(buffers.borrow(200 * MIB).buffer === large).toBe(true);
  buffers.keep(large);
  vi.advanceTimersByTime(9000);
  expect(large.byteLength).toBe(200 * MIB);
  vi.advanceTimersByTime(2000);
  vi.useRealTimers();
  expect(large.byteLength).toBe(0);
});

test("a view of someone else's buffer is not moved", () => {
  expect(new BodyBuffers().movable(new Uint8Array(9).subarray(1))).toEqual([]);
});

describe("an upload in the buffer of a longer one", () => {
  const { post } = useService();

  test("shows nothing of it", async () => {
    await picture(post(stl(40_000), "width=32"));
    const { bytes } = await render({ body: stl(30_000), query: { width: "32" } });
    expect((await picture(post(stl(30_000), "width=32"))).equals(bytes)).toBe(true);
    await expectProblem(post(stl(30_000).subarray(0, 1_200_000)), 422, "unreadable_model", "30000");
  });
});
