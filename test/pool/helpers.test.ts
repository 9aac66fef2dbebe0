import { Piscina } from "piscina";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { createBalancer, fingerprint, routeBy } from "../../server/pool/affinity.js";
import { RenderPool } from "../../server/pool/pool.js";
import { render } from "../../server/render/index.js";
import { readSettings } from "../../server/settings/index.js";
import { BOX, stl } from "../http/service.js";

/** For what is sure to happen, however loaded the machine is. */
const PATIENCE = { timeout: 25_000, interval: 5 };
const TORUS = [{ geometry: { type: "torus" } }];
/** Hours of work, in short runs. */
const ENDLESS = { objects: TORUS, engine: "pathtrace", width: 1024, samples: 4096 };
const toRequest = (scene) => ({ body: Buffer.from(JSON.stringify(scene)) });

let pool: RenderPool;
let run: ReturnType<typeof vi.spyOn>;
const helpCalls = () => run.mock.calls.filter(([, options]) => options?.name === "help");
const helperDelivers = () =>
  expect.poll(() => helpCalls().some(([{ framebuffer }]) => framebuffer.isDelivered.includes(1)), PATIENCE).toBe(true);
const allStop = () => expect.poll(() => pool.busy, PATIENCE).toBe(0);

beforeAll(async () => {
  pool = await RenderPool.start(readSettings({ SHADELINE_WORKERS: "2", SHADELINE_DEADLINE_MS: "600000" }));
});
afterAll(() => pool.close());
beforeEach(() => {
  run = vi.spyOn(Piscina.prototype, "run");
});
afterEach(async () => {
  await allStop();
  run.mockRestore();
});

function startEndless(options = {}) {
  const caller = new AbortController();
  const ended = pool.render(toRequest(ENDLESS), { signal: caller.signal, ...options }).catch((error) => error);
  const cancel = () => {
    caller.abort(new Error("Cancelled"));
    return ended;
  };
  return { ended, cancel };
}

test.each([
  { width: 1500, samples: 16 },
  { width: 300, samples: 16, engine: "scanline", overlay: ["edges"], turntable: { frames: 24 } },
])("a lone raster request gets a helper, and the bytes of one thread: %j", async (options) => {
  const scene = { objects: TORUS, ...options };
  const { bytes } = await pool.render(toRequest(scene));
  expect(helpCalls()).toHaveLength(1);
  expect(Buffer.from(bytes).equals((await render(toRequest(scene))).bytes)).toBe(true);
});

test("requests that overlap get no helpers", async () => {
  const client = async () => {
    for (let i = 0; i < 4; i++) await pool.render(toRequest({ ...BOX, width: 512 }));
  };
  await Promise.all([client(), client(), client()]);
  // The last may find the other clients gone.
  expect(helpCalls().length).toBeLessThan(2);
});

test("a helper leaves for another request, and cancelling stops the primary", async () => {
  const { cancel } = startEndless();
  await helperDelivers();
  await pool.render(toRequest(BOX));
  expect(pool.busy).toBe(1);
  expect((await cancel()).message).toBe("Cancelled");
});

test("cancelling stops the helper too", async () => {
  const { cancel } = startEndless();
  await helperDelivers();
  expect((await cancel()).message).toBe("Cancelled");
  await allStop();
});

test("the deadline stops every worker", async () => {
  // The clock is ours, so that the deadline falls while both draw.
  const setTimer = vi.spyOn(globalThis, "setTimeout");
  const { ended } = startEndless({ deadline: { ms: 987_654, setting: "A_SETTING" } });
  const [reachDeadline] = setTimer.mock.calls.find(([, ms]) => ms === 987_654);
  setTimer.mockRestore();
  await helperDelivers();
  reachDeadline();
  expect(await ended).toMatchObject({ code: "deadline_exceeded", message: expect.stringContaining("A_SETTING") });
  await allStop();
  await pool.render(toRequest(BOX));
});

/** Ends the thread of the request's primary, which reports progress, or else the other one. */
async function renderAndKill(scene, isPrimary) {
  const pending = pool.render(toRequest(scene)).catch((error) => error);
  const { threads } = run.mock.contexts[0];
  const reports = (thread) =>
    new Promise((resolve) => thread.on("message", (message) => message?.progress && resolve(thread)));
  const primary = await Promise.race(threads.map(reports));
  await helperDelivers();
  await (isPrimary ? primary : threads.find((thread) => thread !== primary)).terminate();
  return pending;
}

test("a helper that dies costs the request nothing", async () => {
  const scene = { objects: TORUS, engine: "pathtrace", width: 256, samples: 64 };
  const { bytes } = await renderAndKill(scene, false);
  expect(Buffer.from(bytes).equals((await render(toRequest(scene))).bytes)).toBe(true);
});

test("a primary that dies fails the request, and its helper stops", async () => {
  expect(await renderAndKill(ENDLESS, true)).toMatchObject({ code: "overloaded" });
  await allStop();
});

test("an upload goes back to the worker that had one of about its size, unless that one is busy", () => {
  const choose = createBalancer();
  const [a, b] = [stl(50), stl(500)].map((body) => routeBy(fingerprint({ body })));
  const workers = (...usages) => usages.map((currentUsage, id) => ({ id, currentUsage }));
  expect(choose(a, workers(1, 0))?.id).toBe(1);
  expect(choose(b, workers(0, 0))?.id).toBe(0);
  expect(choose(routeBy(fingerprint({ body: stl(51) })), workers(0, 0))?.id).toBe(1);
  expect(choose(a, workers(0, 1))?.id).toBe(0);
  expect(choose(a, workers(1, 1))).toBeNull();
});
