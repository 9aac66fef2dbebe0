import { expect, it } from "vitest";
import { readSettings } from "../../server/settings/index.js";

it.each(["host:6379", "http://:hush@host", "redis://:hush@host/a", "redis://:hush%@host", "redis://:hush#@host"])(
  "refuses the REDIS_URL %s without repeating it",
  (REDIS_URL) => expect(() => readSettings({ REDIS_URL })).toThrow(/^REDIS_URL(?!.*hush)/),
);

it.each(["redis://host", "rediss://me:a%40b@[::1]:7000/2"])("takes the REDIS_URL %s", (REDIS_URL) => {
  expect(readSettings({ REDIS_URL, SHADELINE_JOB_CONCURRENCY: "0" }).jobs).toMatchObject({
    redisUrl: REDIS_URL,
    concurrency: 0,
  });
});

it("refuses settings under which a job could never run", () => {
  expect(() => readSettings({ SHADELINE_JOB_CONCURRENCY: "0" })).toThrow("SHADELINE_JOB_CONCURRENCY");
  const small = { SHADELINE_JOB_STORE_BYTES: "100000" };
  expect(readSettings(small).jobs.maxUploadBytes).toBe(50_000);
  expect(() => readSettings({ ...small, SHADELINE_JOB_MAX_UPLOAD_BYTES: "50001" })).toThrow("JOB_MAX_UPLOAD_BYTES");
});
