import { spawn } from "node:child_process";
import { once } from "node:events";
import { afterAll, beforeAll, expect, it } from "vitest";
import { BOX, expectProblem, picture } from "../http/service.js";
import { describeWithRedis } from "../support/redis.js";
import { until } from "./support.js";

/** Long enough to be caught running. */
const SLOW = { width: 600, samples: 16, engine: "raytrace", objects: [{ geometry: { type: "torus" } }] };

describeWithRedis("servers and workers as processes", (redis) => {
  const children = [];
  let origin = "";
  const call = (path, body?) => fetch(origin + path, body && { method: "POST", body: JSON.stringify(body) });
  const submit = async (scene) => (await (await call("/jobs", scene)).json()).id;
  const state = async (id) => (await (await call(`/jobs/${id}`)).json()).state;
  const reach = (id, wanted, ms?) => until(async () => expect(await state(id)).toBe(wanted), ms);

  async function launch(entry, ready, more = {}) {
    const env = { REDIS_URL: redis.url, SHADELINE_WORKERS: "1", PORT: "0", ...more };
    const child = spawn(process.execPath, [`dist/server/${entry}.js`], { env });
    children.push(child);
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
    const exit = once(child, "exit").then(([code]) => code);
    await until(() => expect(output).toMatch(ready), 50_000);
    const end = (signal) => {
      child.kill(signal);
      return exit;
    };
    return { output, exit, end };
  }
  const launchWorker = () => launch("worker", /waiting for jobs/);

  beforeAll(async () => {
    const { output } = await launch("main", /listening on/, { SHADELINE_JOB_CONCURRENCY: "0" });
    origin = /listening on (http:[^"]+)/.exec(output)[1];
  });
  afterAll(() => {
    for (const child of children) child.kill("SIGKILL");
  });

  it("finishes a job whose worker was killed, and one whose worker was told to stop", async () => {
    const doomed = await launchWorker();
    const id = await submit(SLOW);
    await reach(id, "running");
    await doomed.end("SIGKILL");
    expect(await state(id)).toBe("running");
    const heir = await launchWorker();
    await reach(id, "done", 90_000);

    const [running, queued] = [await submit(SLOW), await submit(BOX)];
    await reach(running, "running");
    expect(await heir.end("SIGTERM")).toBe(0);
    expect([await state(running), await state(queued)]).toEqual(["done", "queued"]);
    const [redrawn, plain] = await Promise.all([id, running].map((job) => picture(call(`/jobs/${job}/image`))));
    expect(redrawn.equals(plain)).toBe(true);
  }, 180_000);

  it.each([
    ["stop", "start"],
    ["freeze", "thaw"],
  ])("goes on rendering after a %s of Redis, and lets a busy worker exit", async (fail, mend) => {
    const worker = await launchWorker();
    await reach(await submit(SLOW), "running");
    await redis[fail]();
    const exit = worker.end("SIGTERM");
    await expectProblem(call("/jobs", BOX), 503, "overloaded", "REDIS_URL");
    await picture(call("/render", BOX));
    for (const probe of ["/readyz", "/metrics"]) expect((await call(probe)).status).toBe(200);
    expect(await exit).toBe(0);
    await redis[mend]();
    await redis.client.flushall();
    await until(async () => expect((await call("/jobs", BOX)).status).toBe(202));
  });

  it("does not start a worker without Redis", async () => {
    const worker = await launch("worker", /Set REDIS_URL/, { REDIS_URL: "" });
    expect(await worker.exit).toBe(1);
  });
});
