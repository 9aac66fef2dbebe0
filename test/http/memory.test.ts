import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { render } from "../../server/render/index.js";
import { BOX, ENDLESS, expectProblem, picture, stl, useService } from "./service.js";

describe("a memory budget of 64 MiB", () => {
  const { call, post, metric } = useService({ SHADELINE_MEMORY_BYTES: "64Mi", SHADELINE_WORKERS: "2" });
  const sphere = { ...BOX, objects: [{ geometry: { type: "sphere", segments: 2000 } }] };

  test.each([
    ["an upload", () => Buffer.alloc(65 << 20), ""],
    ["a picture", () => BOX, "width=8192"],
    ["a primitive", () => sphere, ""],
    ["a small zip", () => zipSync({ "a.stl": Buffer.alloc(70 << 20) }, { level: 1 }), ""],
  ])("refuses %s that could never fit, and goes on", async (_, body, query) => {
    await expectProblem(post(body(), query), 413, "limit_exceeded", "67108864 (SHADELINE_MEMORY_BYTES)");
    await picture(post(BOX));
  });

  test("draws requests in turn that do not fit together, each as it would be alone", async () => {
    const requests = [
      [stl(200_000), "width=64"],
      [stl(200_001), "width=64"],
      [stl(200_002), "width=64"],
      [stl(), "width=3400&samples=1"],
      [stl(), "width=3401&samples=1"],
      [stl(), "width=16"],
    ];
    const pictures = await Promise.all(requests.map(([body, query]) => picture(post(body, query))));
    for (const [index, [body, query]] of requests.entries()) {
      const alone = await render({ body, query: Object.fromEntries(new URLSearchParams(query)) });
      expect(pictures[index].equals(alone.bytes)).toBe(true);
    }
    await expect.poll(() => metric("shadeline_memory_held_bytes")).toBe(0);
  });

  test("counts the inputs of unfinished jobs, and refuses more than a quarter of it", async () => {
    const scene = JSON.stringify({ ...ENDLESS, width: 1024 }).padEnd(6 << 20);
    const submit = () => call("/jobs", { method: "POST", body: scene });
    const taken = [await submit(), await submit()];
    await expectProblem(submit(), 503, "overloaded", "SHADELINE_MEMORY_BYTES");
    for (const { headers } of taken) await call(headers.get("location"), { method: "DELETE" });
    await expect.poll(() => metric("shadeline_memory_held_bytes"), { timeout: 40_000 }).toBe(0);
  });

  test("draws on one worker a ray-traced picture that has no room to be shared", async () => {
    const query = { width: "3200", samples: "1", engine: "raytrace" };
    const { bytes } = await render({ body: stl(), query });
    expect((await picture(post(stl(), String(new URLSearchParams(query))))).equals(bytes)).toBe(true);
  });
});
