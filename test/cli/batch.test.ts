import { existsSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import sharp from "sharp";
import { describe, expect, it } from "vitest";
import type { FoundModel } from "../../server/cli/batch/find.js";
import { markCaseCollisions } from "../../server/cli/batch/index.js";
import { FLAT, Folder, PART, SQUARE, swatch } from "./command.js";

const ARGS = ["render", "in", "-o", "in/out", ...FLAT];

describe("shadeline render into a folder", () => {
  it("keeps the tree, goes on past bad files, and lists them", async () => {
    const folder = new Folder({
      "in/a.stl": PART,
      "in/a.obj": SQUARE,
      "in/bad\n.ply": "<html></html>",
      "in/deep/B.STL": PART,
      "in/notes.txt": "",
      "in/._a.stl": "",
    });
    symlinkSync("..", folder.path("in/deep/loop"));
    symlinkSync("nowhere", folder.path("in/link.glb"));
    const { code, stderr } = await folder.run(ARGS);
    expect(stderr.split("\n")).toEqual([
      "in/out: 3 drawn, 0 up to date, 2 failed:",
      expect.stringMatching(/^ {2}in\/bad\\u000a\.ply: .*HTML/),
      expect.stringMatching(/^ {2}in\/link\.glb: There is no file/),
      "",
    ]);
    expect(code).toBe(1);
    expect(folder.list("in/out")).toEqual([".shadeline-journal", "a.obj.png", "a.stl.png", "deep", "deep/B.STL.png"]);
  });

  it("draws again only what has changed", async () => {
    const folder = new Folder({
      "in/a.obj": `mtllib a.mtl\nusemtl skin\n${SQUARE}`,
      "in/a.mtl": "newmtl skin\nmap_Kd skin.png\n",
      "in/b.obj": SQUARE,
    });
    const drawn = async (...more: string[]) =>
      Number(/(\d+) drawn, \d+ up to date, 0 failed/.exec((await folder.run([...ARGS, "-j1", ...more])).stderr)?.[1]);
    expect(await drawn()).toBe(2);
    // Only files that have stood for two seconds are known by their times, and then not read.
    utimesSync(folder.path("in/b.obj"), 1, 1);
    await new Promise((settled) => setTimeout(settled, 2100));
    expect([await drawn(), await drawn()]).toEqual([0, 0]);

    folder.write({ "in/skin.png": await swatch("red") });
    expect([await drawn(), await folder.hue("in/out/a.obj.png")]).toEqual([1, "red"]);
    folder.write({ "in/skin.png": await swatch("blue"), "in/b.obj": `${SQUARE}f 1 2 3\n` });
    expect([await drawn(), await folder.hue("in/out/a.obj.png")]).toEqual([2, "blue"]);
    rmSync(folder.path("in/out/b.obj.png"));
    expect([await drawn(), await drawn("--force"), await drawn("--samples", "1")]).toEqual([1, 2, 2]);
  });

  it("keeps apart inputs of one name", async () => {
    const folder = new Folder({ "m/x/a.obj": SQUARE, "m/y/a.obj": SQUARE });
    await folder.run(["render", "m/x/a.obj", "m/y", "m/y/a.obj", "--format", "jpg", ...FLAT]);
    expect(folder.list("thumbnails").filter((name) => name.endsWith("jpg"))).toEqual(["x/a.obj.jpg", "y/a.obj.jpg"]);
  });

  it("refuses a second model whose name differs only in case, where the disk cannot tell them apart", () => {
    const models: FoundModel[] = ["A.stl", "a.obj", "a.stl"].map((path) => ({ path, relativePath: path }));
    markCaseCollisions(models);
    expect(models.map(({ error }) => error?.message)).toEqual([undefined, undefined, expect.stringContaining("A.stl")]);
  });

  it("refuses bad options once, before it makes anything", async () => {
    const folder = new Folder({ "in/a.obj": SQUARE, "in/b.obj": SQUARE });
    expect((await folder.run([...ARGS, "--engine", "steam"])).stderr).toMatch(/^error: engine: .*\n$/);
    expect(folder.list("in")).toEqual(["a.obj", "b.obj"]);
  });

  it("goes on past a model that takes too long", async () => {
    const slow = { width: 4000, samples: 64, engine: "raytrace", objects: [{ geometry: { type: "torus" } }] };
    const folder = new Folder({ "a.json": JSON.stringify(slow), "b.obj": SQUARE });
    const env = { SHADELINE_DEADLINE_MS: "4000" };
    const { stderr } = await folder.run(["render", "a.json", "b.obj", "-j1"], { env });
    expect(stderr).toMatch(/1 drawn, 0 up to date, 1 failed:\n {2}a\.json: .*SHADELINE_DEADLINE_MS/);
  });

  it.each(["SIGINT", "SIGKILL"] as const)("leaves whole pictures after %s, and then carries on", async (signal) => {
    const folder = new Folder(Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`in/${i + 10}.stl`, PART])));
    const args = ["render", "in", "-o", "out", "--width", "200", "-j1"];
    const { child, ended } = folder.start(args);
    await expect.poll(() => existsSync(folder.path("out/11.stl.png")), { interval: 5 }).toBe(true);
    child.kill(signal);
    expect((await ended).signal).toBe(signal);
    const pictures = folder.list("out").filter((name) => name.endsWith(".png"));
    expect(pictures.length).toBeLessThan(30);
    for (const name of pictures)
      expect(
        await sharp(folder.read(`out/${name}`))
          .raw()
          .toBuffer(),
      ).toHaveLength(160_000);

    folder.write({ [`out/.shadeline-${child.pid}-${crypto.randomUUID()}.tmp`]: "half" });
    expect((await folder.run(args)).stderr).toMatch(/ [1-9]\d* up to date, 0 failed/);
    expect(folder.list("out")).toHaveLength(31);
  });
});
