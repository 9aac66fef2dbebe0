import { buildSync } from "esbuild";
import { expect, it } from "vitest";
import { isArchive } from "../../server/formats/detect.js";
import { FileSet } from "../../server/formats/file-set.js";
import { findModels } from "../../server/formats/find-models.js";
import { formatByName, isSideFileName } from "../../server/formats/names.js";
import { FORMATS } from "../../server/formats/table.js";
import { pack } from "../files/zip/pack.js";

it.each(FORMATS)("$name has a content test, extensions of its own, and code that loads", async (format) => {
  expect(format.matches ?? format.matchesZip ?? format.resembles).toBeTypeOf("function");
  for (const extension of format.extensions) {
    expect(formatByName(`a.${extension.toUpperCase()}.gz`)).toBe(format);
    expect(isSideFileName(`a.${extension}`)).toBe(false);
  }
  for (const extension of format.sideExtensions ?? []) expect(isSideFileName(`a.${extension}`)).toBe(true);
  expect(await format.loadReader()).toBeTypeOf("function");
  if (format.loadReferenceLister) expect(await format.loadReferenceLister()).toBeTypeOf("function");
});

it("loads no reader at start-up", () => {
  const entry = "server/request/index.ts";
  const options = { bundle: true, write: false, metafile: true, packages: "external", platform: "node", format: "esm" };
  const { inputs } = buildSync({ entryPoints: [entry], ...options }).metafile;
  const loaded = new Set([entry]);
  for (const file of loaded) {
    for (const { path, kind, external } of inputs[file].imports)
      if (kind === "import-statement" && !external) loaded.add(path);
  }
  expect(loaded).toContain("server/formats/stl/detect.ts");
  const others = [...loaded].filter((file) => /^server\/formats\/[^/]+\/(?!detect\.ts$)/.test(file));
  // Two tests of content share a small file with their readers.
  expect(others.sort()).toEqual(["server/formats/3mf/package.ts", "server/formats/obj/statements.ts"]);
});

it("orders the files of one stem by preference", async () => {
  const names = ["a.glb", "a.gltf", "a.3mf", "a.obj", "a.ply", "a.stl"];
  const zip = pack(Object.fromEntries(names.toSorted().map((name) => [name, Buffer.from("-")])));
  const files = new FileSet(new Map([["z.zip", zip]]));
  const models = await findModels(files.all, files);
  expect(models.map((model) => model.map(({ name }) => name))).toEqual([names.map((name) => `z.zip/${name}`)]);
});

it("takes a zip for a folder unless a format matches it", () => {
  const zips = ["a.stl", "3D/3dmodel.model"].map((name) => pack({ [name]: Buffer.from("-") }));
  expect(zips.map(isArchive)).toEqual([true, false]);
});
