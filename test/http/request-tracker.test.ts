import { pino } from "pino";
import { expect, test } from "vitest";
import { BOX, picture, useService } from "./service.js";

const lines = [];
const log = pino({}, { write: (line) => lines.push(line) });
const { call, post, metric } = useService({ SHADELINE_API_KEYS: "secret-key" }, log);
const KEY = { authorization: "Bearer secret-key" };

async function lineOf(response) {
  const find = () =>
    lines.map((line) => JSON.parse(line)).filter(({ reqId }) => reqId === response.headers.get("x-request-id"));
  await expect.poll(find).toHaveLength(1);
  return find()[0];
}

test("metrics count requests by outcome, and time each stage", async () => {
  const response = await post(BOX, "", KEY);
  await picture(response);
  await Promise.all([post(BOX), post(BOX), post("text", "", KEY), call("/a"), call("/b")]);
  const count = (route, outcome) => metric(`shadeline_requests_total{route="${route}",outcome="${outcome}"}`);
  expect(await count("/render", "ok")).toBe(1);
  expect(await count("/render", "unauthorized")).toBe(2);
  expect(await count("/render", "unknown_format")).toBe(1);
  expect(await count("unknown", "not_found")).toBe(2);
  for (const [, stage, ms] of response.headers.get("server-timing").matchAll(/(\w+);dur=([\d.]+)/g)) {
    expect(await metric(`shadeline_stage_seconds_sum{stage="${stage}"}`)).toBeCloseTo(ms / 1000, 4);
  }
  expect(await metric("shadeline_worker_restarts_total")).toBe(0);
});

test("each request has one line, under the id that its answer gives", async () => {
  expect(await lineOf(await post(BOX, "", KEY))).toMatchObject({ path: "/render", status: 200, outcome: "ok" });
  expect(await lineOf(await post(BOX, "width=0", KEY))).toMatchObject({ status: 400, outcome: "invalid_request" });
});

test("a caller's id is kept if it is plain", async () => {
  const idFor = async (id) => (await lineOf(await post(BOX, "", { "x-request-id": id }))).reqId;
  expect(await idFor("edge-17")).toBe("edge-17");
  expect(await idFor('"} <b>')).toMatch(/^[\da-f-]{36}$/);
});

test("no key and no query reaches the log", async () => {
  await lineOf(await post(BOX, "sig=secret-signature", KEY));
  await lineOf(await post(BOX, "", { authorization: "Bearer secret-guess" }));
  await lineOf(await call("/nowhere?token=secret-token"));
  expect(lines.join("")).not.toContain("secret");
});
