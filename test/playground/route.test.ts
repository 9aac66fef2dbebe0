import { expect, it } from "vitest";
import { expectProblem, useService } from "../http/service.js";

const { call } = useService({ SHADELINE_API_KEYS: "key" });

it("serves the page with no key, under a policy that allows no other host", async () => {
  const { status, headers } = await call("/");
  expect([status, headers.get("content-type")]).toEqual([200, "text/html; charset=utf-8"]);
  expect(headers.get("content-security-policy")).toMatch(/^default-src 'self';/);
  expect(headers.get("content-security-policy")).not.toMatch(/unsafe|\*|http/);
});

it("answers 304 for a file that has not changed", async () => {
  const headers = { "if-none-match": (await call("/playground/main.js")).headers.get("etag") };
  expect((await call("/playground/main.js", { headers })).status).toBe(304);
  expect((await call("/playground/style.css", { headers })).status).toBe(200);
});

it.each(["nothing.js", "..%2Fserver%2Fmain.js"])("has no %s", (name) =>
  expectProblem(call(`/playground/${name}`), 404, "not_found", "There is no"),
);
