import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { RenderPool } from "../../server/pool/pool.js";
import { readSettings } from "../../server/settings/index.js";
import { BOX, ENDLESS, expectProblem, picture, useService } from "../http/service.js";

const threads = new Set();
process.on("worker", (thread) => {
  threads.add(thread);
  thread.on("exit", () => threads.delete(thread));
});

describe("one worker, with a distant deadline", () => {
  const { call, post, metric } = useService({ SHADELINE_DEADLINE_MS: "600000" });
  const restarts = () => metric("shadeline_worker_restarts_total");
  const busy = () => expect.poll(() => metric("shadeline_busy_workers"));
  const queued = () => expect.poll(() => metric("shadeline_queue_depth"));
  const startEndless = () => {
    const caller = new AbortController();
    call("/render", { method: "POST", body: JSON.stringify(ENDLESS), signal: caller.signal }).catch(() => {});
    return caller;
  };

  test("a caller who leaves the queue costs no worker, and one who leaves a render ends its thread", async () => {
    const running = startEndless();
    await busy().toBe(1);
    const waiting = startEndless();
    await queued().toBe(1);
    waiting.abort();
    await queued().toBe(0);

    const [thread] = threads;
    running.abort();
    await picture(post(BOX));
    await expect.poll(() => threads.has(thread)).toBe(false);
    expect(await restarts()).toBe(1);
    expect(await metric('shadeline_requests_total{route="/render",outcome="abandoned"}')).toBe(2);
  });

  test("a worker that dies costs its own request, and not those that wait", async () => {
    const before = await restarts();
    const doomed = post(ENDLESS);
    await busy().toBe(1);
    const next = post(BOX);
    await queued().toBe(1);
    for (const thread of threads) thread.terminate();
    await expectProblem(doomed, 503, "overloaded", "worker");
    await picture(next);
    expect(await restarts()).toBe(before + 1);
  });

  test("a replacement that dies while it starts is replaced too", async () => {
    const doomed = post(ENDLESS);
    await busy().toBe(1);
    const next = post(BOX);
    await queued().toBe(1);
    process.once("worker", (replacement) => replacement.terminate());
    for (const thread of threads) thread.terminate();
    await expectProblem(doomed, 503, "overloaded", "worker");
    await picture(next);
    for (const thread of threads) thread.terminate();
    await sleep(100);
    await expect.poll(() => threads.size).toBe(1);
  });
});

describe("a deadline that falls during compression", () => {
  const { post } = useService({ SHADELINE_DEADLINE_MS: "4000" });

  test("ends the encoder too", async () => {
    // Quick to draw, and over a minute to compress.
    const query = "width=256&format=gif&turntable.frames=1000&turntable.seconds=100&samples=1&shading=normals";
    const [thread] = threads;
    await expectProblem(post({ objects: [{ geometry: { type: "torus" } }] }, query), 504, "deadline_exceeded", "4000");
    // A thread cannot end while sharp still works for it.
    await expect.poll(() => threads.has(thread), { timeout: 10_000 }).toBe(false);
    await picture(post(BOX));
  });
});

test("closing is no death: it refuses the requests that run, wait or come later, and leaves no thread", async () => {
  const others = threads.size;
  const pool = await RenderPool.start(readSettings({ SHADELINE_WORKERS: "1" }));
  const deaths = [];
  pool.events.on("death", (error) => deaths.push(error));
  const send = (scene) => pool.render({ body: Buffer.from(JSON.stringify(scene)) }).catch((error) => error);
  const unfinished = [send(ENDLESS), send(BOX)];
  await pool.close();
  for (const error of await Promise.all([...unfinished, send(BOX)])) expect(error.message).toContain("is stopping");
  expect(deaths).toEqual([]);
  expect(threads.size).toBeLessThanOrEqual(others);
});
