import { utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { etagOf } from "../../../server/http/thumbnail/etag.js";
import { hue, mtl, obj, png, thumbnail, useOrigin, useRoot } from "../../sources/places.js";
import { ENDLESS, expectProblem, picture, stl, useService } from "../service.js";

const [disk, twin, origin] = [useRoot(), useRoot(), await useOrigin()];
const env = { SHADELINE_FILES_ROOT: disk.root, SHADELINE_ALLOWED_ORIGINS: origin.url };
const { call, metric } = useService(env);
const tag = async (pending) => (await pending).headers.get("etag");
const ifNoneMatch = (tags) => ({ headers: { "if-none-match": tags } });
const RENDERS = 'shadeline_stage_seconds_count{stage="render"}';
const results = (result) => `shadeline_cache_requests_total{result="${result}"}`;
for (const each of [disk, twin]) each.put({ "a.stl": stl(), "old.obj": obj("old.mtl"), "old.mtl": mtl("old.png") });
/** From then on, the files above are known by their times. */
const settled = sleep(2100);

async function growth(names, work, read = metric) {
  const before = await Promise.all(names.map(read));
  await work();
  return (await Promise.all(names.map(read))).map((after, i) => after - before[i]);
}

/** A file whose downloads wait for `open`. */
function gate(path) {
  const waiting = new Set();
  origin.files[path] = (_, response) => waiting.add(response.on("close", () => waiting.delete(response)));
  return { waiting, open: () => [...waiting].map((response) => response.end(stl())) };
}

it("draws once, and repeats the bytes, the timing and the warnings", async () => {
  const ask = async (options) => {
    const response = await call(thumbnail("old.obj", options));
    return [
      await picture(response),
      ...["etag", "server-timing", "shadeline-warnings"].map((h) => response.headers.get(h)),
    ];
  };
  const counts = await growth([RENDERS, results("miss"), results("hit")], async () => {
    const first = await ask("");
    expect(first[3]).toContain("old.png");
    expect(await ask("height=16&samples=4")).toEqual(first);
  });
  expect(counts).toEqual([1, 1, 1]);
});

it("gives 304 for a listed, weak or any ETag", async () => {
  const etag = await tag(call(thumbnail("a.stl")));
  for (const tags of [etag, `"x", W/${etag}`, "*"]) {
    const { status, headers } = await call(thumbnail("a.stl"), ifNoneMatch(tags));
    expect([status, headers.get("etag"), headers.get("cache-control")]).toEqual([304, etag, "public, max-age=3600"]);
  }
  expect((await call(thumbnail("a.stl", "samples=1"), ifNoneMatch(etag))).status).toBe(200);
  expect((await call(thumbnail("absent.stl"), ifNoneMatch("*"))).status).toBe(404);
});

it("follows a side file as it appears and changes, even with its size and time kept", async () => {
  disk.put({ "m.obj": obj("m.mtl") });
  const steps = [
    [{}, "plain"],
    [{ "m.mtl": "newmtl paint\nKd 1 0 0\n" }, "red"],
    [{ "m.mtl": "newmtl paint\nKd 0 1 0\n" }, "green"],
    [{ "m.mtl": mtl("t.png") }, "plain"],
    [{ "t.png": await png("blue") }, "blue"],
  ];
  const tags = [];
  for (const [files, color] of steps) {
    disk.put(files);
    for (const name of Object.keys(files)) utimesSync(join(disk.root, name), 1000, 1000);
    const response = await call(thumbnail("m.obj"), ifNoneMatch(tags.join()));
    tags.push(await tag(response));
    expect(await hue(response)).toBe(color);
  }
});

it("follows a file that it knew by its times", async () => {
  await settled;
  for (const options of ["", "", "samples=1"]) expect(await hue(call(thumbnail("old.obj", options)))).toBe("plain");
  disk.put({ "old.mtl": "newmtl paint\nKd 1 0 0\n" });
  expect(await hue(call(thumbnail("old.obj")))).toBe("red");
});

it("gives another release another ETag", () => {
  const gathered = { files: new Map([["a.stl", { hash: "h" }]]) };
  expect(etagOf("1", "{}", gathered)).not.toBe(etagOf("2", "{}", gathered));
});

it.each([
  ["etag", "if-none-match", (version) => `"${version}"`, 2],
  ["last-modified", "if-modified-since", (version) => new Date(1e12 + 1e6 * version).toUTCString(), 2],
  ["x-none", "x-none", String, 4],
])("asks an origin that sends %s whether a file has changed", async (header, condition, validator, expected) => {
  let [version, downloads] = [1, 0];
  origin.files[`/${header}`] = (request, response) => {
    const isSame = request.headers[condition] === validator(version);
    downloads += isSame ? 0 : 1;
    response.writeHead(isSame ? 304 : 200, { [header]: validator(version) }).end(stl(version));
  };
  const target = thumbnail(`${origin.url}/${header}`);
  const etag = await tag(call(target));
  const before = await picture(call(target));
  expect((await call(target, ifNoneMatch(etag))).status).toBe(304);
  version = 2;
  expect(await picture(call(target, ifNoneMatch(etag)))).not.toEqual(before);
  expect(downloads).toBe(expected);
});

it("keeps no error", async () => {
  await expectProblem(call(thumbnail("late.stl")), 404, "not_found", "late.stl");
  disk.put({ "late.stl": stl() });
  await picture(call(thumbnail("late.stl")));
});

it("shares one download and one render, though the first caller leaves", async () => {
  const { waiting, open } = gate("/shared.stl");
  const target = thumbnail(`${origin.url}/shared.stl`);
  const first = new AbortController();
  const counts = await growth([RENDERS, results("shared")], async () => {
    call(target, { signal: first.signal }).catch(() => {});
    await expect.poll(() => waiting.size).toBe(1);
    const others = [1, 2, 3].map(() => picture(call(target)));
    await sleep(300);
    first.abort();
    await sleep(100);
    open();
    await Promise.all(others);
  });
  expect([...counts, origin.count("/shared.stl")]).toEqual([1, 2, 1]);
});

it("ends a download when all callers have gone", async () => {
  const { waiting } = gate("/left.stl");
  const caller = new AbortController();
  call(thumbnail(`${origin.url}/left.stl`), { signal: caller.signal }).catch(() => {});
  await expect.poll(() => waiting.size).toBe(1);
  caller.abort();
  await expect.poll(() => waiting.size).toBe(0);
});

describe("another machine, with no cache", () => {
  const other = useService({ SHADELINE_FILES_ROOT: twin.root, SHADELINE_CACHE_BYTES: "0" });

  it("knows this one's ETag without drawing, and draws every time", async () => {
    const etag = await tag(call(thumbnail("a.stl")));
    expect((await other.call(thumbnail("a.stl"), ifNoneMatch(etag))).status).toBe(304);
    for (const _ of [1, 2]) await picture(other.call(thumbnail("a.stl")));
    expect([await other.metric(RENDERS), await other.metric("shadeline_cache_bytes")]).toEqual([2, 0]);
  });
});

describe("a small server with defaults", () => {
  const limits = { SHADELINE_CACHE_BYTES: "20000", SHADELINE_MAX_QUEUE: "0" };
  const small = useService({ ...env, ...limits, SHADELINE_DEFAULTS: '{"background": "red"}' });

  it("has ETags of its own", async () => {
    expect(await tag(small.call(thumbnail("a.stl")))).not.toBe(await tag(call(thumbnail("a.stl"))));
  });

  it("stays within its bytes", async () => {
    for (let i = 0; i < 40; i++) await picture(small.call(thumbnail("a.stl", `camera.azimuth=${i}`)));
    expect(await small.metric("shadeline_cache_bytes")).toSatisfy((bytes) => bytes > 15_000 && bytes <= 20_000);
  });

  it("answers from its cache while its queue is full", async () => {
    await settled;
    await picture(small.call(thumbnail("a.stl")));
    const caller = new AbortController();
    small.call("/render", { method: "POST", body: JSON.stringify(ENDLESS), signal: caller.signal }).catch(() => {});
    await expect.poll(() => small.metric("shadeline_busy_workers")).toBe(1);
    await picture(small.call(thumbnail("a.stl")));
    await expectProblem(small.call(thumbnail("a.stl", "samples=1")), 503, "overloaded", "SHADELINE_MAX_QUEUE");
    caller.abort();
  });
});
