import { expect, it } from "vitest";
import { readSettings } from "../../server/settings/index.js";
import { parseRedisUrl } from "../../server/settings/redis.js";

it.each([
  "host:6379",
  "http://:hush@host",
  "redis://:hush@host/a",
  "redis://:hush%@host",
  "redis://:hush#@host",
  "redis://:hush@a,b",
  "redis://:hush@a?db=1",
  "redis+sentinel://:hush@a",
  "redis+sentinel://:hush@a,/jobs",
  "redis+sentinel://:hush@a:x/jobs",
])("refuses the REDIS_URL %s without repeating it", (REDIS_URL) =>
  expect(() => readSettings({ REDIS_URL })).toThrow(/^REDIS_URL(?!.*hush)/),
);

it.each(["redis://host", "rediss://me:a%40b@[::1]:7000/2"])("takes the REDIS_URL %s", (REDIS_URL) => {
  expect(readSettings({ REDIS_URL, SHADELINE_JOB_CONCURRENCY: "0" }).jobs).toMatchObject({
    redisUrl: REDIS_URL,
    concurrency: 0,
  });
});

it.each([
  ["redis://host/", { hosts: [{ host: "host", port: 6379 }], db: 0, isTls: false, primaryName: undefined }],
  [
    "REDISS://me:a@b,c@[::1]:7/2",
    { hosts: [{ host: "::1", port: 7 }], username: "me", password: "a@b,c", db: 2, isTls: true },
  ],
  [
    "redis+sentinel://a,[::1]:7/my%20jobs",
    {
      hosts: [
        { host: "a", port: 26379 },
        { host: "::1", port: 7 },
      ],
      primaryName: "my jobs",
      db: 0,
    },
  ],
  ["rediss+sentinel://:a%2Fb@a/jobs/3", { password: "a/b", primaryName: "jobs", db: 3, isTls: true }],
])("reads %s", (url, address) => expect(parseRedisUrl(url)).toMatchObject(address));

it("refuses a password for sentinels that the URL does not have", () => {
  expect(() => readSettings({ REDIS_URL: "redis://host", SHADELINE_SENTINEL_PASSWORD: "hush" })).toThrow("+sentinel");
});

it("refuses settings under which a job could never run", () => {
  expect(() => readSettings({ SHADELINE_JOB_CONCURRENCY: "0" })).toThrow("SHADELINE_JOB_CONCURRENCY");
  const small = { SHADELINE_JOB_STORE_BYTES: "100000" };
  expect(readSettings(small).jobs.maxUploadBytes).toBe(50_000);
  expect(() => readSettings({ ...small, SHADELINE_JOB_MAX_UPLOAD_BYTES: "50001" })).toThrow("JOB_MAX_UPLOAD_BYTES");
});

it("takes sizes with units", () => {
  const { jobs } = readSettings({ SHADELINE_JOB_STORE_BYTES: "64Mi", SHADELINE_JOB_MAX_UPLOAD_BYTES: "5MB" });
  expect(jobs).toMatchObject({ storeBytes: 2 ** 26, maxUploadBytes: 5_000_000 });
});

it("knows the names of the Redis and worker settings", () => {
  const names = { SHADELINE_SENTINEL_USERNAME: "me", SHADELINE_SENTINEL_PASSWORD: "hush", SHADELINE_WORKER_PORT: "1" };
  expect(readSettings({ REDIS_URL: "redis+sentinel://host/jobs", ...names }).warnings).toEqual([]);
});
