import { createHmac } from "node:crypto";
import { describe, expect, it } from "vitest";
import { useRoot } from "../../sources/places.js";
import { expectProblem, picture, stl, useService } from "../service.js";

const { root, put } = useRoot();
put({ "parts/gear.stl": stl() });
const KEY = "correct horse";
const PLAIN = "/thumbnail?src=parts/gear.stl&width=16";
const sign = (target, key = KEY) => `${target}&sig=${createHmac("sha256", key).update(target).digest("base64url")}`;
/** From `openssl dgst -sha256 -hmac`. It is the example in the docs, and must work in every release. */
const PINNED =
  "/thumbnail?src=parts%2Fgear.stl&width=256&expires=4102444800&sig=XQpQKaBKQiBtEUrUtswKEwyh6EudkteenZQ6KnTH-KI";

describe("with a signing key", () => {
  const { call } = useService({ SHADELINE_FILES_ROOT: root, SHADELINE_SIGNING_KEY: KEY, SHADELINE_API_KEYS: "k" });

  it("takes a signed URL without a bearer key, for GET and HEAD", async () => {
    const bytes = await picture(call(PINNED));
    const { status, headers } = await call(PINNED, { method: "HEAD" });
    expect([status, headers.get("content-length")]).toEqual([200, String(bytes.length)]);
    expect(headers.get("cache-control")).toBe("public, max-age=3600");
  });

  it.each([
    [PLAIN, "SHADELINE_SIGNING_KEY"],
    [sign(PLAIN, "another"), "does not match"],
    [`${PLAIN}&sig=`, "does not match"],
    [`${PINNED}=`, "does not match"],
    [PINNED.replace("256", "257"), "does not match"],
    [PINNED.replace("%2F", "/"), "does not match"],
    [PINNED.replace("&expires=4102444800", ""), "does not match"],
    [`${PINNED}&height=9`, "last"],
    [sign(`${PLAIN}&expires=1000000000`), "expired at 2001-09-09"],
  ])("refuses %s, even with a bearer key or an ETag", (target, words) => {
    const headers = { authorization: "Bearer k", "if-none-match": "*" };
    return expectProblem(call(target, { headers }), 403, "bad_signature", words);
  });

  it("lets no cache keep a picture past expires", async () => {
    const { headers } = await call(sign(`${PLAIN}&expires=${Math.floor(Date.now() / 1000) + 100}`));
    expect(headers.get("cache-control")).toMatch(/^public, max-age=(\d\d|100)$/);
  });

  it.each(["soon", "", Date.now()])("refuses expires=%s", (expires) =>
    expectProblem(call(sign(`${PLAIN}&expires=${expires}`)), 400, "invalid_request", "seconds"),
  );
});

describe("with bearer keys alone", () => {
  const { call } = useService({
    SHADELINE_FILES_ROOT: root,
    SHADELINE_API_KEYS: "k",
    SHADELINE_THUMBNAIL_MAX_AGE: "5",
  });
  const headers = { authorization: "Bearer k" };

  it("asks for a key, and keeps the picture out of shared caches", async () => {
    expect((await call(PLAIN, { headers })).headers.get("cache-control")).toBe("private, max-age=5");
    await expectProblem(call(PLAIN), 401, "unauthorized", "key");
  });

  it.each([
    [sign(PLAIN), "SHADELINE_SIGNING_KEY"],
    [`${PLAIN}&expires=4102444800`, "SHADELINE_SIGNING_KEY"],
    [`${PLAIN}&src=b.stl`, "once"],
    ["/thumbnail", "src"],
    ["/thumbnail?src=absent.stl&widht=9", "width"],
  ])("refuses %s", (target, words) => expectProblem(call(target, { headers }), 400, "invalid_request", words));
});
