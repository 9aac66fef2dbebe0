import { afterEach, describe, expect, it, vi } from "vitest";
import { render } from "../../../server/index.js";
import { IDLE_MS, ModelCache } from "../../../server/render/cache/index.js";
import { modelKey } from "../../../server/render/cache/key.js";
import { loadMaterials } from "../../../server/render/stage/materials.js";
import { prepareMesh } from "../../../server/render/stage/meshes.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { parseScene } from "../../../server/scene/parse.js";
import { stl } from "../../http/service.js";
import { ANIMATED, draw, GCODE, INLAID, seen, TEXTURED } from "./models.js";

vi.mock("../../../server/render/stage/meshes.js", { spy: true });
vi.mock("../../../server/render/stage/materials.js", { spy: true });

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

const ROOMY = 64 << 20;
const isHit = async (...request) => (await draw(...request)).isModelCached;

/** Which of the costly stages a request runs. */
async function workOf(...request) {
  vi.clearAllMocks();
  const isRead = !(await isHit(...request));
  const work = { read: isRead, meshes: prepareMesh.mock.calls.length, materials: loadMaterials.mock.calls.length };
  return Object.keys(work).filter((stage) => work[stage]);
}

describe("a second picture", () => {
  it.each([
    { width: 100 },
    { camera: { azimuth: 120 } },
    { camera: { position: [5, 5, 5] } },
    { shadows: true, format: "webp" },
  ])("with %j neither reads nor prepares", async (options) => {
    for (const a of [ANIMATED, INLAID]) {
      const cache = new ModelCache(ROOMY);
      expect(await workOf(cache, { a })).toEqual(["read", "meshes", "materials"]);
      expect(await workOf(cache, { a }, options)).toEqual([]);
    }
  });

  it("stores finer texture levels only for a much larger picture", async () => {
    const cache = new ModelCache(ROOMY);
    const work = [];
    const files = { ...TEXTURED[0], "a.obj": TEXTURED[0]["a.obj"].split("usemtl ghost")[0] };
    for (const width of [8, 9, 256, 8]) work.push(await workOf(cache, files, { width }));
    expect(work.slice(1)).toEqual([[], ["materials"], []]);
  });

  it("prepares only once more where another model came between", async () => {
    const cache = new ModelCache(ROOMY);
    const work = [];
    for (const a of [ANIMATED, INLAID, ANIMATED, INLAID, ANIMATED, INLAID]) work.push(await workOf(cache, { a }));
    expect(work.slice(2)).toEqual([["meshes", "materials"], ["meshes", "materials"], [], []]);
  });

  it("reads G-code again for another size, but not for another angle", async () => {
    const cache = new ModelCache(ROOMY);
    const hits = [];
    for (const options of [{}, { width: 64 }, { camera: { azimuth: 9 } }])
      hits.push(await isHit(cache, { GCODE }, options));
    expect(hits).toEqual([false, false, true]);
  });

  it("is refused under a lower limit, and under strict for a missing file, as a first one is", async () => {
    const cache = new ModelCache(ROOMY);
    await draw(cache, TEXTURED[3]);
    const strict = await seen(draw(cache, TEXTURED[3], { strict: true }));
    expect(strict).toMatchObject({ code: "missing_file" });
    const limited = await seen(draw(cache, TEXTURED[3], {}, { ...DEFAULT_LIMITS, maxTriangles: 2 }));
    expect(limited).toMatchObject({ code: "limit_exceeded" });
  });
});

describe("the bound", () => {
  // Each has over a megabyte of positions, which the next read reuses once they are evicted.
  const [A, B, C] = [30_002, 30_001, 30_000].map((count) => ({ a: stl(count) }));

  it("evicts the least recently used model", async () => {
    const cache = new ModelCache(2_500_000);
    const hits = [];
    for (const files of [A, B, A, C, A, B]) hits.push(await isHit(cache, files));
    expect(hits).toEqual([false, false, true, false, true, false]);
    expect(cache.bytes).toBeGreaterThan(2 * 36 * 30_000);
  });

  it("keeps out a model that is too large, and keeps the others", async () => {
    const cache = new ModelCache(500_000);
    const hits = [];
    for (const files of [{ INLAID }, A, A, { INLAID }]) hits.push(await isHit(cache, files));
    expect(hits).toEqual([false, false, false, true]);
  });

  it("does not reuse the memory of a model that is evicted while a picture waits to draw it", async () => {
    const cache = new ModelCache(1_500_000);
    const turned = { a: Buffer.from(B.a).fill(0x3f, 100_000, 900_000) };
    const requests = [A, turned, A, C, turned, A, A, turned].map((files, at) => [files, { creaseAngle: at }]);
    const alone = [];
    for (const request of requests) alone.push(await seen(draw(undefined, ...request)));
    await draw(cache, A);
    expect(await Promise.all(requests.map((request) => seen(draw(cache, ...request))))).toEqual(alone);
  });

  it("is emptied after half a minute with no picture", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const cache = new ModelCache(ROOMY);
    for (const wasCached of [false, true, true]) {
      expect(await isHit(cache, { INLAID })).toBe(wasCached);
      vi.advanceTimersByTime(IDLE_MS - 1);
    }
    vi.advanceTimersByTime(1);
    expect(cache.bytes).toBe(0);
    expect(await isHit(cache, { INLAID })).toBe(false);
  });
});

describe("the key", () => {
  const keyOf = (files) => {
    const entries = Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes)]);
    return modelKey(parseScene({}, DEFAULT_LIMITS), new Map(entries), DEFAULT_LIMITS);
  };

  it("depends on every byte, on names, and on where each file ends", () => {
    const flipped = Array.from({ length: 100 }, (_, at) => ({ a: new Uint8Array(100).with(at, 1) }));
    const split = [{ a: "xy", b: "z" }, { a: "x", b: "yz" }, { b: "x", a: "yz" }, { a: "x", b: "yz\0" }, { ab: "xyz" }];
    expect(new Set([...flipped, ...split].map(keyOf)).size).toBe(105);
    expect(keyOf({ a: "xy" })).toBe(keyOf({ a: "xy" }));
  });

  it("cannot be worked out in another process", async () => {
    vi.resetModules();
    const other = await import("../../../server/render/cache/key.js");
    expect(other.modelKey(parseScene({}, DEFAULT_LIMITS), new Map(), DEFAULT_LIMITS)).not.toBe(keyOf({}));
  });
});

describe("the library", () => {
  it.each([
    [{}, true],
    [{ SHADELINE_CACHE_BYTES: "0" }, false],
    [{ SHADELINE_MODEL_CACHE_BYTES: "0" }, false],
    [{ SHADELINE_CACHE_BYTES: "0", SHADELINE_MODEL_CACHE_BYTES: "8Mi" }, true],
  ])("follows the settings %j", async (env, expected) => {
    for (const [name, value] of Object.entries({ SHADELINE_CACHE_BYTES: "", ...env })) vi.stubEnv(name, value);
    await render(INLAID, { width: 16 });
    vi.clearAllMocks();
    await render(INLAID, { width: 17 });
    expect(prepareMesh.mock.calls.length === 0).toBe(expected);
  });

  it("is not affected by what a caller later writes to its bytes", async () => {
    const [mine, same] = [Buffer.from(ANIMATED), Buffer.from(ANIMATED)];
    const { bytes } = await render(mine, { width: 16 });
    mine.fill(0);
    await render(INLAID, { width: 16 });
    expect((await render(same, { width: 16 })).bytes).toEqual(bytes);
  });
});
