import { execFileSync } from "node:child_process";
import { renameSync, symlinkSync } from "node:fs";
import { realpath } from "node:fs/promises";
import { join } from "node:path";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, it, vi } from "vitest";
import { readSettings } from "../../server/settings/index.js";
import { DiskStore } from "../../server/sources/disk.js";
import { expectProblem, facts, form, picture, stl, useService } from "../http/service.js";
import { gltf, hue, mtl, obj, png, TRIANGLE, thumbnail, useRoot } from "./places.js";

vi.mock("node:fs/promises", { spy: true });

const { parent, root, put } = useRoot();
const { call, post, inspect } = useService({
  SHADELINE_FILES_ROOT: root,
  SHADELINE_MAX_UPLOAD_BYTES: "100000",
  SHADELINE_WORKERS: "2",
});
const get = (src, options) => call(thumbnail(src, options));
const [RED, BLUE] = await Promise.all([png("red"), png("blue")]);
const READING = { isSideFile: false, reserve() {}, signal: new AbortController().signal };

put({ "a.stl": stl(), "../out/secret.stl": stl(2), "../out/secret.png": RED, "../root-two/a.stl": stl(2) });
symlinkSync(join(parent, "out"), join(root, "door"));
symlinkSync("../out/secret.stl", join(root, "link.stl"));
symlinkSync("../out/absent.stl", join(root, "dangling.stl"));
symlinkSync("../root-two", join(root, "sibling"));
symlinkSync("a.stl", join(root, "alias.stl"));

describe("the root", () => {
  it.each(["a.stl", "./x/../a.stl", "alias.stl"])("gives for %s what an upload gives", async (src) => {
    expect(await picture(get(src))).toEqual(await picture(post(stl(), "width=16")));
  });

  it.each([
    "../out/secret.stl",
    "../out/absent.stl",
    "..\\out\\secret.stl",
    "x/../../out/secret.stl",
    "a.stl\0.png",
    join(parent, "out/secret.stl"),
    "link.stl",
    "dangling.stl",
    "door/secret.stl",
    "door/absent.stl",
    "sibling/a.stl",
  ])("refuses %j", (src) => expectProblem(get(src), 403, "forbidden_source", "SHADELINE_FILES_ROOT"));

  it("finds no file in a pipe, a folder, an escape or a long name, and does not say where it is", async () => {
    execFileSync("mkfifo", [join(root, "pipe.stl")]);
    for (const src of ["pipe.stl", ".", "a.stl/b", "%2e%2e/out/secret.stl", "x".repeat(5000), "absent.stl"]) {
      const response = await get(src);
      expect([src, response.status]).toEqual([src, 404]);
      expect(await response.text()).not.toContain(parent);
    }
  });

  it("reads nothing outside, whatever the path", () => {
    const steps = ["..", ".", "", "out", "door", "secret.stl", "link.stl", "a.stl", "%2e%2e", "sibling", parent];
    const paths = fc.tuple(fc.array(fc.constantFrom(...steps), { maxLength: 5 }), fc.constantFrom("/", "\\"));
    const store = new DiskStore(root);
    const read = async (path) => store.read(store.locate(path), READING);
    const holds = fc.asyncProperty(paths, async ([path, slash]) => {
      const content = await read(path.join(slash)).catch((error) => void expect(error.code).toBe("forbidden_source"));
      if (content?.bytes) expect(content.bytes).toEqual(stl());
    });
    return fc.assert(holds, { seed: 1, numRuns: 500 });
  });

  it("notices a folder that becomes a link after it was checked", async () => {
    put({ "swapped/secret.stl": stl() });
    const actual = await vi.importActual("node:fs/promises");
    vi.mocked(realpath)
      .mockImplementationOnce(actual.realpath)
      .mockImplementationOnce(async (path) => {
        const real = await actual.realpath(path);
        renameSync(join(root, "swapped"), join(root, "aside"));
        symlinkSync("../out", join(root, "swapped"));
        return real;
      });
    await expect(new DiskStore(root).read("swapped/secret.stl", READING)).rejects.toThrow("not under");
  });

  it("is checked at start-up", () => {
    for (const path of ["absent", "a.stl"]) {
      expect(() => readSettings({ SHADELINE_FILES_ROOT: join(root, path) })).toThrow("SHADELINE_FILES_ROOT");
    }
  });
});

describe("side files on disk", () => {
  let folders = 0;
  it.each([
    ["wood.png", "wood.png"],
    ["Maps\\WOOD.PNG", "maps/wood.png"],
    ["old%20oak.png", "old oak.png"],
    ["C:\\Users\\me\\wood.png", "wood.png"],
    ["C:\\Users\\me\\skins\\wood.png", "skins/wood.png"],
    ["wood.tga", "Textures/wood.png"],
    ["-s 1 1 1 ../Shared/wood.png", "../shared/wood.png"],
  ])("finds %s as %s", async (reference, name) => {
    const home = `case${folders++}/model`;
    put({ [`${home}/m.obj`]: obj("M.MTL"), [`${home}/m.mtl`]: mtl(reference), [`${home}/${name}`]: RED });
    expect(await hue(get(`${home}/m.obj`, "strict=1"))).toBe("red");
  });

  it("starts from the library's folder, and takes the library named as the model for a missing one", async () => {
    put({ "lib/m.obj": obj("sub/m.mtl"), "lib/sub/m.mtl": mtl("t.png"), "lib/sub/t.png": RED, "lib/t.png": BLUE });
    put({ "lib/renamed.obj": obj("gone.mtl"), "lib/renamed.mtl": mtl("t.png") });
    expect([await hue(get("lib/m.obj")), await hue(get("lib/renamed.obj"))]).toEqual(["red", "blue"]);
  });

  it("takes no texture from another model's folder", async () => {
    put({ "own/m.obj": obj("m.mtl"), "own/m.mtl": mtl("t.png"), "own/other/t.png": RED });
    await expectProblem(get("own/m.obj", "strict=1"), 422, "missing_file", "t.png");
  });

  it("loads a glTF's buffer and a PLY's texture", async () => {
    const head = "ply\nformat ascii 1.0\ncomment TextureFile t.png\nelement vertex 4\n";
    const columns = [..."xyzst"].map((name) => `property float ${name}\n`).join("");
    const rest = "element face 1\nproperty list uchar int vertex_indices\nend_header\n";
    const rows = "0 0 0 0 0\n1 0 0 0 0\n1 1 0 0 0\n0 1 0 0 0\n4 0 1 2 3\n";
    put({
      "g/m.gltf": gltf("a%20b.bin"),
      "g/a b.bin": TRIANGLE,
      "g/m.ply": head + columns + rest + rows,
      "g/t.png": RED,
    });
    await picture(get("g/m.gltf"));
    expect(await hue(get("g/m.ply"))).toBe("red");
  });

  it.each(["../out/secret.png", "door/secret.png", "DOOR/Secret.png", join(parent, "out/secret.png")])(
    "treats %s as missing",
    async (reference) => {
      put({ "m.obj": obj("m.mtl"), "m.mtl": mtl(reference), "m.gltf": gltf(reference), "bare.obj": obj("") });
      for (const response of [await get("m.obj"), await get("bare.obj", `material.texture=${reference}`)]) {
        expect(response.headers.get("shadeline-warnings")).toContain("is missing");
        expect(await hue(response)).toBe("plain");
      }
      await expectProblem(get("m.gltf"), 422, "missing_file", reference);
      await expectProblem(get("a.stl", `environment.file=${reference}`), 422, "missing_file", reference);
    },
  );

  it("finds the files that options name beside the model", async () => {
    const hdr = Buffer.from(`#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n${"\0\xc0\0\x81".repeat(2)}`, "latin1");
    put({ "opt/m.obj": obj(""), "opt/t.png": BLUE, "opt/sky.hdr": hdr });
    expect(await hue(get("opt/m.obj", "material.texture=t.png"))).toBe("blue");
    expect(await hue(get("opt/m.obj", "environment.file=sky.hdr"))).toBe("green");
  });

  it("lets file pick from a zip and from nowhere else, and refuses objects", async () => {
    put({ "two.zip": zipSync({ "one.stl": stl(), "three.stl": stl(3) }) });
    expect(await picture(get("two.zip", "file=three.stl"))).toEqual(await picture(post(stl(3), "width=16")));
    await expectProblem(get("a.stl", "file=../out/secret.stl"), 422, "missing_file", "secret.stl");
    await expectProblem(get("a.stl", "objects=[]"), 400, "invalid_request", "objects");
  });

  it("limits their bytes together, and their number", async () => {
    const libraries = Array.from({ length: 1000 }, (_, i) => `mtllib ${i}.mtl\n`).join("");
    put({ "big/m.gltf": gltf("m.bin").padEnd(60_000), "big/m.bin": Buffer.alloc(60_000) });
    put({ "big/m.obj": libraries + obj("m.mtl") });
    await expectProblem(get("big/m.gltf"), 413, "limit_exceeded", "SHADELINE_MAX_UPLOAD_BYTES");
    await expectProblem(get("big/m.obj"), 413, "limit_exceeded", "1000");
  });
});

describe("a model's url", () => {
  const model = (url) => ({ geometry: { type: "model", url } });
  put({ "url/m.obj": obj("m.mtl"), "url/m.mtl": mtl("t.png"), "url/t.png": RED });

  it("is drawn with its side files, also when several workers share the picture", async () => {
    const objects = [model("url/m.obj")];
    expect(await hue(post({ width: 16, objects }))).toBe("red");
    const large = { width: 256, samples: 64, engine: "raytrace", lights: [{ type: "ambient" }], objects };
    const close = { ...large, camera: { position: [0.5, 0.5, 0.5], target: [0.5, 0.5, 0] } };
    expect(await hue(post(close))).toBe("red");
  });

  it("is kept apart from an upload of the same name", async () => {
    const objects = [model("a.stl"), model("./a.stl"), { geometry: { type: "model", file: "a.stl" } }];
    const body = form(["scene", JSON.stringify({ objects })], ["file", stl(5), "a.stl"]);
    expect((await facts(inspect(body))).triangles).toBe(7);
  });

  it("is under the same rules", async () => {
    await expectProblem(post({ objects: [model("link.stl")] }), 403, "forbidden_source", "SHADELINE_FILES_ROOT");
    await expectProblem(inspect({ objects: [model("absent.stl")] }), 404, "not_found", "absent.stl");
  });
});
