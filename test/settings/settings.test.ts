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
  ["SHADELINE_MAX_UPLOAD_BYTES", "5 megs"],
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

test.each([
  ["64Mi", 67_108_864],
  ["2Gi", 2_147_483_648],
  ["1.5 GiB", 1_610_612_736],
  ["500MB", 500_000_000],
  ["500m", 500_000_000],
  ["1.1k", 1100],
  ["12B", 12],
  ["1e6", 1_000_000],
])("%s is %i bytes", (text, bytes) => {
  const settings = readSettings({ SHADELINE_MAX_UPLOAD_BYTES: text, SHADELINE_CACHE_BYTES: text });
  expect([settings.limits.maxUploadBytes, settings.sources.cacheBytes]).toEqual([bytes, bytes]);
});

test.each(["Mi", "-1Mi", "1.5", "1,5Gi", "5iB", "2Xi"])("%s is not a size", (text) => {
  expect(() => readSettings({ SHADELINE_CACHE_BYTES: text })).toThrow("SHADELINE_CACHE_BYTES");
});

test.each([
  ["SHADELINE_API_KEY", "SHADELINE_API_KEYS"],
  ["shadeline_workers", "SHADELINE_WORKERS"],
  ["SHADELINE_PORT", "PORT"],
  ["SHADELINE_REDIS_URL", "REDIS_URL"],
  ["SHADELINE_PROXIES", "SHADELINE_TRUSTED_PROXIES"],
])("%s is warned of, with %s and without its value", (name, nearest) => {
  expect(readSettings({ [name]: "secret" }).warnings).toEqual([
    `${name} is not a setting, and is ignored. Did you mean ${nearest}?`,
  ]);
});

test("settings, empty variables and Kubernetes' service links get no warning", () => {
  const { warnings } = readSettings({
    SHADELINE_JOB_CONCURRENCY: "1",
    SHADELINE_UNSET: "",
    SHADELINE_SERVICE_HOST: "10.0.0.11",
    SHADELINE_SERVICE_PORT_HTTP: "80",
    SHADELINE_PORT: "tcp://10.0.0.11:80",
    SHADELINE_WORKER_PORT: "tcp://10.0.0.12:80",
    SHADELINE_REDIS_PORT_6379_TCP_ADDR: "10.0.0.13",
  });
  expect(warnings).toEqual([]);
});
