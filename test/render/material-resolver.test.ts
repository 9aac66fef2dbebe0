import { expect, it } from "vitest";
import { MaterialResolver } from "../../server/assemble/material-resolver.js";
import { FileSet } from "../../server/formats/index.js";
import { DEFAULT_MATERIAL } from "../../server/scene/materials.js";

const textured = (image) => ({ ...DEFAULT_MATERIAL, textures: { normal: { image } } });
const image = { name: "own", bytes: new Uint8Array(4) };
const palette = (sceneMaterial?) =>
  new MaterialResolver(sceneMaterial, new FileSet(new Map([["a.png", Buffer.from("a")]])));

it.each([
  ["blend", { color: [1, 0, 0, 1] }, {}, 0.5, "blend"],
  ["blend", { color: [1, 0, 0, 0.5] }, {}, 0.25, "blend"],
  ["blend", { opacity: 1 }, {}, 1, "blend"],
  ["opaque", { color: [1, 0, 0, 1] }, {}, 0.5, "opaque"],
  ["opaque", { color: [1, 0, 0, 0.75] }, {}, 0.75, "blend"],
  ["mask", { color: [1, 0, 0, 0.75] }, { opacity: 0.25 }, 0.1875, "blend"],
  ["mask", { opacity: 0.25 }, { type: "unlit" }, 1, "auto"],
])("lays over a half-clear %s material %j and then %j", (alphaMode, first, second, alpha, mode) => {
  const material = palette(second).resolve({ ...DEFAULT_MATERIAL, color: [1, 1, 1, 0.5], alphaMode }, first, true);
  expect([material.color[3], material.alphaMode]).toEqual([alpha, mode]);
});

it("shares materials that have the same image, and no others", () => {
  const shared = palette();
  const [a, b, c] = [image, image, { ...image }].map((each) => shared.resolve(textured(each), undefined, true));
  expect(a).toBe(b);
  expect(a).not.toBe(c);
});

it("adds a texture to a material's own, unless a type replaces them", () => {
  const slots = (options) => Object.keys(palette().resolve(textured(image), options, true).textures);
  expect(slots({ texture: "A.PNG" })).toEqual(["normal", "color"]);
  expect(slots({ type: "phong" })).toEqual([]);
});

it("warns of a texture on a mesh with no uvs", () => {
  const own = palette({ texture: "a.png" });
  expect(own.resolve(DEFAULT_MATERIAL, undefined, false).textures).toEqual({});
  expect(own.warnings).toEqual([expect.stringContaining("no uvs")]);
});

it.each([
  ["phong", { metallic: 1 }, undefined, "pbr"],
  ["pbr", { color: [1, 0, 0, 1], transmission: 1 }, undefined, "pbr"],
  ["pbr", undefined, { shininess: 8 }, "phong"],
  ["phong", { type: "phong", shininess: 8 }, { roughness: 1 }, "pbr"],
  ["phong", { type: "pbr" }, { shininess: 8 }, "phong"],
])("makes a %s material under %j and then %j %s", (type, first, second, expected) => {
  expect(palette(second).resolve({ ...DEFAULT_MATERIAL, type }, first, true).type).toBe(expected);
});

it("lays roughness over a pbr material, and keeps the rest", () => {
  const own = { ...textured(image), type: "pbr", pbr: { ...DEFAULT_MATERIAL.pbr, metallic: 1, clearcoat: 1 } };
  expect(palette({ roughness: 0.25 }).resolve(own, undefined, true)).toEqual({
    ...own,
    pbr: { ...own.pbr, roughness: 0.25 },
  });
});
