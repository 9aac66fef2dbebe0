import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeEach, expect, it, onTestFinished } from "vitest";
import { RequestError } from "../../server/scene/errors.js";
import { describeWithRedis } from "../support/redis.js";
import { echo, openStore, refusal, until } from "./support.js";

describeWithRedis("Redis as operators set it up", (redis) => {
  beforeEach(() => redis.client.flushall());
  const open = (url = redis.url, env = {}) => openStore({ REDIS_URL: url, ...env });
  const connectionCount = async () => /total_connections_received:(\d+)/.exec(await redis.client.info())[1];
  const warnings = ({ lines }) => lines.filter((line) => JSON.parse(line).level > 30);

  async function configure(name, value) {
    const [, before] = await redis.client.config("GET", name);
    await redis.client.config("SET", name, value);
    onTestFinished(() => redis.client.config("SET", name, before));
  }

  async function userUrl(rules) {
    await redis.client.acl("SETUSER", "shadeline", "reset", "on", ">secret", ...rules.split(" "));
    return `redis://shadeline:secret@127.0.0.1:${redis.port}`;
  }

  it("keeps to the database that the URL names", async () => {
    const { submit, reach } = await open(`${redis.url}/15`);
    await reach(await submit(), "done");
    expect((await redis.client.info("keyspace")).match(/^db\d+/gm)).toEqual(["db15"]);
  });

  it("does not start with a database that is not there, or not allowed", async () => {
    await expect(open(`${redis.url}/16`)).rejects.toThrow(/REDIS_URL names database 16.*out of range/);
    await expect(open(`${await userUrl("~* +@all -select")}/1`)).rejects.toThrow(/database 1.*NOPERM/);
    expect(await redis.client.dbsize()).toBe(0);
  });

  it("does not fall back to database 0 when Redis comes up later", async () => {
    await redis.stop();
    const { submit, lines } = await open(`${redis.url}/16`);
    await redis.start();
    await until(() => expect(lines.join()).toContain("names database 16"));
    // Each of the three connections tries twice.
    await until(async () => expect(Number(await connectionCount())).toBeGreaterThan(7));
    await expect(submit()).rejects.toMatchObject(refusal("overloaded", "REDIS_URL"));
    // BullMQ's blocking connection, which has a name, does not settle there either.
    await until(async () => expect(await redis.client.client("LIST")).not.toContain("name=shadeline"), 3000);
    expect(await redis.client.info("commandstats")).not.toMatch(/eval|bzpopmin|hset|unlink/);
    expect(await redis.client.dbsize()).toBe(0);
  });

  const documented = /^ACL SETUSER shadeline on >\S+ (.*)$/m.exec(readFileSync("docs/jobs.md", "utf8"))[1];
  it.each([documented, "~* +@all -@dangerous", "~* +@all -@dangerous -wait"])("runs jobs as %s", async (rules) => {
    const url = `${await userUrl(rules)}/2`;
    const front = await open(url, { SHADELINE_JOB_CONCURRENCY: "0" });
    await front.store.checkRoom(5);
    const [kept, removed] = [await front.submit("model", {}, { key: "k", fingerprint: "a" }), await front.submit()];
    expect(await front.store.remove(removed)).toBe(true);
    expect(await front.store.countQueued()).toBe(1);
    // The first start comes to nothing, so the job is also put back once.
    let starts = 0;
    const worker = await openStore({ REDIS_URL: url }, (request) =>
      starts++ ? echo(request) : Promise.reject(new RequestError("overloaded", "A worker died.")),
    );
    await front.reach(kept, "done");
    expect(Buffer.from(await front.store.image(kept)).toString()).toBe("model");
    await front.reach(await front.submit(), "done");
    expect([...warnings(front), ...warnings(worker)]).toEqual([]);
  });

  it.each(["~* +@all", "~* +@all -@dangerous +config|get"])("warns once of eviction as %s", async (rules) => {
    await configure("maxmemory-policy", "volatile-lru");
    const opened = await open(await userUrl(rules));
    expect(warnings(opened)).toEqual([expect.stringMatching(/volatile-lru.*noeviction/)]);
    await opened.store.checkRoom(5);
    expect(warnings(opened)).toHaveLength(1);
  });

  it("warns of an eviction policy that is set later", async () => {
    const opened = await open();
    expect(warnings(opened)).toEqual([]);
    await configure("maxmemory-policy", "allkeys-lru");
    await opened.store.checkRoom(5);
    expect(warnings(opened)).toEqual([expect.stringContaining("allkeys-lru")]);
  });

  it("keeps its connection under the shortest idle timeout", async () => {
    await configure("timeout", "1");
    const { submit, reach, lines } = await open();
    await sleep(2500);
    expect(lines).toEqual([expect.stringContaining("Connected to Redis")]);
    await reach(await submit(), "done");
  });

  it("holds a request while it replaces a connection that Redis closed", async () => {
    const { store, submit } = await open(redis.url, { SHADELINE_JOB_CONCURRENCY: "0" });
    const closed = new Promise((resolve) => store.connection.redis.once("close", resolve));
    await Promise.all([redis.client.client("KILL", "TYPE", "normal"), closed]);
    expect(await store.status(await submit())).toMatchObject({ state: "queued" });
  });
});
