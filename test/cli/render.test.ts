import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { render } from "../../server/render/index.js";
import { freePort } from "../support/redis.js";
import { describeWithSamples } from "../support/samples.js";
import { FLAT, Folder, PART, SQUARE, swatch } from "./command.js";

const words = (text: string) => text.split(" ");

describe("shadeline render", () => {
  it("draws what the server would, with flags in either spelling", async () => {
    const folder = new Folder({ "part.stl": PART });
    const flags = "--width=48 --camera.azimuth -45 --upAxis -y --no-ground-shadow --ambientOcclusion false";
    const result = await folder.run(words(`render ${flags} --shadows part.stl -o new/part.png`));
    expect(result).toMatchObject({ code: 0, stderr: "" });
    const query = Object.fromEntries(
      new URLSearchParams("width=48&camera.azimuth=-45&upAxis=-y&groundShadow=0&ambientOcclusion=0&shadows=1"),
    );
    expect(folder.read("new/part.png")).toEqual((await render({ body: PART, query })).bytes);
    expect(folder.list("new")).toEqual(["part.png"]);
  });

  it("takes the format from the extension, over the defaults", async () => {
    const folder = new Folder({ "part.stl": PART });
    await folder.run(words("render part.stl -o a.JPG"), { env: { SHADELINE_DEFAULTS: '{"width":20,"format":"gif"}' } });
    expect(await sharp(folder.read("a.JPG")).metadata()).toMatchObject({ format: "jpeg", width: 20 });
  });

  it.each(["x.tmp", "x", "x.png.part"])("writes %s in the format that --format names", async (name) => {
    const folder = new Folder({ "part.stl": PART });
    expect(await folder.run(words(`render part.stl -o ${name} --format webp --width 8`))).toMatchObject({ code: 0 });
    expect((await sharp(folder.read(name)).metadata()).format).toBe("webp");
  });

  it("warns of an idle option, and still draws under --strict", async () => {
    const result = await new Folder({ "part.stl": PART }).run(words("render part.stl -o a.png --quality 50 --strict"));
    expect(result).toMatchObject({ code: 0, stderr: expect.stringMatching(/^warning: "quality" does nothing/) });
  });

  it("names the picture after the model, in the working folder", async () => {
    const folder = new Folder({ "in/part.stl": PART });
    await folder.run(words("render --turntable in/part.stl --turntable.frames 3 --width 16"), { env: { PORT: "x" } });
    expect(await sharp(folder.read("part.stl.webp")).metadata()).toMatchObject({ pages: 3 });
  });

  it("pipes, and is quiet when the reader has gone", async () => {
    const folder = new Folder();
    const { stdout } = await folder.run(words("render - --width 16"), { input: PART });
    expect(stdout).toEqual((await render({ body: PART, query: { width: "16" } })).bytes);
    const { child, ended } = folder.start(words("render - -o -"), { input: PART });
    child.stdout.destroy();
    expect(await ended).toMatchObject({ code: 0, stderr: "" });
  });

  it("finds side files beside the model, and beside a scene's models", async () => {
    const object = (key: string) => JSON.stringify({ objects: [{ geometry: { type: "model", [key]: "../m/a.obj" } }] });
    const folder = new Folder({
      "m/a.obj": `mtllib a.mtl\nusemtl skin\n${SQUARE}`,
      "m/a.mtl": "newmtl skin\nmap_Kd C:\\art\\SKIN.png\n",
      "m/textures/skin.png": await swatch("lime"),
      "s/file.json": object("file"),
      "s/url.json": object("url"),
    });
    for (const input of ["m/a.obj", "s/file.json", "s/url.json"]) {
      expect(await folder.run(["render", input, "-o", "out.png", ...FLAT])).toMatchObject({ code: 0, stderr: "" });
      expect(await folder.hue("out.png")).toBe("green");
    }
  });

  it("looks for a flag's image in the working folder, then beside the model", async () => {
    const [red, blue] = [await swatch("red"), await swatch("blue")];
    const folder = new Folder({ "m/a.obj": SQUARE, "m/both.png": blue, "both.png": red, "m/beside.png": blue });
    const hueWith = async (texture: string) => {
      await folder.run(["render", "m/a.obj", "-o", "out.png", "--material.texture", texture, ...FLAT]);
      return folder.hue("out.png");
    };
    expect([await hueWith("both.png"), await hueWith("beside.png")]).toEqual(["red", "blue"]);
  });

  it("warns on standard error, with control characters spelt out", async () => {
    const folder = new Folder({ "a\u001b[2J\u009b.obj": `mtllib gone.mtl\nusemtl x\n${SQUARE}` });
    const { code, stderr } = await folder.run(["render", "a\u001b[2J\u009b.obj", ...FLAT]);
    expect(code).toBe(0);
    expect(stderr).toMatch(/^warning: "a\\u001b\[2J\\u009b\.obj".*gone\.mtl/);
    expect(stderr.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  });

  it.each([
    ["part.stl --widht 9", /Did you mean --width/],
    ["part.stl --width wide --samples 3", /width: Expected .* samples: Expected/],
    ["part.stl -o a.bmp", /names no format.*--format/],
    ["part.stl -o a.tmp --format bmp", /format: Expected one of png/],
    ["part.stl -o part.stl --format png", /one of the files that are drawn/],
    ["part.stl --size 256", /Did you mean --width/],
    ["part.stl --size=256x256", /Did you mean --width/],
    ["part.stl -o a.png --format webp", /Leave out --format/],
    ["part.stl -o part.stl/a.png", /cannot be written: not a directory/],
    ["part.stl a.obj -o a.png", /need a folder/],
    ["gone.stl", /There is no file "gone.stl"/],
    ["-", /The input is empty/],
    ["a.obj --material.texture a.png -o a.png", /one of the files that are drawn/],
    ["part.stl", /SHADELINE_MAX_TRIANGLES/, { SHADELINE_MAX_TRIANGLES: "5" }],
    ["part.stl", /SHADELINE_MAX_UPLOAD_BYTES/, { SHADELINE_MAX_UPLOAD_BYTES: "5" }],
    ["part.stl --width 4000", /SHADELINE_DEADLINE_MS/, { SHADELINE_DEADLINE_MS: "1" }],
  ])("refuses %s in one line", async (args, message, env = {}) => {
    const folder = new Folder({ "part.stl": PART, "a.obj": SQUARE, "a.png": await swatch("red") });
    const { code, stderr } = await folder.run(words(`render ${args}`), { env });
    expect(stderr).toMatch(/^error: .*\n$/);
    expect(stderr).toMatch(message);
    expect(code).toBe(1);
    expect(folder.list()).toEqual(["a.obj", "a.png", "part.stl"]);
  });
});

describe("the other commands", () => {
  it("prints facts, the version and help", async () => {
    const folder = new Folder({ "a.obj": SQUARE });
    const print = async (args: string) => (await folder.run(words(args))).stdout.toString();
    expect(JSON.parse(await print("inspect a.obj"))).toMatchObject({ format: "obj", triangles: 2 });
    expect(await print("--version")).toBe(`${JSON.parse(readFileSync("package.json", "utf8")).version}\n`);
    expect(await print("help render")).toMatch(/--camera\.azimuth <number>\s+Framed/);
  });

  it("serves where its flags say, over the environment", async () => {
    const port = await freePort();
    const { child, ended, stdout } = new Folder().start(words(`serve --port ${port} --workers 1`), {
      env: { PORT: "bad" },
    });
    await expect.poll(stdout).toContain("listening");
    expect((await fetch(`http://127.0.0.1:${port}/readyz`)).status).toBe(200);
    child.kill();
    expect((await ended).code).toBe(0);
  });

  it("hands a worker its flags", async () => {
    const { code, stderr } = await new Folder().run(words("worker --redis-url nonsense"));
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: REDIS_URL must look like/)]);
  });
});

describeWithSamples("the bundled command", (samples) => {
  it.each(["gltf-box-draco", "gltf-box-meshopt", "gltf-anisotropy-barn-lamp-ktx-basis-u"])(
    "decodes %s",
    async (name) => {
      const model = readdirSync(join(samples, name)).find((file) => /\.(gltf|glb)$/.test(file)) as string;
      const { code, stderr } = await new Folder().run([
        "render",
        join(samples, name, model),
        "-o",
        "-",
        "--width",
        "32",
      ]);
      expect(code).toBe(0);
      expect(stderr).not.toMatch(/ktx|decod/i);
    },
  );
});
