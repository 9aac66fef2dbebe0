import { describe, expect, test, vi } from "vitest";
import { render } from "../../server/render/index.js";
import { BOX, ENDLESS, expectProblem, picture, stl, useService } from "../http/service.js";

describe("two workers", () => {
  const { post } = useService({ SHADELINE_WORKERS: "2" });

  test("give the same bytes as this thread, whatever they drew before", async () => {
    const scene = { width: 64, objects: [{ geometry: { type: "torus" }, material: { specular: "white" } }] };
    const { bytes } = await render({ body: Buffer.from(JSON.stringify(scene)) });
    const others = [
      () => post(stl(5000), "width=300&samples=16&background=red"),
      () => post(BOX, "shading=flat&lights=[]&format=jpeg"),
      () => post(stl(9).subarray(0, 200)),
      () => post(scene, "shading=gouraud&samples=1&camera.position=[1,0,0]"),
    ];
    for (const other of others) {
      await Promise.all([other(), other()]);
      for (const again of await Promise.all([picture(post(scene)), picture(post(scene))])) {
        expect(again.equals(bytes)).toBe(true);
      }
    }
  });
});

describe("one worker and a queue of one", () => {
  const { call, post } = useService({ SHADELINE_MAX_QUEUE: "1", SHADELINE_DEADLINE_MS: "5000" });

  test("turn a third request away, stop at the deadline, and then work again", async () => {
    const endless = [post(ENDLESS), post(ENDLESS)];
    await vi.waitFor(async () => expect((await call("/readyz")).status).toBe(503), 4000);
    expect((await call("/healthz")).status).toBe(200);

    const third = await post(BOX);
    expect(third.headers.get("retry-after")).toBe("1");
    await expectProblem(third, 503, "overloaded", "SHADELINE_MAX_QUEUE");

    for (const pending of endless) await expectProblem(pending, 504, "deadline_exceeded", "5000 ms");
    await picture(post(BOX));
    expect((await call("/readyz")).status).toBe(200);
  });
});
