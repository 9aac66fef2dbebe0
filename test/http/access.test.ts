import { describe, expect, test } from "vitest";
import { BOX, expectProblem, picture, useService } from "./service.js";

const bearer = (key) => ({ authorization: `Bearer ${key}` });
const SITE = "https://shop.example";

describe("with keys, CORS and a rate limit", () => {
  const { call, post, inspect } = useService({
    SHADELINE_API_KEYS: "first, second,third",
    SHADELINE_CORS_ORIGINS: `${SITE}/`,
    SHADELINE_RATE_LIMIT: "3",
  });

  test.each([{}, bearer("firs"), bearer("first,second"), bearer(""), { authorization: "Basic first" }])(
    "%o is refused",
    async (headers) => {
      const response = await post(BOX, "", headers);
      expect(response.headers.get("www-authenticate")).toBe("Bearer");
      await expectProblem(response, 401, "unauthorized", "Authorization: Bearer");
      await expectProblem(inspect(BOX, "", headers), 401, "unauthorized", "SHADELINE_API_KEYS");
    },
  );

  test.each(["/healthz", "/readyz", "/metrics"])("%s needs no key, and has no limit", async (path) => {
    for (let i = 0; i < 5; i++) expect((await call(path)).status).toBe(200);
  });

  test("each key has its own allowance, over all routes and however it is spelt", async () => {
    await picture(post(BOX, "", bearer("first")));
    await picture(post(BOX, "", { authorization: "bearer  first" }));
    await picture(inspect(BOX, "", bearer("first")));
    const response = await post(BOX, "", bearer("first"));
    expect(Number(response.headers.get("retry-after"))).toBeGreaterThan(1);
    await expectProblem(response, 429, "rate_limited", "3 requests a minute");
    await picture(post(BOX, "", bearer("second")));
  });

  test("a wrong method is a 405 only on a known path", async () => {
    const response = await call("/render");
    expect([response.status, response.headers.get("allow")]).toEqual([405, "OPTIONS, POST"]);
    await expectProblem(call("/nowhere"), 404, "not_found", "/nowhere");
  });

  test("a page on a listed origin may send a key, and read headers and errors", async () => {
    const asked = { "access-control-request-method": "POST", "access-control-request-headers": "authorization" };
    const preflight = await call("/render", { method: "OPTIONS", headers: { origin: SITE, ...asked } });
    expect([preflight.status, preflight.headers.get("access-control-allow-headers")]).toEqual([204, "authorization"]);
    for (const key of [bearer("third"), {}]) {
      const { headers } = await post(BOX, "", { origin: SITE, ...key });
      expect(headers.get("access-control-allow-origin")).toBe(SITE);
      expect(headers.get("access-control-expose-headers")).toContain("shadeline-warnings");
    }
    const stranger = await post(BOX, "", { origin: `${SITE}.test` });
    expect(stranger.headers.get("access-control-allow-origin")).toBe(null);
  });
});

describe.each([
  ["a trusted proxy", "127.0.0.0/8", 200],
  ["anyone else", "", 429],
])("X-Forwarded-For from %s", (_, proxies, status) => {
  const { post } = useService({ SHADELINE_RATE_LIMIT: "1", SHADELINE_TRUSTED_PROXIES: proxies });
  const from = (address) => post(BOX, "", { "x-forwarded-for": address, origin: SITE });

  test(`gives a second address ${status}`, async () => {
    const first = await from("192.0.2.1");
    expect([first.status, first.headers.get("access-control-allow-origin")]).toEqual([200, null]);
    expect((await from("192.0.2.1")).status).toBe(429);
    expect((await from("192.0.2.2")).status).toBe(status);
  });
});

describe("X-Forwarded-For with ports", () => {
  const { post } = useService({
    SHADELINE_RATE_LIMIT: "1",
    SHADELINE_TRUSTED_PROXIES: "127.0.0.1,10.0.0.0/8,fd00::/8",
  });

  test.each([
    ["192.0.2.1:1000", "192.0.2.1:1001"],
    ["192.0.2.2", "192.0.2.2:1000"],
    ["::ffff:192.0.2.3:1000", "[::ffff:192.0.2.3]:1001"],
    ["[2001:db8:1::1]:1000", "[2001:db8:1::1]:1001"],
    ["[2001:db8:2::1]", "2001:db8:2::1"],
    ["2001:db8:3::1:50000", "2001:db8:3::1:50001"],
    ["192.0.2.4:1000, 10.0.0.1:80", "192.0.2.4:1001,[fd00::1]:443, 10.0.0.2:81"],
    ["198.51.100.1, 192.0.2.5:1000, 10.0.0.1:80", "198.51.100.2, 192.0.2.5:1001, 10.0.0.1:80"],
  ])("%s is a new caller, and the same as %s", async (...hops) => {
    const statuses = [];
    for (const each of hops) statuses.push((await post(BOX, "", { "x-forwarded-for": each })).status);
    expect(statuses).toEqual([200, 429]);
  });
});
