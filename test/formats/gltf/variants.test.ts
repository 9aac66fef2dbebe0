import { describe, expect, it } from "vitest";
import { inspect, render } from "../../../server/index.js";
import { glb } from "../support.js";
import { open, TRIANGLE } from "./support.js";

const [RED, GREEN, BLUE] = [0, 1, 2].map((channel) => [0, 0, 0, 1].with(channel, 1));
const MAPPINGS = [
  { material: 1, variants: [0, 3] },
  { material: 2, variants: [1] },
  { material: 3, variants: [4] },
];
const NAMES = ["Moss", "Sky", "Plain", "1", undefined];

/** A red triangle. Its last variant has a texture that cannot be decoded. */
function model({ mappings = MAPPINGS, names = NAMES, ...overrides } = {}) {
  const primitive = { attributes: { POSITION: 0 }, material: 0, extensions: { KHR_materials_variants: { mappings } } };
  return glb([TRIANGLE], {
    extensionsRequired: ["KHR_materials_variants"],
    extensions: { KHR_materials_variants: { variants: names.map((name) => ({ name })) } },
    meshes: [{ primitives: [primitive] }],
    materials: [
      ...[RED, GREEN, BLUE].map((baseColorFactor) => ({ pbrMetallicRoughness: { baseColorFactor } })),
      { pbrMetallicRoughness: { baseColorTexture: { index: 0 } } },
    ],
    textures: [{ source: 0 }],
    images: [{ uri: "data:image/png;base64,AAAA" }],
    ...overrides,
  });
}

const draw = (options, files = { "a.glb": model() }) => render({ files }, { width: 16, ...options });

describe("KHR_materials_variants", () => {
  it.each([
    ["no variant", undefined, RED],
    ["a name", "Sky", BLUE],
    ["an index", 0, GREEN],
    ["an index as text", "0", GREEN],
    ["a name that looks like another's index", 1, GREEN],
    ["a variant that does not map the primitive", "Plain", RED],
  ])("gives the material for %s", async (_, variant, color) => {
    const { parts, warnings } = await open(model(), { variant });
    expect(parts[0].material.color).toEqual(color);
    expect(warnings).toEqual([]);
  });

  it("draws what a file with that material gives", async () => {
    const blue = glb([TRIANGLE], {
      meshes: [{ primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }],
      materials: [{ pbrMetallicRoughness: { baseColorFactor: BLUE } }],
    });
    expect((await draw({ variant: "Sky" })).bytes).toEqual((await draw({}, { "a.glb": blue })).bytes);
  });

  it("decodes only the textures of the variant that is drawn", async () => {
    expect((await draw({ variant: "Sky", strict: true })).warnings).toEqual([]);
    expect((await draw({ variant: 4 })).warnings).toEqual([expect.stringContaining("is left out")]);
  });

  it("lists each name once, and one without a name by its index", async () => {
    const files = { "a.glb": model(), "b.glb": model({ names: ["Sky", "Sand"] }) };
    expect((await inspect({ files })).variants).toEqual(["Moss", "Sky", "Plain", "1", "4", "Sand"]);
  });

  it.each(["Rust", 5])("refuses the variant %s, with the choices", async (variant) => {
    await expect(draw({ variant })).rejects.toThrow(
      `There is no variant "${variant}". Choose one of "Moss", "Sky", "Plain", "1", "4", by name or by index from 0.`,
    );
  });

  it("refuses a variant of a model that has none, unless another model has it", async () => {
    const plain = { "b.glb": glb([TRIANGLE]) };
    await expect(draw({ variant: "Sky" }, plain)).rejects.toThrow('There is no variant "Sky". The model has none.');
    const both = { ...plain, "a.glb": model() };
    expect((await draw({ variant: "Sky" }, both)).bytes).not.toEqual((await draw({}, both)).bytes);
  });

  it("keeps the primitive's own material, with a warning, if the variant's does not exist", async () => {
    const { parts, warnings } = await open(model({ mappings: [{ material: 9, variants: [0] }] }), { variant: 0 });
    expect(parts[0].material.color).toEqual(RED);
    expect(warnings).toEqual([expect.stringContaining("KHR_materials_variants.mappings[0].material is left out")]);
  });

  it.each(
    [null, 7, "x", {}, [null], [{ material: -1, variants: [0] }], [{ material: 1, variants: "all" }]].map((x) => [x]),
  )("draws a file whose mappings or variants are %j", async (junk) => {
    for (const keys of [
      { mappings: junk },
      { extensions: { KHR_materials_variants: { variants: junk } } },
      { extensions: junk },
    ]) {
      expect((await open(model(keys), { variant: "Moss" })).parts[0].material.color).toEqual(RED);
    }
  });

  it("refuses too many variants", async () => {
    await expect(open(model({ names: Array(50_001).fill("") }))).rejects.toThrow(/50.?000/);
  });
});
