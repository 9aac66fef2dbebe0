/** Textures whose files are not named letter for letter in the MTL, by each way that a model can arrive. */
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { form, useService } from "../http/service.js";
import { hue, mtl, obj, png, thumbnail, useOrigin, useRoot } from "./places.js";

const { root, put } = useRoot();
const origin = await useOrigin();
const { call, post } = useService({ SHADELINE_FILES_ROOT: root, SHADELINE_ALLOWED_ORIGINS: origin.url });
const [RED, BLUE] = await Promise.all([png("red"), png("blue")]);
const OPTIONS = "width=16&strict=1";
const bytesOf = (text) => Buffer.from(text, "latin1");

describe.each([
  ["udim", "vt 2.5 1.5", "a.<UDIM>.png", { "a.1001.png": BLUE, "a.1013.png": RED }],
  ["gbk", "vt 0 0", "\xba\xec\xc9\xab.png", { "蓝色.png": BLUE, "红色.png": RED }],
  ["gbk-that-is-valid-utf-8", "vt 0 0", "\xc4\xbe\xcd\xb7.png", { "蓝色.png": BLUE, "木头.png": RED }],
  ["shift-jis-with-a-backslash", "vt 0 0", "\x95\\\x8e\xa6.png", { "能示.png": BLUE, "表示.png": RED }],
  ["shift-jis-with-a-no-break-space", "vt 0 0", "\x82\xa0\x82\xa9.png", { "あお.png": BLUE, "あか.png": RED }],
])("%s", (folder, uv, name, images) => {
  const files = { "m.obj": bytesOf(obj("m.mtl").replace("vt 0 0", uv)), "m.mtl": bytesOf(mtl(name)), ...images };
  const under = (path) => Object.fromEntries(Object.entries(files).map(([file, bytes]) => [`${path}/${file}`, bytes]));

  it("is found in a form and in a zip", async () => {
    expect(await hue(post(form(...Object.entries(files).map(([file, bytes]) => ["file", bytes, file])), OPTIONS))).toBe(
      "red",
    );
    expect(await hue(post(zipSync(files), OPTIONS))).toBe("red");
  });

  it("is found on disk", async () => {
    put(under(folder));
    expect(await hue(call(thumbnail(`${folder}/m.obj`, "strict=1")))).toBe("red");
  });

  it("is found by URL, and nothing else is downloaded", async () => {
    Object.assign(origin.files, under(`/${folder}`));
    expect(await hue(call(thumbnail(`${origin.url}/${folder}/m.obj`, "strict=1")))).toBe("red");
    expect(origin.seen.map(decodeURIComponent)).not.toContain(`/${folder}/${Object.keys(images)[0]}`);
  });
});
