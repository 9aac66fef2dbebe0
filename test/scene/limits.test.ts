import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { parseScene } from "../../server/scene/parse.js";
import { refusal } from "./refusal.js";

const parse = (scene) => parseScene({ objects: [{ geometry: { type: "box" } }], ...scene }, DEFAULT_LIMITS);
const area = (samples) => ({ type: "area", position: [0, 1, 0], u: [1, 0, 0], v: [0, 0, 1], samples });

test.each([
  ["frames", 413, 1000, (n) => ({ width: 8, turntable: { frames: n, seconds: 60 } })],
  ["seconds", 400, 120, (n) => ({ turntable: { seconds: n } })],
  ["area samples", 400, 256, (n) => ({ lights: [area(n)] })],
  ["bounces", 400, 32, (n) => ({ engine: "raytrace", bounces: n })],
  ["intensity", 400, 1e12, (n) => ({ lights: [{ type: "ambient", intensity: n }] })],
])("%s: %d past %d", (_, status, limit, make) => {
  parse(make(limit));
  expect(refusal(() => parse(make(limit + 1)))).toMatchObject({ status, detail: expect.stringContaining(`${limit}`) });
});

test.each(["views", "overlay"])("%s are counted before each is checked", (key) => {
  const scene = { [key]: Array(1001).fill("front") };
  expect(refusal(() => parse(scene))).toMatchObject({ status: 413, detail: expect.stringContaining("1000") });
});
