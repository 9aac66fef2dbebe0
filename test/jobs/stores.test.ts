import { randomBytes } from "node:crypto";
import { beforeEach, describe, expect, it } from "vitest";
import { RequestError } from "../../server/scene/errors.js";
import { describeWithRedis } from "../support/redis.js";
import { echo, hang, openStore, refusal, TIMING, until } from "./support.js";

describe("jobs in memory", () => behavesAsAStore(() => ({})));

describeWithRedis("jobs in Redis", (redis) => {
  beforeEach(() => redis.client.flushall());
  behavesAsAStore(() => ({ REDIS_URL: redis.url }));

  it("reads a job that a worker with no word of progress is running", async () => {
    const { store, submit } = await openStore({ REDIS_URL: redis.url, SHADELINE_JOB_CONCURRENCY: "0" });
    const id = await submit();
    await redis.client.hset(`shadeline:job:${id}`, "state", "running", "starts", 1);
    expect(await store.status(id)).toEqual({ id, state: "running", progress: 0 });
  });
});

const death = () => Promise.reject(new RequestError("overloaded", "The worker stopped."));

function behavesAsAStore(base) {
  const open = (env = {}, draw = echo) => openStore({ ...base(), ...env }, draw);

  it.each([0, 1, 512 * 1024, 3_000_001])("carries %i bytes there and back", async (size) => {
    const { store, submit, reach, render, registry } = await open();
    const body = randomBytes(size);
    const id = await submit(body, { note: "é" });
    const facts = { contentType: "image/png", size, timing: TIMING, warnings: ["é"] };
    expect(await reach(id, "done")).toEqual({ id, state: "done", ...facts });
    expect(body.equals(await store.image(id))).toBe(true);
    expect(render.mock.calls[0][1].deadline).toEqual({ ms: 600_000, setting: "SHADELINE_JOB_DEADLINE_MS" });
    expect(await registry.metrics()).toContain('shadeline_jobs_total{outcome="ok"} 1');
  });

  it("fails a bad model once, and keeps the cause of a fault for the log", async () => {
    const { submit, reach, render, lines } = await open();
    const error = new RequestError("unreadable_model", "It is cut off.");
    render.mockRejectedValueOnce(error).mockRejectedValueOnce(new Error("a secret"));
    expect((await reach(await submit(), "failed")).error).toEqual(error.toProblem());
    expect((await reach(await submit(), "failed")).error).toMatchObject(refusal("internal_error", "log"));
    expect(render).toHaveBeenCalledTimes(2);
    expect(lines.join()).toContain("a secret");
  });

  it("starts a job again when its worker dies, five times at most", async () => {
    const { store, submit, reach, render } = await open({}, death);
    render.mockImplementationOnce((request) => echo(request).then(death)).mockImplementationOnce(echo);
    const id = await submit("whole");
    await reach(id, "done");
    expect(String(Buffer.from(await store.image(id)))).toBe("whole");
    expect((await reach(await submit(), "failed")).error).toMatchObject(refusal("limit_exceeded", "5 times"));
    expect(render).toHaveBeenCalledTimes(2 + 5);
  });

  it("reports a running job's progress", async () => {
    const { store, submit, reach, render } = await open({}, hang);
    const id = await submit();
    await until(() => expect(render).toHaveBeenCalled());
    expect(await reach(id, "running")).toEqual({ id, state: "running", progress: 0 });
    render.mock.calls[0][1].onProgress(0.37);
    await until(async () => expect(await store.status(id)).toEqual({ id, state: "running", progress: 0.37 }));
    await store.remove(id);
  });

  it("cancels a queued job, stops a running one, and bounds their number", async () => {
    const { store, submit, reach, render, registry } = await open({ SHADELINE_MAX_JOBS: "3" });
    render.mockImplementationOnce(hang);
    const [running, queued, last] = [await submit(), await submit(), await submit()];
    await until(() => expect(render).toHaveBeenCalled());
    await reach(running, "running");
    await reach(queued, "queued");
    expect(await registry.metrics()).toContain("shadeline_jobs_queued 2");
    await expect(store.checkRoom(0)).rejects.toMatchObject(refusal("overloaded", "SHADELINE_MAX_JOBS"));
    await expect(submit()).rejects.toMatchObject(refusal("overloaded", "SHADELINE_MAX_JOBS"));

    expect([await store.remove(queued), await store.remove(running)]).toEqual([true, true]);
    await store.checkRoom(0);
    await reach(last, "done");
    expect(render).toHaveBeenCalledTimes(2);
    expect([await store.status(running), await store.remove(running)]).toEqual([undefined, false]);
    expect(await registry.metrics()).toContain('shadeline_jobs_total{outcome="cancelled"} 2');
  });

  it("bounds the bytes of inputs and pictures", async () => {
    const { store, submit, reach, render } = await open({ SHADELINE_JOB_STORE_BYTES: "100000" });
    const full = refusal("overloaded", "SHADELINE_JOB_STORE_BYTES");
    const first = await submit(randomBytes(40_000));
    await reach(first, "done");
    await expect(store.checkRoom(40_000)).rejects.toMatchObject(full);
    await expect(submit(randomBytes(40_000))).rejects.toMatchObject(full);

    render.mockImplementationOnce(() => echo({ body: new Uint8Array(60_000), query: {} }));
    expect((await reach(await submit(), "failed")).error).toMatchObject(refusal("limit_exceeded", "60000 bytes"));
    await store.remove(first);
    await reach(await submit(randomBytes(40_000)), "done");
  });

  it("forgets a finished job in time, with its room and its key", async () => {
    const { store, submit, reach } = await open({ SHADELINE_JOB_KEEP_MS: "300", SHADELINE_JOB_STORE_BYTES: "100000" });
    const id = await submit(randomBytes(40_000), {}, { key: "k", fingerprint: "a" });
    await reach(id, undefined);
    expect(await store.image(id)).toBeUndefined();
    await until(() => store.checkRoom(70_000));
    expect(await submit("other", {}, { key: "k", fingerprint: "b" })).not.toBe(id);
  });

  it("fails a job that no worker takes in time", async () => {
    const { store, submit, reach } = await open({ SHADELINE_JOB_WAIT_MS: "100" });
    store.pause();
    const { error } = await reach(await submit(), "failed");
    expect(error).toMatchObject(refusal("deadline_exceeded", "SHADELINE_JOB_WAIT_MS"));
  });

  it("makes one job of requests with one key, even when it is full", async () => {
    const { store, submit, reach, render } = await open({ SHADELINE_JOB_STORE_BYTES: "100000" });
    const send = (fingerprint = "a") => submit(Buffer.alloc(40_000), {}, { key: "k", fingerprint });
    const [id, ...others] = await Promise.all([send(), send(), send()]);
    expect(others).toEqual([id, id]);
    await reach(id, "done");
    await store.checkRoom(40_000, "k");
    expect(await send()).toBe(id);
    await expect(send("b")).rejects.toMatchObject(refusal("invalid_request", "Idempotency-Key"));
    await reach(await submit(), "done");
    expect(render).toHaveBeenCalledTimes(2);
  });
}
