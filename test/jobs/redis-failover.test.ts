import { expect, it, onTestFinished, vi } from "vitest";
import { describeWithRedis, PASSWORD, SENTINEL_PASSWORD, startRedis, startSentinel } from "../support/redis.js";
import { startProxy } from "../support/tcp-proxy.js";
import { echo, openStore, refusal, until } from "./support.js";

const LOGIN = `:${encodeURIComponent(PASSWORD)}@`;
const down = refusal("overloaded", "REDIS_URL");

async function startPair() {
  const primary = await startRedis();
  const replica = await startRedis({ replicaof: `127.0.0.1 ${primary.port}` });
  await until(async () => expect(await primary.client.info("replication")).toContain("state=online"));
  // A new replica gets nothing more until it has first reported back.
  await primary.client.set("probe", 1);
  await primary.client.wait(1, 0);
  return { primary, replica };
}

/** A store with one job running, which ends on `release`, and one queued. */
async function openBusy(env) {
  let release = () => {};
  const released = new Promise((resolve) => (release = resolve));
  const opened = await openStore(env, (request) => released.then(() => echo(request)));
  onTestFinished(release);
  const ids = [await opened.submit(), await opened.submit()];
  await until(() => expect(opened.render).toHaveBeenCalled());
  return { ...opened, ids, release };
}

async function expectAllDone({ ids, submit, reach }) {
  for (const id of [await until(submit), ...ids]) await reach(id, "done");
}

describeWithRedis("failovers and silent connections", (redis) => {
  it("refuses during silence, and then finishes its running and queued jobs", async () => {
    const proxy = await startProxy(redis.port);
    const busy = await openBusy({ REDIS_URL: `redis://${LOGIN}127.0.0.1:${proxy.port}/1` });
    proxy.silence();
    busy.release();
    await expect(busy.submit()).rejects.toMatchObject(down);
    // So that the attempts to reconnect meet silence too.
    await until(() => expect(proxy.serverNames.length).toBeGreaterThan(4));
    await expect(busy.store.status(busy.ids[0])).rejects.toMatchObject(down);
    proxy.resume();
    await expectAllDone(busy);
  });

  it("takes jobs again after its connections went silent while it waited for one", async () => {
    const proxy = await startProxy(redis.port);
    const worker = await openStore({ REDIS_URL: `redis://${LOGIN}127.0.0.1:${proxy.port}/2` });
    const front = await openStore({ REDIS_URL: `${redis.url}/2`, SHADELINE_JOB_CONCURRENCY: "0" });
    const findBlocked = async () => /^id=(\d+).* flags=b db=2/m.exec(await redis.client.client("LIST"))?.[1];
    const blocked = await vi.waitUntil(findBlocked, 20_000);
    proxy.silence();
    proxy.resume();
    await front.reach(await front.submit(), "done");
    expect(worker.render).toHaveBeenCalledTimes(1);
    await until(async () => expect(Number(await findBlocked())).toBeGreaterThan(Number(blocked)));
  });

  it("leaves a primary that has become a replica", async () => {
    const { primary, replica } = await startPair();
    // It stands for a host name that is pointed at the new primary.
    const proxy = await startProxy(primary.port);
    const busy = await openBusy({ REDIS_URL: `redis://${LOGIN}127.0.0.1:${proxy.port}` });
    await replica.client.replicaof("NO", "ONE");
    // The old primary still takes writes, which are about to be lost.
    await expect(busy.submit()).rejects.toMatchObject(down);
    await primary.client.replicaof("127.0.0.1", replica.port);
    await expect(busy.submit()).rejects.toMatchObject(down);
    proxy.target = replica.port;
    busy.release();
    await expectAllDone(busy);
  });

  it("goes on without a replica that stays away", async () => {
    const { primary, replica } = await startPair();
    const { submit } = await openStore({ REDIS_URL: primary.url, SHADELINE_JOB_CONCURRENCY: "0" });
    await replica.stop();
    await expect(submit()).rejects.toMatchObject(down);
    const now = performance.now.bind(performance);
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now() + 15_000);
    onTestFinished(() => clock.mockRestore());
    await until(submit, 5000);
  });

  it.each([
    ["is told to", (_, sentinel) => until(() => sentinel.client.call("SENTINEL", "FAILOVER", "jobs"))],
    ["finds the primary frozen", (primary) => primary.freeze()],
  ])("loses no accepted job when Sentinel %s and fails over", async (_, fail) => {
    const { primary, replica } = await startPair();
    const sentinel = await startSentinel(primary);
    const silent = await startProxy(sentinel.port);
    silent.silence();
    const busy = await openBusy({
      REDIS_URL: `redis+sentinel://${LOGIN}127.0.0.1:${silent.port},127.0.0.1:${sentinel.port}/jobs/3`,
      SHADELINE_SENTINEL_PASSWORD: SENTINEL_PASSWORD,
    });
    await fail(primary, sentinel);
    // Jobs keep coming, all through the failover.
    await until(async () => {
      busy.ids.push(await busy.submit());
      expect(busy.store.connection.redis.stream.remotePort).toBe(replica.port);
    });
    busy.release();
    await expectAllDone(busy);
    expect(await replica.client.info("keyspace")).toContain("db3:");
  });
});
