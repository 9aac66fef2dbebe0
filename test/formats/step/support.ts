import { expect } from "vitest";
import { readModel } from "../../../server/formats/index.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { bounds, corners } from "../support.js";

/** The first file is the model. */
export function readFiles(files, pose = {}) {
  const sent = new Map(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]));
  return readModel(Object.keys(files)[0], sent, DEFAULT_LIMITS, pose);
}

export function expectBounds(model, min, max) {
  const near = (values) => values.map((value) => expect.closeTo(value, 2));
  expect(bounds(corners(model))).toEqual({ min: near(min), max: near(max) });
}

export function colors({ parts }) {
  return parts.map(({ material }) => material.color.map((value) => Math.round(value * 1000) / 1000));
}

/** How far the rim at z = 0 strays inside the unit circle. */
export function sagitta(model) {
  const rim = corners(model).filter(([x, y, z]) => Math.abs(z) < 1e-6 && Math.hypot(x, y) > 0.999);
  const angles = rim.map(([x, y]) => Math.atan2(y, x)).sort((a, b) => a - b);
  const widest = angles.reduce(
    (most, angle, at) => Math.max(most, (angles[at + 1] ?? angles[0] + 2 * Math.PI) - angle),
    0,
  );
  return 1 - Math.cos(widest / 2);
}
