import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { render } from "../../server/render/index.js";
import { glb } from "../formats/support.js";
import { Random } from "../support/random.js";
import { form, picture, stl, useService } from "./service.js";

const [HITS, MISSES] = ["hits", "misses"].map((name) => `shadeline_model_cache_${name}_total`);
const HELD = "shadeline_memory_held_bytes";

/** Its mesh is a view of the upload, and it is large enough for the upload's buffer to be worth reusing. */
function bulky(seed, megabytes = 4) {
  const random = new Random(seed);
  return glb([Float32Array.from({ length: 90 }, () => random.next()), new Uint8Array(megabytes << 20)]);
}

async function expectAsUncached(post, body, query) {
  const { bytes } = await render({ body, query: Object.fromEntries(new URLSearchParams(query)) });
  expect((await picture(post(body, query))).equals(bytes)).toBe(true);
}

/** How many hits and misses `work` adds. */
async function counted(metric, work) {
  const before = [await metric(HITS), await metric(MISSES)];
  await work();
  return [(await metric(HITS)) - before[0], (await metric(MISSES)) - before[1]];
}

describe("the cache of models, with two workers", () => {
  const root = mkdtempSync(join(tmpdir(), "shadeline-"));
  afterAll(() => rmSync(root, { recursive: true }));
  const { call, post, metric } = useService({ SHADELINE_WORKERS: "2", SHADELINE_FILES_ROOT: root });

  test("keeps models whose uploads are as long as each other apart", async () => {
    const requests = async () => {
      for (const [at, seed] of [1, 2, 3, 1, 2, 3, 1].entries())
        await expectAsUncached(post, bulky(seed), `width=${20 + at}`);
    };
    expect(await counted(metric, requests)).toEqual([4, 3]);
  });

  test("finds the worker that holds a model, whatever form it comes in", async () => {
    const models = [stl(20_000), stl(30_000)];
    const send = (model, width) => picture(post(form(["scene", JSON.stringify({ width })], ["file", model, "a.stl"])));
    await Promise.all(models.map((model) => send(model, 8)));
    const requests = async () => {
      for (const width of [9, 10]) for (const model of models) await send(model, width);
    };
    expect(await counted(metric, requests)).toEqual([4, 0]);
  });

  test("serves thumbnails, and sees a changed file", async () => {
    const requests = async () => {
      writeFileSync(join(root, "a.stl"), stl(5));
      for (const width of [16, 17]) await picture(call(`/thumbnail?src=a.stl&width=${width}`));
      writeFileSync(join(root, "a.stl"), stl(6));
      await picture(call("/thumbnail?src=a.stl&width=18"));
    };
    expect(await counted(metric, requests)).toEqual([1, 2]);
  });

  test("serves jobs", async () => {
    await picture(post(stl(7), "width=16"));
    const hits = await metric(HITS);
    await call("/jobs?width=17", { method: "POST", body: stl(7) });
    await expect.poll(() => metric(HITS)).toBe(hits + 1);
  });
});

describe("the cache of models, in a budget of 96 MiB", () => {
  const { post, metric } = useService({ SHADELINE_MEMORY_BYTES: "96Mi" });

  test("is counted, and gives way to a request that needs the room", async () => {
    const body = bulky(1, 20);
    await picture(post(body, "width=16"));
    expect(await counted(metric, () => picture(post(body, "width=17")))).toEqual([1, 0]);
    await expect.poll(() => metric(HELD)).toBeGreaterThan(20 << 20);
    await picture(post(bulky(2, 80), "width=16"));
    expect(await counted(metric, () => expectAsUncached(post, body, "width=18"))).toEqual([0, 1]);
  });
});

describe("with SHADELINE_CACHE_BYTES=0", () => {
  const { post, metric } = useService({ SHADELINE_CACHE_BYTES: "0" });

  test("no model is cached", async () => {
    expect(await counted(metric, async () => [await picture(post(stl())), await picture(post(stl()))])).toEqual([0, 0]);
  });
});
