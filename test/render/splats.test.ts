/** Splats between a reader and the core: framing, options, scenes, the cache and shared bands. */
import { describe, expect, it } from "vitest";
import { inspect, render } from "../../server/index.js";
import { ModelCache } from "../../server/render/cache/index.js";
import { render as renderRequest } from "../../server/render/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { picture } from "../support/picture.js";
import { Pixels } from "../support/pixels.js";
import { Random } from "../support/random.js";
import { drawInTurns } from "./in-turns.js";

const [RED, BLUE] = [
  [0.9, 0.1, 0.1],
  [0.1, 0.1, 0.9],
];
const PROPERTIES = "x y z f_dc_0 f_dc_1 f_dc_2 opacity scale_0 scale_1 scale_2 rot_0 rot_1 rot_2 rot_3".split(" ");

function plyOf(splats) {
  const header = ["ply", "format binary_little_endian 1.0", `element vertex ${splats.length}`];
  const rows = splats.flatMap(({ at, color = RED, opacity = 0.99, scale = 0.04 }) => [
    ...at,
    ...color.map((channel) => (channel - 0.5) / 0.2820948),
    Math.log(opacity / (1 - opacity)),
    ...Array(3).fill(Math.log(scale)),
    ...[1, 0, 0, 0],
  ]);
  const text = [...header, ...PROPERTIES.map((name) => `property float ${name}`), "end_header\n"].join("\n");
  return Buffer.concat([Buffer.from(text), new Uint8Array(new Float32Array(rows).buffer)]);
}

/** Evenly over a sphere, on a Fibonacci spiral. */
function ball(count, radius = 1, rest = {}) {
  return Array.from({ length: count }, (_, n) => {
    const y = 1 - (2 * n + 1) / count;
    const [ring, angle] = [radius * Math.sqrt(1 - y * y), n * Math.PI * (3 - Math.sqrt(5))];
    return { at: [ring * Math.cos(angle), radius * y, ring * Math.sin(angle)], ...rest };
  });
}

const BALL = ball(5000);
const BALL_FILE = plyOf(BALL);
const SIDE = 64;
const isRed = ([red, , blue, alpha]) => alpha > 200 && red > 2 * blue;
const isBlue = ([red, , blue, alpha]) => alpha > 200 && blue > 2 * red;
const draw = (splats, options = {}) => picture(plyOf(splats), { width: SIDE, ...options });
const model = (file, rest = {}) => ({ geometry: { type: "model", data: file.toString("base64") }, ...rest });

/** The red ball is whole, in the middle, and about as wide as the margins let it be. */
function expectFramed(image, left = 0) {
  const red = image.where(isRed).filter(([x]) => x >= left && x < left + SIDE);
  for (const values of [red.map(([x]) => x - left), red.map(([, y]) => y)]) {
    const [low, high] = [Math.min(...values), Math.max(...values) + 1];
    expect(high - low).toBeGreaterThan(0.75 * SIDE);
    expect(high - low).toBeLessThan(0.95 * SIDE);
    expect(Math.abs(low + high - SIDE)).toBeLessThanOrEqual(3);
  }
}

describe("framing", () => {
  const random = new Random(1);
  const strays = (count, reach, rest = {}) =>
    Array.from({ length: count }, () => ({ at: random.triple(-reach, reach), color: BLUE, ...rest }));

  describe.each(["perspective", "orthographic"])("with the %s camera", (type) => {
    it.each([
      ["nothing else", []],
      ["many invisible floaters", strays(20_000, 500, { opacity: 0.001 })],
      ["opaque floaters at every distance", [5, 50, 5e3, 5e8, 1e30].flatMap((reach) => strays(20, reach))],
      ["a far clump", ball(400, 0.5).map(({ at }) => ({ at: [at[0] + 90, at[1], at[2]] }))],
      ["a huge, faint splat", [{ at: [0, 0, 0], scale: 30, opacity: 0.02 }]],
      ["a shell of background", ball(2500, 40, { color: BLUE, scale: 2 })],
      ["walls between it and the camera", ball(300, 3.2, { color: BLUE, scale: 0.1 })],
    ])("fills the picture with a subject that has %s", async (_, others) => {
      expectFramed(await draw([...BALL, ...others], { "camera.type": type }));
    });
  });

  it("still draws the background behind the subject", async () => {
    const image = await draw([...BALL, ...ball(2500, 40, { color: BLUE, scale: 2 })]);
    expect(image.at(1, 1)).toSatisfy(isBlue);
  });

  it("keeps a thin part of the subject", async () => {
    const mast = Array.from({ length: 150 }, (_, n) => ({ at: [0, -1 - n / 75, 0], color: BLUE }));
    const image = await draw([...BALL, ...mast], { "camera.elevation": 0 });
    expect(image.bounds().top).toBeGreaterThan(0);
    expect(Math.min(...image.where(isBlue).map(([, y]) => y))).toBeLessThan(0.15 * SIDE);
  });

  it("frames one splat by its size", async () => {
    const image = await draw([{ at: [7, 8, 9], scale: 1e-3 }]);
    expect(image.at(SIDE / 2, SIDE / 2)).toSatisfy(isRed);
    expect(image.count()).toBeGreaterThan(SIDE ** 2 / 2);
    expect(image.alpha(0, SIDE / 2)).toBeLessThan(8);
  });

  it("frames each view of a sheet, and each frame of a turntable", async () => {
    const splats = [...BALL, ...strays(30, 300)];
    const sheet = await draw(splats, { width: 2 * SIDE, height: SIDE, views: ["front", "top"] });
    for (const left of [0, sheet.width - SIDE]) expectFramed(sheet, left);
    const { bytes } = await render(plyOf(splats), { width: SIDE, format: "webp", turntable: { frames: 3 } });
    expectFramed(await Pixels.decode(bytes));
  });

  it("shows a placed camera the strays too", async () => {
    const camera = { position: [0, 0, 60], target: [0, 0, 0] };
    const splats = [...BALL, { at: [0, 0, 50], color: BLUE, scale: 1 }];
    expect((await draw(splats, { camera, upAxis: "y" })).at(32, 32)).toSatisfy(isBlue);
    expect((await draw(splats, { camera: { ...camera, near: 20 }, upAxis: "y" })).at(32, 32)).toSatisfy(isRed);
  });

  it("puts several captures side by side by their subjects", async () => {
    const files = { "a.ply": plyOf([...BALL, ...strays(9, 900)]), "b.ply": plyOf(ball(3000, 1, { color: BLUE })) };
    const image = await Pixels.decode((await render({ files }, { width: SIDE })).bytes);
    for (const test of [isRed, isBlue]) expect(image.count(test)).toBeGreaterThan(SIDE ** 2 / 20);
  });
});

describe("options", () => {
  it.each([
    { engine: "pathtrace" },
    { engine: "scanline" },
    { shading: "wireframe" },
    { samples: 16 },
    { lights: [{ type: "ambient", intensity: 0.1 }] },
    { environment: "outdoor" },
    { overlay: ["edges"] },
    { material: { color: "blue", opacity: 0 } },
    { groundShadow: true },
    { ambientOcclusion: true },
    { shadows: true },
    { creaseAngle: 10 },
  ])("%j changes nothing, and says so even under strict", async (options) => {
    const plain = await render(BALL_FILE, { width: 32 });
    const { bytes, warnings } = await render(BALL_FILE, { width: 32, strict: true, ...options });
    expect(plain.warnings).toEqual([]);
    expect(Buffer.compare(bytes, plain.bytes)).toBe(0);
    expect(warnings).toEqual([expect.stringContaining(`"${Object.keys(options)[0]}" does nothing to Gaussian splats`)]);
  });

  it("keeps the captured colour unless tone mapping or an exposure is asked for", async () => {
    const red = async (options) => (await draw(BALL, options)).at(32, 32)[0];
    expect(Math.abs((await red({})) - 0.9 * 255)).toBeLessThanOrEqual(1);
    // Half of sRGB 0.9's light is sRGB 0.661.
    expect(Math.abs((await red({ exposure: 0.5, toneMapping: "none" })) - 0.661 * 255)).toBeLessThanOrEqual(1.5);
  });

  it("shows the environment behind them", async () => {
    const image = await draw(BALL, { background: "environment", environment: "outdoor" });
    expect([image.alpha(0, 0), image.warnings]).toEqual([255, []]);
    expectFramed(image);
  });
});

describe("beside meshes", () => {
  const box = (position) => ({
    geometry: { type: "box" },
    material: { type: "unlit", color: "blue" },
    transform: { position },
  });
  const FRONT = { width: SIDE, camera: { azimuth: 0, elevation: 0 } };

  it.each(["tiled", "scanline", "raytrace", "pathtrace"])("the nearer shows in %s", async (engine) => {
    const middle = async (z) => {
      const image = await picture({ ...FRONT, engine, samples: 4, objects: [model(BALL_FILE), box([0, 0, z])] });
      expect(image.warnings).toEqual([]);
      return image.at(32, 32);
    };
    expect(await middle(2)).toSatisfy(isBlue);
    expect(await middle(-2)).toSatisfy(isRed);
  });

  it("frames both, with each instance where its transform puts it", async () => {
    const objects = [box([0, 0, 0]), ...[-3, 3].map((x) => model(BALL_FILE, { transform: { position: [x, 0, 0] } }))];
    const image = await picture({ ...FRONT, objects });
    expect([10, 32, 53].map((x) => isRed(image.at(x, 32)))).toEqual([true, false, true]);
    expect(image.bounds().left).toBeGreaterThan(0);
    expect(await inspect({ objects })).toMatchObject({ splats: 10_000, triangles: 12, points: 0 });
  });

  it("warns of a material on a capture", async () => {
    const { warnings } = await picture({ width: 16, objects: [model(BALL_FILE, { material: { color: "blue" } })] });
    expect(warnings).toEqual([expect.stringContaining('"objects[0].material" does nothing')]);
  });
});

describe("what cannot be drawn", () => {
  it("leaves out splats that are not finite, and counts and bounds the rest", async () => {
    const splats = [...BALL, { at: [NaN, 0, 0] }, { at: [0, Infinity, 0] }, { at: [70, 0, 0], opacity: 1e-4 }];
    const warnings = ["Left out 2 splats with a non-finite vertex."];
    const image = await draw(splats);
    expectFramed(image);
    expect(image.warnings).toEqual(warnings);
    expect(await inspect(plyOf(splats))).toMatchObject({ splats: 5001, warnings, bounds: { max: { 0: 70 } } });
  });

  it("refuses a capture with nothing to see", async () => {
    await expect(draw(ball(9, 1, { opacity: 1e-4 }))).rejects.toMatchObject({ code: "empty_model" });
  });

  it("counts every instance toward the triangle limit", async () => {
    const body = Buffer.from(JSON.stringify({ objects: [model(BALL_FILE), model(BALL_FILE)] }));
    await expect(renderRequest({ body }, { ...DEFAULT_LIMITS, maxTriangles: 9999 })).rejects.toMatchObject({
      code: "limit_exceeded",
    });
  });
});

it("a cached capture gives the bytes of a fresh one, whatever was drawn between", async () => {
  const cache = new ModelCache(64 << 20);
  const other = plyOf(ball(99, 2, { color: BLUE }));
  const triangle = Buffer.from("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  const hits = [];
  for (const [at, body] of [BALL_FILE, BALL_FILE, other, triangle, BALL_FILE, triangle, other].entries()) {
    const query = {
      width: "32",
      ...(at === 4 ? { "camera.position": "[0,1,4]" } : { "camera.azimuth": `${40 * at}` }),
    };
    const { bytes, isModelCached } = await renderRequest({ body, query }, DEFAULT_LIMITS, undefined, cache);
    hits.push([bytes, isModelCached, { body, query }]);
  }
  cache.clear();
  expect(hits.map(([, isHit]) => isHit)).toEqual([false, true, false, false, true, true, true]);
  for (const [bytes, , request] of hits) expect(Buffer.compare(bytes, (await renderRequest(request)).bytes)).toBe(0);
});

it.each([
  ["alone", { objects: [model(BALL_FILE)] }],
  ["alone, though the path tracer was asked for", { objects: [model(BALL_FILE)], engine: "pathtrace" }],
  ["beside a mesh", { objects: [model(BALL_FILE), { geometry: { type: "torus" } }] }],
  ["in a turntable", { objects: [model(BALL_FILE)], format: "gif", turntable: { frames: 3 } }],
])("splats %s have the same bytes whoever draws a band", async (_, scene) => {
  const request = { body: Buffer.from(JSON.stringify({ width: 40, height: 200, ...scene })) };
  const shared = await drawInTurns(request, (band) => band % 2 === 1);
  expect(Buffer.compare(shared.bytes, (await renderRequest(request)).bytes)).toBe(0);
});
