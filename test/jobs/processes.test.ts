import { afterAll, beforeAll, expect, it } from "vitest";
import { BOX, expectProblem, picture } from "../http/service.js";
import { describeWithRedis } from "../support/redis.js";
import { launch, launchWorker, until } from "./support.js";

/** Long enough to be caught running. */
const SLOW = { width: 600, samples: 16, engine: "raytrace", objects: [{ geometry: { type: "torus" } }] };

describeWithRedis("servers and workers as processes", (redis) => {
  let server: Awaited<ReturnType<typeof launch>>;
  let origin = "";
  const call = (path, body?) => fetch(origin + path, body && { method: "POST", body: JSON.stringify(body) });
  const submit = async (scene) => (await (await call("/jobs", scene)).json()).id;
  const state = async (id) => (await (await call(`/jobs/${id}`)).json()).state;
  const reach = (id, wanted, ms?) => until(async () => expect(await state(id)).toBe(wanted), ms);

  const startWorker = (command?) => launchWorker({ REDIS_URL: redis.url, PORT: "0" }, command);

  beforeAll(async () => {
    server = await launch(["main.js"], /listening on/, {
      REDIS_URL: redis.url,
      PORT: "0",
      SHADELINE_JOB_CONCURRENCY: "0",
    });
    origin = /listening on (http:[^"]+)/.exec(server.output)[1];
  });
  afterAll(() => server.end());

  it("finishes a job whose worker was killed, and one whose worker was told to stop", async () => {
    const doomed = await startWorker();
    expect(doomed.output).not.toContain("on port");
    const id = await submit(SLOW);
    await reach(id, "running");
    await doomed.end("SIGKILL");
    expect(await state(id)).toBe("running");
    const heir = await startWorker();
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
    const worker = await startWorker();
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

  it("gives a worker a port for health and metrics", async () => {
    const worker = await startWorker(["cli/bin.cjs", "worker", "--port", "0"]);
    const probe = (path) => fetch(`http://127.0.0.1:${/on port (\d+)/.exec(worker.output)[1]}${path}`);
    await reach(await submit(BOX), "done");
    expect(await (await probe("/readyz")).json()).toEqual({ status: "ok" });
    expect(await (await probe("/metrics")).text()).toMatch(/^shadeline_jobs_total\{outcome="ok"\} [1-9]/m);
    expect((await probe("/render")).status).toBe(404);
    await redis.stop();
    expect([(await probe("/healthz")).status, (await probe("/readyz")).status]).toEqual([200, 503]);
    await redis.start();
    await until(async () => expect((await probe("/readyz")).status).toBe(200));
    expect(await worker.end("SIGTERM")).toBe(0);
  });

  it.each([
    ["worker.js", /Set REDIS_URL/, () => ({})],
    ["worker.js", /WORKER_PORT \d+ cannot/, () => ({ REDIS_URL: redis.url, SHADELINE_WORKER_PORT: redis.port })],
    ["main.js", /cannot start.*database 99/, () => ({ REDIS_URL: `${redis.url}/99`, PORT: "0" })],
  ])("does not start %s, and says %s", async (entry, message, env) => {
    expect(await (await launch([entry], message, env())).exit).toBe(1);
  });
});
