import { Piscina } from "piscina";
import { describe, expect, test, vi } from "vitest";
import { render } from "../../server/render/index.js";
import { BOX, picture, stl, useService } from "../http/service.js";

const LARGE = { engine: "raytrace", width: 1031, height: 1021 };
const GLASS_AND_MIRROR = [
  { geometry: { type: "torus" }, material: { reflectivity: 0.5 } },
  { geometry: { type: "sphere", radius: 0.4 }, material: { transmission: 0.9 } },
  { geometry: { type: "box" }, material: { opacity: 0.5 }, transform: { position: [2, 0, 0] } },
];

describe("a large ray-traced picture on two workers", () => {
  const { post } = useService({ SHADELINE_WORKERS: "2" });

  test.each([
    ["the default look", { objects: [{ geometry: { type: "torus" } }] }],
    ["glass and mirrors", { objects: GLASS_AND_MIRROR, bounces: 2 }],
    ["Gouraud shading", { objects: [{ geometry: { type: "torus" } }], shading: "gouraud", format: "jpeg" }],
  ])("has the bytes of one thread, with %s", async (_, options) => {
    const scene = { ...LARGE, ...options };
    const split = picture(post(scene));
    const { bytes } = await render({ body: Buffer.from(JSON.stringify(scene)) });
    expect((await split).equals(bytes)).toBe(true);
  });

  test.each([
    { width: 200, samples: 16 },
    { width: 96, samples: 16, turntable: { frames: 4 } },
  ])("has them when path-traced, with %j", async (options) => {
    const scene = { engine: "pathtrace", objects: GLASS_AND_MIRROR, ...options };
    const run = vi.spyOn(Piscina.prototype, "run");
    const split = await picture(post(scene));
    expect(run.mock.calls.map(([, options]) => options?.name)).toEqual(["render", "help"]);
    run.mockRestore();
    expect(split.equals((await render({ body: Buffer.from(JSON.stringify(scene)) })).bytes)).toBe(true);
  });

  test("goes to both, while a small one stays with the first", async () => {
    const run = vi.spyOn(Piscina.prototype, "run");
    await picture(post({ ...BOX, engine: "raytrace" }));
    await picture(post({ ...BOX, ...LARGE }));
    expect(run.mock.calls.map(([, options]) => options?.name)).toEqual(["render", "render", "help"]);
    run.mockRestore();
  });

  test("has them for an uploaded file, while other requests come", async () => {
    const query = { engine: "raytrace", width: "1024" };
    const split = picture(post(stl(50), new URLSearchParams(query).toString()));
    for (let i = 0; i < 3; i++) await picture(post(BOX));
    expect((await split).equals((await render({ body: stl(50), query })).bytes)).toBe(true);
  });

  test("keeps its warnings, timing and errors", async () => {
    const away = { ...LARGE, objects: GLASS_AND_MIRROR, camera: { position: [0, 0, 9], target: [0, 0, 20] } };
    const { headers } = await post(away);
    expect(headers.get("shadeline-warnings")).toContain("Nothing is visible");
    expect(headers.get("server-timing")).toMatch(/^parse;dur=.*prepare;dur=.*render;dur=.*encode;dur=/);
    const lost = { ...LARGE, objects: [{ geometry: { type: "model", file: "lost.stl" } }] };
    const alone = await (await post({ ...lost, width: 64 })).json();
    expect(alone.detail).toContain("lost.stl");
    expect(await (await post(lost)).json()).toEqual(alone);
  });
});

describe("a split picture that takes too long", () => {
  const { post } = useService({ SHADELINE_WORKERS: "2", SHADELINE_DEADLINE_MS: "5000" });

  test("says how far it got, what to lower, and that a job has longer", async () => {
    const { detail } = await (await post({ ...BOX, engine: "pathtrace", width: 1024, samples: 4096 })).json();
    expect(detail).toMatch(/\d+% of the picture was drawn\. Lower "samples" \(now 4096\) or "width".* as a job/);
  });
});

describe("a path-traced picture with no room to be shared", () => {
  const { post } = useService({ SHADELINE_WORKERS: "2", SHADELINE_MEMORY_BYTES: "64Mi" });

  test("is drawn by one worker", async () => {
    const scene = {
      ...BOX,
      engine: "pathtrace",
      width: 256,
      height: 4096,
      samples: 1,
      denoise: false,
      groundShadow: false,
    };
    const { bytes } = await render({ body: Buffer.from(JSON.stringify(scene)) });
    expect((await picture(post(scene))).equals(bytes)).toBe(true);
  });
});
