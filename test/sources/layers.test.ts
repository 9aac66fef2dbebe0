/** A model of nested files, here USD layers, by each way in that must find them. */
import { expect, it } from "vitest";
import { Folder } from "../cli/command.js";
import { facts, form, picture, useService } from "../http/service.js";
import { zipOf } from "../support/zip.js";
import { thumbnail, useOrigin, useRoot } from "./places.js";

const over = (...names) => `#usda 1.0\n(\n  subLayers = [${names.map((name) => `@${name}@`).join(", ")}]\n)\n`;
const CUBE = 'def Cube "a" {}\n';
const ASSET = {
  "top.usda": over("parts/middle.usda", "parts/look.usda"),
  "parts/middle.usda": over("../shapes/cube.usda"),
  "parts/look.usda": '#usda 1.0\nover "a" {\n  color3f[] primvars:displayColor = [(1, 0, 0)]\n}\n',
  "shapes/cube.usda": `#usda 1.0\n${CUBE}`,
};
const asForm = (files) => form(...Object.entries(files).map(([name, content]) => ["file", content, name]));

const { root, put } = useRoot();
const origin = await useOrigin();
const { call, post, inspect } = useService({ SHADELINE_FILES_ROOT: root, SHADELINE_ALLOWED_ORIGINS: origin.url });

it("finds the root in a form and in a zip", async () => {
  for (const body of [asForm(ASSET), zipOf(ASSET)]) {
    expect(await facts(inspect(body))).toMatchObject({ models: ["top.usda"], triangles: 12, warnings: [] });
  }
});

it("takes the first of a cycle for its root, beside another model", async () => {
  const files = { "c.usda": over("b.usda"), "b.usda": over("c.usda") + CUBE, "d.usda": `#usda 1.0\n${CUBE}` };
  expect((await facts(inspect(asForm(files), "file=d.usda"))).models).toEqual(["b.usda", "d.usda"]);
});

it("loads the layers of a thumbnail from the root and from an origin", async () => {
  put(ASSET);
  for (const [name, content] of Object.entries(ASSET)) origin.files[`/${name}`] = content;
  const wanted = await picture(post(asForm(ASSET), "width=16"));
  for (const src of ["top.usda", `${origin.url}/top.usda`]) expect(await picture(call(thumbnail(src)))).toEqual(wanted);
});

it("passes over an empty layer in folder mode, but not an empty model", async () => {
  const folder = new Folder({ ...ASSET, "alone.usda": "#usda 1.0\n" });
  const { stderr } = await folder.run(["render", ".", "-o", "out", "--width", "16", "-j1"]);
  expect(stderr).toMatch(/3 drawn, 0 up to date, 1 failed:\n {2}alone\.usda/);
  expect(await folder.hue("out/top.usda.png")).toBe("red");
});
