import { randomBytes, randomUUID } from "node:crypto";
import { beforeEach, expect, it, onTestFinished } from "vitest";
import { describeWithRedis, PASSWORD } from "../support/redis.js";
import { echo, hang, openStore, refusal, TIMING, until } from "./support.js";

describeWithRedis("the Redis store", (redis) => {
  beforeEach(() => redis.client.flushall());
  const open = (env = {}, draw = echo) => openStore({ REDIS_URL: redis.url, ...env }, draw);
  const openFront = (env = {}) => open({ SHADELINE_JOB_CONCURRENCY: "0", ...env });
  const jobKeys = async () => (await redis.client.keys("*")).filter((key) => !/^shadeline:queue:[a-z-]+$/.test(key));
  const down = refusal("overloaded", "REDIS_URL");

  /** Never change this for version 1: jobs that an old release queued must still be drawn. */
  async function writeByHand(version) {
    const id = randomUUID();
    await redis.client
      .multi()
      .hset(`shadeline:job:${id}`, { version, state: "queued", query: '{"width":"8"}', size: 5, starts: 0 })
      .rpush(`shadeline:job:${id}:input`, "mod", "el")
      .hset(`shadeline:queue:${id}`, { name: "render", data: `{"version":${version}}`, opts: "{}", timestamp: 1 })
      .lpush("shadeline:queue:wait", id)
      .exec();
    return id;
  }

  it("draws a job of version 1, and leaves its picture in that layout", async () => {
    const id = await writeByHand(1);
    await (await open()).reach(id, "done");
    const { ending, ...record } = await redis.client.hgetall(`shadeline:job:${id}`);
    expect(record).toEqual({ version: "1", state: "done", size: "5", starts: "1" });
    expect(JSON.parse(ending)).toEqual({ contentType: "image/png", size: 5, timing: TIMING, warnings: ["8"] });
    expect(await redis.client.lrange(`shadeline:job:${id}:image`, 0, -1)).toEqual(["model"]);
  });

  it("leaves a job of a newer version as it is", async () => {
    const id = await writeByHand(2);
    const before = await redis.client.hgetall(`shadeline:job:${id}`);
    const { store, submit, reach, render } = await open();
    await reach(await submit(), "done");
    expect(render).toHaveBeenCalledTimes(1);
    await expect(store.status(id)).rejects.toMatchObject(refusal("overloaded", "newer release"));
    await expect(store.remove(id)).rejects.toMatchObject(refusal("overloaded", "newer release"));
    expect(await redis.client.hgetall(`shadeline:job:${id}`)).toEqual(before);
    await until(async () => expect(await store.countQueued()).toBe(1));
  });

  it("puts an expiry on a job's data, and leaves nothing of a deleted job", async () => {
    const front = await openFront();
    const id = await front.submit("model", {}, { key: "k", fingerprint: "a" });
    const expectExpiries = async (least) => {
      const keys = (await jobKeys()).filter((key) => !key.startsWith("shadeline:queue:"));
      expect(keys.length).toBeGreaterThan(3);
      for (const key of keys) expect(await redis.client.ttl(key), key).toBeGreaterThan(least);
    };
    await expectExpiries(86_000);
    await open();
    await front.reach(id, "done");
    await expectExpiries(3500);
    await front.store.remove(id);
    await until(async () => expect(await jobKeys()).toEqual([]));
  });

  it("clears the queue of jobs that expired with no worker", async () => {
    const { store, submit, reach } = await openFront({ SHADELINE_JOB_WAIT_MS: "50", SHADELINE_JOB_KEEP_MS: "50" });
    await reach(await submit(), undefined);
    await until(async () => {
      await store.checkRoom(0);
      expect(await jobKeys()).toEqual([]);
    }, 3000);
  });

  it("stops a job that another process is running", async () => {
    const [front, worker] = [await openFront(), await open({}, hang)];
    const id = await front.submit();
    await until(() => expect(worker.render).toHaveBeenCalled());
    await front.store.remove(id);
    await until(() => expect(worker.render.mock.calls[0][1].signal.aborted).toBe(true));
    await until(async () => expect(await jobKeys()).toEqual([]));
  });

  it("refuses what Redis has no memory for, and keeps no part of it", async () => {
    const used = Number(/used_memory:(\d+)/.exec(await redis.client.info("memory"))[1]);
    const most = 2 * used + 4_000_000;
    await redis.client.config("SET", "maxmemory", most);
    onTestFinished(() => redis.client.config("SET", "maxmemory", 0));
    const { store, submit, reach, render } = await open();
    await expect(store.checkRoom(most)).rejects.toMatchObject(refusal("limit_exceeded", "maxmemory"));
    await expect(store.checkRoom(most * 0.74)).rejects.toMatchObject(refusal("overloaded", "maxmemory"));
    await expect(submit(randomBytes(most))).rejects.toMatchObject(refusal("overloaded", "maxmemory"));
    expect(await jobKeys()).toEqual([]);
    render.mockImplementationOnce(() => echo({ body: new Uint8Array(most), query: {} }));
    expect((await reach(await submit(), "failed")).error).toMatchObject(refusal("limit_exceeded", "maxmemory"));
    await reach(await submit(), "done");
  });

  it.each([
    ["stop", "start"],
    ["freeze", "thaw"],
  ])("refuses after %s, and after %s stores the picture that was drawn meanwhile", async (fail, mend) => {
    const early = await open();
    early.render.mockImplementationOnce(async (request) => {
      await until(() => expect(early.lines.join()).toContain("cannot use Redis"));
      return echo(request);
    });
    const id = await early.submit();
    await until(() => expect(early.render).toHaveBeenCalled());

    await redis[fail]();
    const [late] = await Promise.all([open(), expect(early.submit()).rejects.toMatchObject(down)]);
    await expect(late.store.status(id)).rejects.toMatchObject(down);
    expect(await early.registry.metrics()).toMatch(/shadeline_jobs_queued nan/i);

    await redis[mend]();
    await late.reach(id, "done");
    early.store.pause();
    await late.reach(await until(early.submit), "done");
    expect([early.render.mock.calls.length, late.render.mock.calls.length]).toEqual([1, 1]);
    expect(early.lines.filter((line) => line.includes("cannot use Redis"))).toHaveLength(1);
  });

  it("says why a password is refused, and does not log it", async () => {
    const { submit, lines } = await open({ REDIS_URL: redis.url.replace("@127", "-wrong@127") });
    await expect(submit()).rejects.toMatchObject(down);
    expect(lines.join()).toContain("WRONGPASS");
    for (const secret of [PASSWORD, encodeURIComponent(PASSWORD)]) expect(lines.join()).not.toContain(secret);
  });
});
