import { expect, it } from "vitest";
import { findPath, readScene } from "../../server/playground/scene-text.js";
import { readSource } from "../../server/playground/source.js";

const TEXT = '{"objects": [{"geometry": {"indices": [4, 75]}}], "width": 3}';

it.each([
  ["width", '"width": 3'],
  ["objects[0].geometry.indices[1]", "75"],
  ["objects[0].geometry.type", '"geometry": {"indices": [4, 75]}'],
  ["format", undefined],
])("finds %s", (path, expected) => {
  const span = findPath(TEXT, path);
  expect(span && TEXT.slice(span.offset, span.offset + span.length)).toBe(expected);
});

it.each([
  ['{\n"a": 1,\n}', "Line 3", "no comma after"],
  ["{\n// note\n}", "Line 2", "no comments"],
  ['{\n"a": [1\n', "Line 3", '"]"'],
  ["null", "Line 1", "object"],
])("places the fault in %j", (text, place, words) => {
  expect(readScene(text).problem).toMatchObject({ place, message: expect.stringContaining(words) });
});

it.each([
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16LE", Buffer.from(TEXT, "utf16le")],
  ["UTF-16BE with a mark", Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16()],
])("opens a scene saved as %s", async (_, bytes) => {
  expect(await readSource([new File([bytes], "A.JSON")], [])).toEqual({ name: "A.JSON", sceneText: TEXT, files: [] });
});

it("sends glTF named .json as a model, and refuses a scene too large to edit", async () => {
  const gltf = new File(['{"asset": {}}'], "model.json");
  expect((await readSource([gltf], ["gltf"])).files).toEqual([gltf]);
  await expect(readSource([new File([TEXT.padEnd(2 ** 20 + 1)], "big.json")], [])).rejects.toThrow("over 1 MiB");
});
