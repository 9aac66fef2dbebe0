import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { pino } from "pino";
import { afterEach, describe, expect, it } from "vitest";
import { expectProblem, facts, picture, stl, useService } from "../http/service.js";
import { gltf, hue, mtl, obj, png, redirect, thumbnail, useOrigin } from "./places.js";

const [origin, partner, stranger] = [await useOrigin(), await useOrigin(), await useOrigin()];
const { files, url } = origin;
const logged = [];
const { call, post, inspect, metric } = useService(
  {
    SHADELINE_ALLOWED_ORIGINS: `${url},${partner.url}`,
    SHADELINE_MAX_UPLOAD_BYTES: "100000",
    SHADELINE_FETCH_TIMEOUT_MS: "1500",
  },
  pino({}, { write: (line) => logged.push(line) }),
);
const get = (path, options) => call(thumbnail(url + path, options));
const answer = (status, headers, body) => (_, response) => response.writeHead(status, headers).end(body);
files["/a.stl"] = partner.files["/a.stl"] = stranger.files["/a.stl"] = stl();

afterEach(async () => {
  expect(stranger.seen).toEqual([]);
  await expect.poll(() => metric("shadeline_in_flight_bytes")).toBe(0);
});

it("downloads a model, however it is sent", async () => {
  files["/chunked.stl"] = answer(200, { "transfer-encoding": "chunked" }, stl());
  files["/packed.stl"] = answer(200, { "content-encoding": "gzip" }, gzipSync(stl()));
  files["/moved.stl"] = redirect(`${partner.url}/a.stl`);
  const uploaded = await picture(post(stl(), "width=16"));
  for (const name of ["a", "chunked", "packed", "moved"]) expect(await picture(get(`/${name}.stl`))).toEqual(uploaded);
});

it.each([
  ["UTF-8", stl()],
  ["aws-chunked", stl()],
  ["identity, identity", stl()],
  ["GZIP,aws-chunked", gzipSync(stl())],
  ["deflate, br", brotliCompressSync(deflateSync(stl()))],
  [["br", "gzip"], gzipSync(brotliCompressSync(stl()))],
])("reads a body whose Content-Encoding is %j", async (encoding, body) => {
  files["/encoded.stl"] = answer(200, { "content-encoding": encoding }, body);
  expect(await picture(get("/encoded.stl"))).toEqual(await picture(get("/a.stl")));
});

it("follows a Location in raw UTF-8", async () => {
  files["/齿轮 à.stl"] = stl();
  files["/raw"] = redirect(Buffer.from("/齿轮 à.stl").toString("latin1"));
  expect(await picture(get("/raw"))).toEqual(await picture(get("/a.stl")));
});

it.each(["destroy", "resetAndDestroy"])("retries when every kept-alive connection meets %s", async (drop) => {
  const [used, waiting] = [new Set(), []];
  files["/together.stl"] = ({ socket }, response) => {
    used.add(socket);
    if (waiting.push(response) === 3) for (const each of waiting) each.end(stl());
  };
  await Promise.all([1, 2, 3].map((id) => picture(get(`/together.stl?${id}`))));
  const path = `/${drop}.stl`;
  const isIdle = (socket) => used.has(socket) || socket.bytesWritten > 0;
  files[path] = ({ socket }, response) => (isIdle(socket) ? socket[drop]() : response.end(stl()));
  await picture(get(path));
  expect(origin.count(path)).toBe(2);
});

it("downloads side files from beside it, without the model's query", async () => {
  Object.assign(files, { "/c/m.obj": obj("m.mtl"), "/c/m.mtl": mtl("C:\\art\\oak #1.png") });
  files["/c/oak #1.png"] = await png("red");
  expect(await hue(get("/c/m.obj?token=1", "strict=1"))).toBe("red");
  expect(origin.seen.filter((path) => path.includes("token"))).toEqual(["/c/m.obj?token=1"]);
});

it("tells apart two urls that differ only in their query", async () => {
  files["/download"] = (request, response) => response.end(stl(Number(request.url.at(-1))));
  const objects = [2, 3].map((id) => ({ geometry: { type: "model", url: `${url}/download?id=${id}` } }));
  expect((await facts(inspect({ objects }))).triangles).toBe(5);
});

it.each([
  [`${stranger.url}/a.stl`, "SHADELINE_ALLOWED_ORIGINS"],
  [`${url.replace("http", "https")}/a.stl`, "SHADELINE_ALLOWED_ORIGINS"],
  [`${url}@${new URL(stranger.url).host}/a.stl`, "password"],
  [`${url.replace("//", "//me:pw@")}/a.stl`, "password"],
  ["file:///a.stl", "SHADELINE_ALLOWED_ORIGINS"],
])("refuses %s, asked for or redirected to", async (src, words) => {
  files["/hop"] = redirect("/away");
  files["/away"] = redirect(src);
  await expectProblem(call(thumbnail(src)), 403, "forbidden_source", words);
  await expectProblem(get("/hop"), 403, "forbidden_source", words);
});

it("treats a side file that is elsewhere or withheld as missing, but not one that fails", async () => {
  Object.assign(files, { "/s/away": redirect(`${stranger.url}/a.stl`), "/s/403": answer(403), "/s/500": answer(500) });
  for (const uri of [`${stranger.url}/a.stl`, `//${new URL(stranger.url).host}/a.stl`, "away", "403"]) {
    files["/s/m.gltf"] = gltf(uri);
    await expectProblem(get("/s/m.gltf"), 422, "missing_file", uri);
  }
  files["/s/m.gltf"] = gltf("500");
  await expectProblem(get("/s/m.gltf"), 502, "source_failed", "500");
});

const trickle = (_, response) => {
  const timer = setInterval(() => response.write("v"), 50);
  response.on("close", () => clearInterval(timer));
};
const cutOff = (_, response) => response.writeHead(200, { "content-length": 999 }).write("v", () => response.destroy());
const onlyHeaders = (_, response) => response.writeHead(200, { "content-length": 1e12 }).flushHeaders();
const encoded = (encoding, body) => answer(200, { "content-encoding": encoding }, body);
/** 200 kB of gzip that holds nothing. */
const HOLLOW = Buffer.concat(Array(10_000).fill(gzipSync("")));

it.each([
  ["an origin that always hangs up", ({ socket }) => socket.destroy(), 502, "source_failed", "UND_ERR_SOCKET"],
  ["zstd", encoded("zstd", "x"), 502, "source_failed", "Content-Encoding zstd"],
  ["five encodings", encoded("gzip,".repeat(5), "x"), 502, "source_failed", "over 4 layers"],
  ["a broken outer layer", encoded("gzip, gzip", "plain"), 502, "source_failed", "download failed"],
  [
    "a bomb in two layers",
    encoded("gzip, gzip", gzipSync(gzipSync(Buffer.alloc(1e7)))),
    413,
    "limit_exceeded",
    "100000",
  ],
  ["a bomb between layers", encoded("gzip, gzip", gzipSync(HOLLOW)), 413, "limit_exceeded", "100000"],
  ["an absent file", undefined, 404, "not_found", "bad.stl"],
  ["a refusal", answer(403), 502, "source_failed", "403"],
  ["an unasked 304", answer(304), 502, "source_failed", "304"],
  ["a loop", redirect("/bad.stl?token=hush"), 502, "source_failed", "redirects more than 5"],
  ["a cut-off body", cutOff, 502, "source_failed", "download failed"],
  ["broken gzip", answer(200, { "content-encoding": "gzip" }, "plain"), 502, "source_failed", "download failed"],
  ["a trickle", trickle, 502, "source_failed", "SHADELINE_FETCH_TIMEOUT_MS"],
  ["silence", () => {}, 502, "source_failed", "SHADELINE_FETCH_TIMEOUT_MS"],
  ["a large length", onlyHeaders, 413, "limit_exceeded", "SHADELINE_MAX_UPLOAD_BYTES"],
  ["a large body", answer(200, { "transfer-encoding": "chunked" }, stl(3000)), 413, "limit_exceeded", "100000"],
  ["a bomb", answer(200, { "content-encoding": "gzip" }, gzipSync(Buffer.alloc(1e7))), 413, "limit_exceeded", "100000"],
  ["a page", "<!doctype html><html>", 415, "unknown_format", "HTML"],
])("reports %s, and not the URL's token", async (_, file, status, code, words) => {
  files["/bad.stl"] = file;
  const response = await get("/bad.stl?token=hush");
  expect((await response.clone().text()) + logged.join()).not.toContain("hush");
  await expectProblem(response, status, code, words);
});

describe("with neither setting", () => {
  const closed = useService();
  it.each([
    ["a.stl", "SHADELINE_FILES_ROOT is not set"],
    [`${stranger.url}/a.stl`, "SHADELINE_ALLOWED_ORIGINS is not set"],
  ])("refuses %s", async (src, words) => {
    await expectProblem(closed.call(thumbnail(src)), 403, "forbidden_source", words);
    const objects = [{ geometry: { type: "model", url: src } }];
    await expectProblem(closed.post({ objects }), 403, "forbidden_source", words);
  });
});
