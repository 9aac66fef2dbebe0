import { createHmac } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { zipSync } from "fflate";
import { afterAll, describe, expect, it } from "vitest";
import { createClient, ShadelineError } from "../../client-sdk/src/index.js";
import { layOver, toQuery } from "../../client-sdk/src/options.js";
import { applyQuery } from "../../server/request/query.js";
import { BOX, ENDLESS, form, picture, stl, useService } from "../http/service.js";
import { useProxy } from "./proxy.js";

const ODD_NAMES = ["plain.stl", `it's a "part" (1).stl`, "歯車 é😀.stl", "a+b&sig=c#d?e%20*~.stl"];
const root = mkdtempSync(join(tmpdir(), "shadeline-client-"));
for (const name of ODD_NAMES) writeFileSync(join(root, name), stl());
afterAll(() => rmSync(root, { recursive: true }));

const signingKey = "clé secrète";
const service = useService({
  SHADELINE_API_KEYS: "key",
  SHADELINE_FILES_ROOT: root,
  SHADELINE_SIGNING_KEY: signingKey,
});
const proxy = useProxy(service);
const client = (settings = {}) => createClient(`${proxy.url}/`, { apiKey: "key", signingKey, ...settings });
const direct = (body, query = "") => picture(service.post(body, query, { authorization: "Bearer key" }));
const drawn = async (...call) => Buffer.from((await client().render(...call)).bytes);

const OBJ = "mtllib red.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
const MTL = "newmtl red\nKd 1 0 0\n";
const utf8 = (text) => new TextEncoder().encode(text);

describe("inputs", () => {
  it("gives the picture with its type, warnings and timing", async () => {
    const result = await client().render(utf8(OBJ.replace("red.mtl", "röd.mtl")), { width: 16, format: "webp" });
    expect(result).toMatchObject({ contentType: "image/webp", warnings: [expect.stringContaining("röd.mtl")] });
    expect(Object.keys(result.timing)).toEqual(["parse", "prepare", "render", "encode"]);
    expect(result.timing.render).toBeGreaterThan(0);
  });

  it.each([
    ["a Buffer", () => stl()],
    ["a view into more bytes", () => new Uint8Array([9, ...stl(), 9]).subarray(1, -1)],
    ["an ArrayBuffer", () => new Uint8Array(stl()).buffer],
    ["a Blob", () => new Blob([stl()])],
    ["a File", () => new File([stl()], "a.stl")],
    ...ODD_NAMES.map((name) => [`the file ${name}`, () => [new File([stl()], name)]]),
  ])("takes %s", async (_, input) => {
    expect(await drawn(input(), { width: 16 })).toEqual(await direct(stl(), "width=16"));
  });

  it("takes a model with side files, listed or by name", async () => {
    const expected = await direct(form(["file", OBJ, "a.obj"], ["file", MTL, "red.mtl"]), "width=16&strict=1");
    expect(await drawn([new File([OBJ], "a.obj"), new File([MTL], "red.mtl")], { width: 16 })).toEqual(expected);
    const files = { "a.obj": utf8(OBJ), "red.mtl": new Blob([MTL]) };
    expect(await drawn({ scene: { width: 16 }, files })).toEqual(expected);
  });

  it("takes a parsed glTF for a model", async () => {
    const data = Buffer.from(new Float32Array([0, 0, 0, 1, 0, 0, 0, 1, 0]).buffer).toString("base64");
    const gltf = {
      asset: { version: "2.0" },
      scenes: [{ nodes: [0] }],
      nodes: [{ mesh: 0 }],
      meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
      accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: "VEC3" }],
      bufferViews: [{ buffer: 0, byteLength: 36 }],
      buffers: [{ byteLength: 36, uri: `data:application/octet-stream;base64,${data}` }],
    };
    // The empty camera sends the options in a form.
    for (const options of [{ width: 16 }, { width: 16, camera: {} }]) {
      expect(await drawn(gltf, options)).toEqual(await direct(gltf, "width=16"));
    }
  });

  it.each(ODD_NAMES)("finds the file %s by its name in a scene", async (file) => {
    const scene = { objects: [{ geometry: { type: "model", file } }] };
    const files = { [file]: stl(3), "other.stl": stl() };
    expect(await client().inspect({ scene, files })).toMatchObject({ format: "scene", triangles: 3 });
  });

  it("takes typed arrays, and leaves the caller's scene as it was", async () => {
    const mesh = (positions, indices) => ({ width: 16, objects: [{ geometry: { type: "mesh", positions, indices } }] });
    const positions = [0, 0, 0, 1, 0, 0, 0, 1.5, 0];
    const typed = () => mesh(new Float32Array(positions), new Uint16Array([0, 1, 2]));
    const scene = typed();
    expect(await drawn(scene, { width: 8, height: undefined })).toEqual(
      await direct(mesh(positions, [0, 1, 2]), "width=8"),
    );
    expect(scene).toEqual(typed());
  });

  const loop = {};
  loop.camera = loop;
  const meshOf = (positions) => ({ objects: [{ geometry: { type: "mesh", positions } }] });
  it.each([
    [meshOf(new Float32Array([0, Number.NaN])), {}, "objects[0].geometry.positions[1]", "not NaN"],
    [meshOf(new BigInt64Array(3)), {}, "objects[0].geometry.positions[0]", "not BigInt"],
    [stl(), { camera: { fov: 1 / 0 } }, "camera.fov", "not Infinity"],
    [loop, {}, "camera.camera.camera.camera", "holds itself"],
    ["part.stl", {}, "input", "Read the file"],
    [Promise.resolve(), {}, "input", "not Promise"],
    [[new Blob([])], {}, "files[0]", "Expected a File"],
    [{ files: { "a.obj": OBJ } }, {}, 'files["a.obj"]', "not String"],
    [{ files: [], width: 16 }, {}, "width", "Put this in the scene"],
  ])("refuses bad input %# before sending", async (input, options, path, words) => {
    await expect(client().render(input, options)).rejects.toMatchObject({
      code: "invalid_request",
      errors: [{ path, message: expect.stringContaining(words) }],
    });
    expect(proxy.seen).toEqual([]);
  });

  it("throws the server's problem", async () => {
    const error = await client()
      .render(BOX, { camera: { azimut: 1 } })
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ShadelineError);
    expect(error).toMatchObject({ status: 400, code: "invalid_request", errors: [{ path: "camera.azimut" }] });
    expect(error.message).toContain('Did you mean "azimuth"?');
    await expect(client({ apiKey: undefined }).inspect(BOX)).rejects.toMatchObject({ status: 401, errors: [] });
  });

  it.each(["localhost:3000", "", undefined, "http://user:secret@localhost"])("refuses the base URL %j", (url) => {
    expect(() => createClient(url)).toThrow(/^baseUrl: /);
  });
});

describe("options", () => {
  const scene = { ...BOX, environment: "soft", camera: { fov: 60, azimuth: 0 } };
  const lights = Array.from({ length: 60 }, (_, i) => ({
    type: "point",
    position: [Math.sin(i + 1), Math.cos(i + 1), Math.PI],
    color: [1 / 3, 1 / 7, 1 / 9],
    attenuation: [Math.E, 1 / 3, 1 / 7],
    intensity: 1 / 7,
  }));

  describe.each([
    ["short", {}],
    ["too long for a URL", { lights }],
  ])("that are %s", (_, more) => {
    const options = { camera: { azimuth: 50 }, environment: { rotation: 90 }, ...more };
    const text = JSON.stringify(scene);

    it.each([
      ["an object", scene],
      ["bytes", utf8(text)],
      ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
      ["part of a form", { scene, files: [] }],
    ])("merge with a scene given as %s", async (_, input) => {
      const merged = { camera: { fov: 60, azimuth: 50 }, environment: { preset: "soft", rotation: 90 } };
      expect(await drawn(input, options)).toEqual(await direct({ ...BOX, ...more, ...merged }));
    });

    it.each([
      ["an STL", stl()],
      ["an OBJ", utf8(OBJ)],
      ["a GLB", readFileSync("examples/flask.glb")],
      ["a zip", zipSync({ "a.obj": utf8(OBJ), "red.mtl": utf8(MTL) })],
    ])("apply to %s", async (_, model) => {
      const query = new URLSearchParams(Object.entries(options).map(([key, value]) => [key, JSON.stringify(value)]));
      const rest = more.lights ? form(["scene", JSON.stringify(options)], ["file", model, "a"]) : model;
      expect(await drawn(model, { ...options, width: 16 })).toEqual(
        await direct(rest, `width=16&${more.lights ? "" : query}`),
      );
      expect(proxy.seen[0].path.length).toBeLessThan(2100);
    });
  });

  it("mean the same in the query as laid over the scene", () => {
    const some = (keys) => fc.record(keys, { requiredKeys: [] }).filter((record) => Object.keys(record).length > 0);
    const number = fc.double({ noNaN: true, noDefaultInfinity: true });
    const options = some({
      background: fc.oneof(fc.constantFrom("#fff", "rgb(1 2 3 / 50%)"), fc.tuple(number, number, number)),
      overlay: fc.subarray(["edges", "normals"]),
      strict: fc.boolean(),
      file: fc.string({ unit: "grapheme" }),
      camera: some({ fov: number, position: fc.tuple(number, number, number) }),
      environment: fc.oneof(fc.constant("soft"), some({ rotation: number, intensity: number })),
      turntable: fc.oneof(fc.constant(true), some({ frames: fc.nat(), seconds: number })),
    }).map((value) => JSON.parse(JSON.stringify(value)));
    const property = fc.property(options, options, (below, above) => {
      const byQuery = structuredClone(below);
      applyQuery(byQuery, Object.fromEntries(new URLSearchParams(toQuery(above))));
      expect(layOver(below, above)).toEqual(byQuery);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("jobs", () => {
  it("gives what render gives", async () => {
    const { jobs } = client();
    const { id } = await jobs.submit(utf8(OBJ), { width: 16 });
    const { timing, ...expected } = await client().render(utf8(OBJ), { width: 16 });
    expect(await jobs.wait(id)).toMatchObject(expected);
    expect(await jobs.get(id)).toMatchObject({ id, state: "done", size: expected.bytes.length });
  });

  it("throws a failed job's error", async () => {
    const { id } = await client().jobs.submit(BOX, { samples: 3 });
    await expect(client().jobs.wait(id)).rejects.toMatchObject({ status: 400, errors: [{ path: "samples" }] });
  });

  it("tells a job's progress while it waits", async () => {
    const { jobs } = client();
    const { id } = await jobs.submit(BOX, { engine: "pathtrace", width: 512, samples: 1024 });
    const controller = new AbortController();
    const onProgress = (fraction) => fraction > 0 && fraction < 1 && controller.abort();
    await expect(jobs.wait(id, { onProgress, signal: controller.signal })).rejects.toMatchObject({ code: "aborted" });
    await jobs.cancel(id);
  });

  it("outlives a wait that times out, until it is cancelled", async () => {
    const { jobs } = client();
    const { id } = await jobs.submit(ENDLESS);
    await expect(jobs.wait(id, { timeoutMs: 150 })).rejects.toMatchObject({ code: "timeout" });
    expect(["queued", "running"]).toContain((await jobs.get(id)).state);
    await jobs.cancel(id);
    await expect(jobs.wait(id)).rejects.toMatchObject({ status: 404, code: "not_found" });
    await expect(jobs.cancel(id)).rejects.toMatchObject({ status: 404 });
  });

  it("makes one job, and cancels it, when answers are lost", async () => {
    const { jobs } = client();
    const submit = () => jobs.submit([new File([stl()], "a.stl")], { width: 16 });
    proxy.script = ["lose"];
    const { id } = await submit();
    expect(JSON.parse(proxy.seen[0].lost).id).toBe(id);
    expect((await submit()).id).not.toBe(id);
    proxy.script = ["lose"];
    await jobs.cancel(id);
    await expect(jobs.get(id)).rejects.toMatchObject({ status: 404 });
  });

  it.each(["..", "", undefined, { id: "a" }])("refuses the id %j", async (id) => {
    await expect(client().jobs.get(id)).rejects.toMatchObject({ errors: [{ path: "id" }] });
  });
});

describe("thumbnailUrl", () => {
  it("gives the signature in the manual", async () => {
    const signer = createClient("http://localhost", { signingKey: "correct horse" });
    for (const expires of [4102444800, new Date("2100-01-01")]) {
      const url = await signer.thumbnailUrl("parts/gear.stl", { width: 256 }, { expires });
      expect(url.split("&sig=")[1]).toBe("XQpQKaBKQiBtEUrUtswKEwyh6EudkteenZQ6KnTH-KI");
    }
  });

  it.each(ODD_NAMES)("is accepted for %s", async (src) => {
    const url = await client().thumbnailUrl(src, { width: 16, background: "#f00", camera: { position: [0, 1, 4] } });
    expect(await picture(fetch(url))).toEqual(await direct(stl(), "width=16&background=red&camera.position=[0,1,4]"));
  });

  it("signs what a URL parser leaves as it is", async () => {
    const text = fc.oneof(fc.string({ minLength: 1 }), fc.string({ unit: "binary", minLength: 1 }));
    const property = fc.asyncProperty(text, async (src) => {
      const { search, searchParams } = new URL(await client().thumbnailUrl(src));
      const signed = `/thumbnail${search.split("&sig=")[0]}`;
      const sig = createHmac("sha256", signingKey).update(signed).digest("base64url");
      expect(Object.fromEntries(searchParams)).toEqual({ src, sig });
    });
    await fc.assert(property, { seed: 1 });
  });

  it("expires only when signed, and in seconds", async () => {
    const unsigned = createClient("http://localhost");
    expect(await unsigned.thumbnailUrl("a.stl")).toBe("http://localhost/thumbnail?src=a.stl");
    await expect(unsigned.thumbnailUrl("a.stl", {}, { expires: 1 })).rejects.toThrow("signingKey");
    await expect(client().thumbnailUrl("a.stl", {}, { expires: Date.now() })).rejects.toThrow("milliseconds");
    expect((await fetch(await client().thumbnailUrl("plain.stl", {}, { expires: 1 }))).status).toBe(403);
  });
});
