import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { form } from "../http/service.js";

export const readExpected = (folder) => JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"));

/** Every file under a folder, as one multipart form. */
export function formOf(folder, scene) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  const files = names.map((name) => ["file", readFileSync(join(folder, name)), name]);
  return form(["scene", JSON.stringify(scene)], ...files);
}

/** `tolerance` is a share of the longest side. */
export function expectBounds(found, { min, max }, tolerance) {
  const size = Math.max(...max.map((value, axis) => value - min[axis]));
  const wanted = [...min, ...max];
  const errors = [...found.min, ...found.max].map((value, at) => Math.abs(value - wanted[at]) / size);
  expect(Math.max(...errors), JSON.stringify({ found, min, max })).toBeLessThan(tolerance);
}
