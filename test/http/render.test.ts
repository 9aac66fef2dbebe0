import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { BOX, expectProblem, form, picture, pixels, stl, useService } from "./service.js";

const { call, post } = useService();

test.each(["/healthz", "/readyz"])("%s answers", async (path) => {
  expect((await call(path)).status).toBe(200);
});

test.each(["png", "webp", "jpeg"])("a %s comes with its type, size and timing", async (format) => {
  const response = await post(BOX, `format=${format}&width=30&height=20`);
  expect(response.headers.get("content-type")).toBe(`image/${format}`);
  expect(response.headers.get("server-timing").replace(/=\d+\.\d+/g, "")).toBe(
    "parse;dur, prepare;dur, render;dur, encode;dur",
  );
  expect(response.headers.has("shadeline-warnings")).toBe(false);
  expect(await sharp(await picture(response)).metadata()).toMatchObject({ format, width: 30, height: 20 });
});

test.each(["webp", "jpeg"])("quality changes a %s", async (format) => {
  const size = async (quality) => (await picture(post(BOX, `format=${format}&width=128&quality=${quality}`))).length;
  expect(await size(5)).toBeLessThan(await size(100));
});

test("JPEG puts white behind the background, in linear light", async () => {
  const corner = async (query) => (await pixels(post(BOX, `format=jpeg&width=64&camera.margin=0.4&${query}`)))[0];
  expect(await corner("")).toBe(255);
  expect(Math.abs((await corner("background=[0,0,0,0.5]")) - 188)).toBeLessThanOrEqual(1);
});

test("a vertex that is not finite gives a picture and a warning", async () => {
  const model = stl(2);
  model.writeFloatLE(Number.NaN, 96);
  const response = await post(model, "width=16");
  expect(JSON.parse(response.headers.get("shadeline-warnings"))).toEqual([expect.stringContaining("finite")]);
  await picture(response);
});

describe("the body decides what it is", () => {
  const types = ["application/json", "application/x-www-form-urlencoded", "multipart/form-data", "nonsense;;", ""];

  test.each(types)("under Content-Type %j", async (type) => {
    for (const body of [stl(), BOX, form(["file", stl(), "a.stl"])]) {
      const expected = await picture(post(body, "width=16"));
      expect(await picture(post(body, "width=16", { "content-type": type }))).toEqual(expected);
    }
  });

  test("a scene is read with a byte order mark, and as UTF-16", async () => {
    const expected = await picture(post(BOX));
    for (const encoding of ["utf8", "utf16le"]) {
      expect(await picture(post(Buffer.from(`\ufeff${JSON.stringify(BOX)}\r\n`, encoding)))).toEqual(expected);
    }
  });
});

const named = (file) => JSON.stringify({ objects: [{ geometry: { type: "model", file } }] });
const TWO_MODELS = form(["a", stl(1), "a.stl"], ["b", stl(3), "b.stl"]);

test.each([
  ["a chunked body", new Blob([stl(3)]).stream()],
  ["base64", { objects: [{ geometry: { type: "model", data: stl(3).toString("base64") } }] }],
  ["a file among others", form(["x", "Notes", "readme.txt"], ["x", stl(3), "part"], ["empty", "", ""])],
  ["a scene field", form(["f", stl(3), "tête 部品.stl"], ["scene", named("tête 部品.stl")])],
  ["a scene file", form(["scene", named("in/b.stl"), "s.json"], ["f", stl(1), "b.stl"], ["f", stl(3), "in/b.stl"])],
  ["the file option", TWO_MODELS, "&file=b.stl"],
])("a model sent as %s gives the picture of the raw file", async (_, body, query = "") => {
  expect(await picture(post(body, `width=16${query}`))).toEqual(await picture(post(stl(3), "width=16")));
});

describe("a bad request is refused, and the next one works", () => {
  const triangle = { type: "mesh", positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], indices: [0, 1, 3] };
  const cutForm = '--b\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\nsolid';

  test.each([
    ["a typo in a key", { ...BOX, shadng: "flat" }, 400, "invalid_request", 'Did you mean "shading"'],
    ["an index out of range", { objects: [{ geometry: triangle }] }, 400, "invalid_request", "geometry.indices[2]"],
    ["broken JSON", '{\n"width": }', 400, "invalid_request", "line 2, column 10"],
    ["a cut-off file", stl(10).subarray(0, 300), 422, "unreadable_model", "STL"],
    ["an HTML page", "<!DOCTYPE html><html><body>Sign in</body></html>", 415, "unknown_format", "HTML"],
    ["an HTML page in a form", form(["f", "<!DOCTYPE html><html></html>", "a.stl"]), 415, "unknown_format", "HTML"],
    ["no body", undefined, 422, "empty_model", "no model"],
    ["no objects", { objects: [] }, 422, "empty_model", "no model"],
    ["an empty form", form(), 422, "empty_model", "no model"],
    ["a file that was not sent", named("gone.stl"), 422, "missing_file", "gone.stl"],
    ["two files of one name", form(["a", stl(1), "a"], ["b", stl(2), "a"]), 400, "invalid_request", "Rename"],
    ["file beside objects", { ...BOX, file: "a" }, 400, "invalid_request", "one or the other"],
    ["an option as a part", form(["f", stl(), "a"], ["width", "9"]), 400, "invalid_request", "query string"],
    ["a form cut in a part", cutForm, 400, "invalid_request", "cut off"],
    ["a form cut in a header", cutForm.slice(0, 40), 400, "invalid_request", "cut off"],
    ["a form with bare line feeds", `${cutForm}\n--b--\n`.replaceAll("\r", ""), 400, "invalid_request", "CRLF"],
  ])("%s", async (_, body, status, code, words) => {
    await expectProblem(post(body), status, code, words);
    await picture(post(BOX));
  });

  test.each([
    ["/nowhere", 404, "not_found", "/nowhere"],
    ["/%zz", 400, "invalid_request", "url"],
  ])("GET %s", (path, status, code, words) => expectProblem(call(path), status, code, words));

  test.each([
    ["GET", "/render?width=9", "POST"],
    ["PUT", "/inspect/", "POST"],
    ["OPTIONS", "/render", "POST"],
    ["GET", "/jobs", "POST"],
    ["POST", "/jobs/abc", "DELETE, GET, HEAD"],
    ["DELETE", "/jobs/abc/image", "GET, HEAD"],
    ["POST", "/thumbnail", "GET, HEAD"],
    ["PROPFIND", "/", "GET, HEAD"],
  ])("%s %s allows %s", async (method, path, allow) => {
    const response = await call(path, { method });
    expect(response.headers.get("allow")).toBe(allow);
    await expectProblem(response, 405, "method_not_allowed", `takes ${allow}, not ${method}`);
  });

  test("__proto__ in the query", () => expectProblem(post(BOX, "__proto__=1"), 400, "invalid_request", "__proto__"));
});
