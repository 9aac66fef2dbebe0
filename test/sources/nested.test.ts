/** Models that name models. Each file here is JSON that lists its references, so that no reader is involved. */
import { expect, it } from "vitest";
import { modelReferences } from "../../server/files/references.js";
import { DiskStore } from "../../server/sources/disk.js";
import { gather } from "../../server/sources/gather.js";
import { useRoot } from "./places.js";

const { root, put } = useRoot();
const layer = (models, others = []) => JSON.stringify([models, others]);
const scan = async (bytes) => ({ bytes, references: modelReferences(...JSON.parse(Buffer.from(bytes).toString())) });

async function namesFrom(source) {
  const { files } = await gather({ sources: [source] }, { store: new DiskStore(root), maxBytes: 1e6, scan });
  return [...files.keys()].sort();
}

it("follows each reference from the folder of the file that holds it", async () => {
  put({ "a/top": layer(["sub/mid"]), "a/sub/mid": layer(["../low"], ["t.png"]), "a/low": layer([], ["u.png"]) });
  put({ "a/t.png": "-", "a/sub/t.png": "-", "a/u.png": "-" });
  expect(await namesFrom("a/top")).toEqual(["a/low", "a/sub/mid", "a/sub/t.png", "a/top", "a/u.png"]);
});

it("ends at a cycle", async () => {
  put({ "b/one": layer(["two", "one"]), "b/two": layer(["one"]) });
  expect(await namesFrom("b/one")).toEqual(["b/one", "b/two"]);
});

it("leaves out what a nested file names outside the root", async () => {
  put({ "c/top": layer(["mid"]), "c/mid": layer(["../../outside"]), "../outside": layer([]) });
  expect(await namesFrom("c/top")).toEqual(["c/mid", "c/top"]);
});

it("counts once a file that many layers name", async () => {
  const numbered = (stem, length) => Array.from({ length }, (_, at) => `${stem}${at}`);
  put({ "d/top": layer(numbered("layer", 40)) });
  for (const name of numbered("d/layer", 40)) put({ [name]: layer([], numbered("image", 40)) });
  for (const name of numbered("d/image", 40)) put({ [name]: "-" });
  expect(await namesFrom("d/top")).toHaveLength(81);
});

it("refuses a chain of over 1,000 files", async () => {
  for (let at = 0; at < 1001; at++) put({ [`e/${at}`]: layer([`${at + 1}`]) });
  await expect(namesFrom("e/0")).rejects.toMatchObject({ code: "limit_exceeded" });
});
