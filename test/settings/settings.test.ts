import { expect, test } from "vitest";
import { readSettings } from "../../server/settings/index.js";

test("the defaults hold, and the queue follows the workers", () => {
  expect(readSettings({ SHADELINE_WORKERS: "3", PORT: "" })).toMatchObject({
    host: "127.0.0.1",
    port: 3000,
    workers: 3,
    maxQueue: 96,
    deadlineMs: 30000,
    limits: { maxUploadBytes: 2 ** 29, maxTriangles: 20e6, maxPixels: 8192 ** 2 },
  });
});

test.each([
  ["PORT", "70000"],
  ["SHADELINE_WORKERS", "0"],
  ["SHADELINE_MAX_QUEUE", "-1"],
  ["SHADELINE_DEADLINE_MS", "30s"],
  ["SHADELINE_MAX_UPLOAD_BYTES", "5MB"],
  ["SHADELINE_MAX_TRIANGLES", "1.5"],
  ["SHADELINE_MAX_PIXELS", "Infinity"],
  ["SHADELINE_MAX_IN_FLIGHT_BYTES", "1000"],
  ["SHADELINE_STALL_MS", "0"],
  ["SHADELINE_LOG_LEVEL", "loud"],
  ["SHADELINE_RATE_LIMIT", "10/s"],
  ["SHADELINE_API_KEYS", " , "],
  ["SHADELINE_CORS_ORIGINS", "example.com"],
  ["SHADELINE_CORS_ORIGINS", "https://example.com/app"],
  ["SHADELINE_CORS_ORIGINS", "https://*.example.com"],
  ["SHADELINE_TRUSTED_PROXIES", "10.0.0.0/33"],
  ["SHADELINE_DEFAULTS", "width=256"],
  ["SHADELINE_DEFAULTS", "[]"],
  ["SHADELINE_DEFAULTS", '{"widht": 256}'],
  ["SHADELINE_DEFAULTS", '{"objects": []}'],
])("%s=%s is refused by name", (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(name);
});
