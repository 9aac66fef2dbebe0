import { expect, it } from "vitest";
import { NameIndex } from "../../server/files/side-files.js";

function closest(reference, from, names) {
  const index = new NameIndex();
  for (const name of names) index.add(name);
  return index.closest(reference, from);
}

// The first name is the one that is meant.
it.each([
  ["a.png", "m/x.obj", ["m/a.png", "a.png", "m/A.png"]],
  ["../t/a.png", "m/x.obj", ["t/a.png", "m/t/a.png", "m/a.png"]],
  ["T\\A.PNG", "m/x.obj", ["m/t/a.png", "t/a.png", "m/a.png"]],
  ["old%20oak.png", "x.gltf", ["old oak.png", "old_oak.png"]],
  ["old%20oak.png", "x.gltf", ["old%20oak.png", "old oak.png"]],
  ["100%.png", "x.gltf", ["t/100%.png"]],
  ["caf%E9.png", "x.gltf", ["caf\u00e9.png"]],
  ["caf\u00e9.png", "x.obj", ["cafe\u0301.png", "cafe.png"]],
  ["C:\\Users\\me\\wood\\a.png", "x.obj", ["maps/wood/a.png", "maps/steel/a.png", "a.png"]],
  ["C:a.png", "x.obj", ["a.png"]],
  ["file:///home/me/a.bin", "x.gltf", ["a.bin"]],
  ["a.png?v=2", "x.gltf", ["a.png"]],
  ["a.png", "chair/x.obj", ["chair/maps/a.png", "desk/a.png"]],
  ["A.png", "x.obj", ["t/A.png", "t/a.png"]],
  ["a.tga", "x.obj", ["a.png", "a.mtl"]],
  ["a.tga", "x.obj", ["far/away/a.tga", "a.png"]],
  ["old oak.tga", "x.obj", ["old_oak.tga.png"]],
])("finds %s from %s", (reference, from, names) => {
  expect(closest(reference, from, names)).toEqual([names[0]]);
  expect(closest(reference, from, names.toReversed())).toEqual([names[0]]);
});

it.each(["b.png", "a.mtl", "", "..", "t/"])("finds nothing for %j", (reference) => {
  expect(closest(reference, "x.obj", ["a.png", "t/a.bin"])).toEqual([]);
});

it("gives every name in a tie", () => {
  expect(closest("a.stl", "", ["x/a.stl", "y/a.stl"])).toEqual(["x/a.stl", "y/a.stl"]);
});
