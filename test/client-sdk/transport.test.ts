import { getEventListeners } from "node:events";
import { describe, expect, it } from "vitest";
import { createClient, ShadelineError } from "../../client-sdk/src/index.js";
import { BOX, useService } from "../http/service.js";
import { useProxy } from "./proxy.js";

const service = useService();
const [proxy, otherOrigin] = [useProxy(service), useProxy(service)];
const render = (settings = {}, call = {}) => createClient(proxy.url, settings).render(BOX, {}, call);
const busy = (headers = {}) => [503, headers, JSON.stringify({ code: "overloaded", detail: "Full." })];

async function failure(pending) {
  const error = await pending.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ShadelineError);
  return error;
}

it("tries again after a lost answer, a 502 and a 503", async () => {
  proxy.script = ["lose", [502], busy({ "retry-after": "0" })];
  expect((await render({ retries: 3 })).contentType).toBe("image/png");
  expect(proxy.seen).toHaveLength(4);
});

it.each([
  [undefined, 3],
  [0, 1],
])("with retries of %s, gives up after %i attempts", async (retries, attempts) => {
  proxy.script = [busy(), busy(), busy(), busy()];
  expect(await failure(render({ retries }))).toMatchObject({ status: 503, code: "overloaded", message: "Full." });
  expect(proxy.seen).toHaveLength(attempts);
});

it.each([400, 404, 408, 413, 429, 500, 504])("does not try again after a %i", async (status) => {
  proxy.script = [[status, { "retry-after": "0" }, "<html>\n<h1>Refused</h1>"]];
  const message = expect.stringContaining("<h1>Refused</h1>");
  expect(await failure(render())).toMatchObject({ status, code: "unexpected_response", message, retryAfterMs: 0 });
  expect(proxy.seen).toHaveLength(1);
});

it.each([
  { "retry-after": "1" },
  { "retry-after": "Sat, 01 Jan 2000 00:00:01 GMT", date: "Sat, 01 Jan 2000 00:00:00 GMT" },
])("comes back no sooner than %j", async (headers) => {
  proxy.script = [busy(headers)];
  await render();
  expect(proxy.seen[1].at - proxy.seen[0].at).toBeGreaterThan(990);
});

it.each([
  [30, { timeoutMs: 20_000 }],
  [3600, {}],
])("does not wait %i seconds with %j", async (seconds, settings) => {
  proxy.script = [busy({ "retry-after": seconds })];
  expect(await failure(render(settings))).toMatchObject({ status: 503, retryAfterMs: 1000 * seconds });
});

it.each([["hang"], [busy({ "retry-after": 59 })]])("is aborted during %j", async (step) => {
  proxy.script = [step];
  const controller = new AbortController();
  const pending = failure(render({}, { signal: controller.signal }));
  await expect.poll(() => proxy.seen).toHaveLength(1);
  setTimeout(() => controller.abort("bored"), 50);
  expect(await pending).toMatchObject({ status: 0, code: "aborted", cause: "bored" });
  expect(proxy.seen).toHaveLength(1);
});

it("sends nothing once aborted, and leaves no listener on a signal", async () => {
  expect((await failure(render({}, { signal: AbortSignal.abort() }))).code).toBe("aborted");
  expect(proxy.seen).toEqual([]);
  const { signal } = new AbortController();
  await render({ timeoutMs: 2 ** 40 }, { signal });
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

it.each([
  () => render({ timeoutMs: 100 }),
  () => render({ timeoutMs: 1e6 }, { timeoutMs: 100 }),
  () => render({}, { signal: AbortSignal.timeout(100) }),
])("times out %#", async (call) => {
  proxy.script = ["hang"];
  expect(await failure(call())).toMatchObject({ status: 0, code: "timeout" });
});

it("names a network failure's cause", async () => {
  proxy.script = ["lose"];
  const message = expect.stringContaining(`${proxy.url}/render: other side closed`);
  expect(await failure(render({ retries: 0 }))).toMatchObject({ status: 0, code: "network_error", message });
});

it("does not take a login page for a picture or for facts", async () => {
  const page = [200, { "content-type": "text/html" }, "<h1>Sign in</h1>"];
  proxy.script = [page, page];
  expect((await failure(render())).code).toBe("unexpected_response");
  expect((await failure(createClient(proxy.url).inspect(BOX))).code).toBe("unexpected_response");
});

it.each([301, 302, 303])("names a %i, and sends no GET in place of the POST", async (status) => {
  proxy.script = [[status, { location: `${proxy.url}/moved/render?token=hush` }]];
  const message = expect.stringContaining(`redirected to ${proxy.url}/moved/render, which would turn it into a GET`);
  expect(await failure(render())).toMatchObject({ status, code: "unexpected_response", message });
  expect(proxy.seen).toHaveLength(1);
});

it("follows a 307 and a 308 with the upload, and keeps the key on its origin", async () => {
  proxy.script = [
    [307, { location: "render" }],
    [308, { location: `${otherOrigin.url}/render` }],
  ];
  const { contentType } = await createClient(proxy.url, { apiKey: "key" }).render({ scene: BOX, files: {} });
  expect(contentType).toBe("image/png");
  const keys = [...proxy.seen, ...otherOrigin.seen].map(({ headers }) => headers.authorization);
  expect(keys).toEqual(["Bearer key", "Bearer key", undefined]);
});

it("gives up on a loop of redirects", async () => {
  proxy.script = Array(30).fill([307, { location: "render" }]);
  expect((await failure(render())).message).toContain("over 20 times");
});

describe("jobs.wait under the rate limit", () => {
  const limited = (seconds) => [429, { "retry-after": seconds }, '{"code": "rate_limited", "detail": "Slow down."}'];

  it("waits as told, for the state and for the picture, whatever the client's retries and timeout", async () => {
    const { jobs } = createClient(proxy.url);
    const { id } = await jobs.submit(BOX);
    const { bytes } = await jobs.wait(id);
    Object.assign(proxy, { seen: [], script: [limited(1), limited(0), undefined, limited(0)] });
    const impatient = createClient(proxy.url, { retries: 0, timeoutMs: 950 });
    expect((await impatient.jobs.wait(id)).bytes).toEqual(bytes);
    expect(proxy.seen.map(({ path }) => path.endsWith("/image"))).toEqual([false, false, false, true, true]);
    expect(proxy.seen[1].at - proxy.seen[0].at).toBeGreaterThan(1000);
  });

  it.each([
    [30, { timeoutMs: 20_000 }],
    [2 ** 31, {}],
  ])("does not wait %i seconds with %j", async (seconds, call) => {
    proxy.script = [limited(seconds)];
    const error = await failure(createClient(proxy.url).jobs.wait("a", call));
    expect(error).toMatchObject({ code: "rate_limited", retryAfterMs: 1000 * seconds });
  });

  it("can be stopped while it waits", async () => {
    proxy.script = [limited(3600)];
    const error = await failure(createClient(proxy.url).jobs.wait("a", { signal: AbortSignal.timeout(200) }));
    expect(error.code).toBe("timeout");
  });
});

it("sends bytes that are in shared memory", async () => {
  const json = Buffer.from(JSON.stringify(BOX));
  const bytes = new Uint8Array(new SharedArrayBuffer(json.length));
  bytes.set(json);
  for (const input of [bytes, bytes.buffer]) expect((await createClient(proxy.url).inspect(input)).triangles).toBe(12);
});

it("uses the fetch that it is given, with no receiver", async () => {
  const receivers = [];
  await render({
    fetch(url, init) {
      receivers.push(this);
      return fetch(url, init);
    },
  });
  expect(receivers).toEqual([undefined]);
});

it("refuses settings that cannot work", async () => {
  expect(() => render({ retries: -1 })).toThrow(/^retries: /);
  expect(() => render({ apiKey: "a\nb" })).toThrow(/^apiKey: /);
  await expect(render({ timeoutMs: Number.NaN })).rejects.toThrow(/^timeoutMs: /);
});
