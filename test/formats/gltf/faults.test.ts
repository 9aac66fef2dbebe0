/** Files that exporters get slightly wrong. Each must give the model of the correct file beside it, and a warning. */
import fc from "fast-check";
import { expect, it } from "vitest";
import { picture } from "../../support/picture.js";
import { outcome } from "../support.js";
import { meshOf, open, TRIANGLE, withAccessors } from "./support.js";

const ACCESSORS = [
  ["VEC3", TRIANGLE],
  ["VEC2", [1, 2, 4, 5, 7, 8]],
  ["VEC3", [1, 2, 3, 4, 5, 6, 7, 8, 9]],
  ["VEC4", [1, 2, 3, 0, 4, 5, 6, 0, 7, 8, 9, 0]],
  ["VEC3", [0, 0, 1]],
  ["SCALAR", [0]],
  ["VEC4", new Uint8Array(12)],
];
const file = (overrides) => withAccessors(ACCESSORS, overrides);
const primitive = (keys) => ({ meshes: meshOf(keys) });
const attributes = (names) => primitive({ attributes: { POSITION: 0, ...names } });
const material = (keys, rest) => ({ ...primitive({ material: 0 }), materials: [keys], ...rest });
const pbr = (keys, rest) => material({ pbrMetallicRoughness: keys }, rest);
const textured = (texture, rest) =>
  pbr({ baseColorTexture: { index: 0 } }, { textures: [texture], images: [{ uri: "data:,a" }], ...rest });
const node = (keys, rest) => ({ nodes: [{ mesh: 0, ...keys }], ...rest });
const volume = (keys) => material({ extensions: { KHR_materials_volume: { thicknessFactor: 2, ...keys } } });
const lens = (keys) => ({ cameras: [{ type: "perspective", perspective: { yfov: 1, ...keys } }] });
const instanced = (names) => node({ extensions: { EXT_mesh_gpu_instancing: { attributes: names } } });
const moved = (x, children) => ({ translation: [x, 0, 0], children });
const parented = (nodes) => ({ scenes: [{ nodes }], nodes: [{ mesh: 0 }, moved(5, [0])] });
const skinnable = attributes({ JOINTS_0: 6, WEIGHTS_0: 3 });
const good = { attributes: { POSITION: 0 } };

it.each([
  ["KHR_materials_volume.attenuationDistance", volume({ attenuationDistance: null }), volume({})],
  ["metallicFactor", pbr({ metallicFactor: null, roughnessFactor: 0 }), pbr({ roughnessFactor: 0 })],
  ["roughnessFactor", pbr({ roughnessFactor: "0.25" }), pbr({ roughnessFactor: 0.25 })],
  ["roughnessFactor", pbr({ roughnessFactor: "" }), pbr({})],
  ["baseColorFactor", pbr({ baseColorFactor: [1, 0, "0.5"] }), pbr({ baseColorFactor: [1, 0, 0.5, 1] })],
  ["baseColorFactor", pbr({ baseColorFactor: [0.5] }), pbr({})],
  ["emissiveFactor", material({ emissiveFactor: [1, 0, 0, 1] }), material({ emissiveFactor: [1, 0, 0] })],
  ["doubleSided", material({ doubleSided: "True" }), material({ doubleSided: true })],
  ["alphaMode", material({ alphaMode: "" }), material({})],
  ["materials[0].extensions", material({ extensions: null }), material({})],
  ["materials[0] ", material(null), material({})],
  ["baseColorTexture.index", pbr({ baseColorTexture: {} }), pbr({})],
  ["baseColorTexture.index", pbr({ baseColorTexture: { index: -1 } }), pbr({})],
  ["materials[0].pbrMetallicRoughness.baseColorTexture", pbr({ baseColorTexture: { index: 4 } }), pbr({})],
  ["textures[0].sampler", textured({ source: 0, sampler: -1 }), textured({ source: 0 })],
  ["textures[0].sampler", textured({ source: 0, sampler: 0 }), textured({ source: 0 })],
  ["textures[0].source", textured({ source: 1 }), pbr({})],
  ["bufferViews[99]", textured({ source: 0 }, { images: [{ bufferView: 99 }] }), pbr({})],
  [
    "images[0]",
    textured({ source: 1 }, { images: [null, { uri: "data:,a", name: "a" }] }),
    textured({ source: 0 }, { images: [{ uri: "data:,a", name: "a" }] }),
  ],
  ["primitives[0].material", primitive({ material: 0 }), {}],
  ["primitives[0].material", primitive({ material: -1 }), {}],
  ["primitives[0].indices", primitive({ indices: -1 }), {}],
  ["primitives[0].mode", primitive({ mode: null }), {}],
  ["primitives[0] ", { meshes: [{ primitives: [null, good] }] }, {}],
  ["primitives[0] ", { meshes: [{ primitives: [{ ...good, indices: 99 }, good] }] }, {}],
  ["attributes.TEXCOORD_0", attributes({ TEXCOORD_0: 2 }), attributes({ TEXCOORD_0: 1 })],
  ["attributes.NORMAL", attributes({ NORMAL: 3 }), attributes({ NORMAL: 2 })],
  ["attributes.NORMAL", attributes({ NORMAL: 4 }), {}],
  ["attributes.NORMAL", attributes({ NORMAL: -1 }), {}],
  ["attributes.COLOR_0", attributes({ COLOR_0: 99 }), {}],
  ["targets[0].POSITION", node({ weights: [1] }, primitive({ targets: [{ POSITION: 99 }] })), {}],
  ["nodes[0].translation cannot be a list of 3 that holds null,", node({ translation: [null, 0, 0] }), {}],
  ['nodes[0].scale cannot be a list of 3 that holds "n/a",', node({ scale: [1, "n/a", 1] }), {}],
  ["nodes[0].rotation cannot be a list of 3,", node({ rotation: [1, 0, 0] }), {}],
  ["nodes[0].matrix", node({ matrix: [], scale: [2, 2, 2] }), node({ scale: [2, 2, 2] })],
  ["nodes[0].camera", node({ camera: -1 }), {}],
  ["nodes[0].skin", node({ skin: 0 }, skinnable), {}],
  ["skins[0]", node({ skin: 0 }, { ...skinnable, skins: [{ joints: [] }] }), {}],
  ["nodes[0].children[0]", node({ children: [9] }), {}],
  ["nodes[1].children[0]", { scenes: [], nodes: [{ mesh: 0 }, moved(5, [null, 0])] }, parented([1])],
  ["nodes[1].children", { scenes: [], nodes: [{ mesh: 0 }, moved(5, [0, 0])] }, parented([1])],
  ["nodes[1].mesh", { scenes: [], nodes: [{ mesh: 0 }, { mesh: 1 }] }, {}],
  ["nodes[1] is in or under a cycle", { nodes: [{ mesh: 0 }, { children: [1] }] }, {}],
  ["attributes.SCALE", instanced({ TRANSLATION: 2, SCALE: 99 }), instanced({ TRANSLATION: 2 })],
  ["attributes.ROTATION", instanced({ TRANSLATION: 2, ROTATION: 2 }), instanced({ TRANSLATION: 2 })],
  ["nodes[0] is both", parented([0, 1]), parented([1])],
  ["nodes[0] is both", parented([1, 0]), parented([1])],
  [
    "nodes[2] has several parents",
    { scenes: [], nodes: [moved(1, [2]), moved(2, [2]), { mesh: 0 }] },
    { scenes: [], nodes: [moved(1, [2]), moved(2, [3]), { mesh: 0 }, { mesh: 0 }] },
  ],
  [
    "scenes[0] has no meshes, so scenes[2]",
    { scenes: [{}, { nodes: [1] }, { nodes: [0] }], nodes: [{ mesh: 0 }, {}] },
    {},
  ],
  ["scenes[0] has no meshes, so every root", { scenes: [{ nodes: [] }] }, {}],
  ["scenes[0].nodes[1]", { scenes: [{ nodes: [0, 7] }] }, {}],
  ["scene ", { scene: 3 }, {}],
  ["scene ", { scene: -1 }, {}],
  ["scenes ", { scenes: null }, {}],
  ["asset.version", { asset: {} }, {}],
  ["cameras[0].perspective.zfar", lens({ zfar: null }), lens({})],
])("warns of %s, and reads the rest (%#)", async (path, wrong, right) => {
  const [found, expected] = [await open(file(wrong)), await open(file(right))];
  expect(found.warnings.join("\n")).toContain(path);
  expect({ ...found, warnings: [] }).toEqual(expected);
  expect(await outcome(picture(file(wrong), { width: 8, strict: true }))).toMatch(/^unreadable_model/);
});

it("poses by the channels that are valid", async () => {
  const target = (path, at = 0) => ({ node: at, path });
  const channels = [null, { sampler: 5, target: target("scale") }, { sampler: 1, target: target("scale", 9) }];
  const animations = [
    {
      channels: [...channels, { sampler: 1, target: target("translation") }],
      samplers: [
        { input: 99, output: 4 },
        { input: 5, output: 4, interpolation: "step" },
      ],
    },
  ];
  const { parts, warnings } = await open(file({ animations }), { time: 0 });
  expect(parts[0].matrix).toEqual((await open(file(node({ translation: [0, 0, 1] })))).parts[0].matrix);
  expect(warnings.join(" ")).toMatch(/channels\[0\].*2 more.*interpolation.*samplers\[0\] is left out/);
});

it.each([
  ["a factor out of range", pbr({ metallicFactor: 7 })],
  ["a root that is listed twice", { scenes: [{ nodes: [0, 0] }] }],
  ["a root whose parent is outside the scene", parented([0])],
  ["a dangling index that nothing follows", { textures: [{ source: 5 }], scenes: [{ nodes: [0] }, { nodes: [9] }] }],
  ["a dangling camera", node({ camera: 3 })],
  ["an aspect ratio of null", lens({ aspectRatio: null })],
])("does not warn of %s", async (_, overrides) => {
  expect(await open(file(overrides))).toMatchObject({ parts: [{}], warnings: [] });
});

it("does not take an extension that is null for one that is used", async () => {
  const { parts } = await open(file(material({ extensions: { KHR_materials_unlit: null } })));
  expect(parts[0].material.type).toBe("pbr");
});

it("gives one warning for a fault that thousands of nodes have", async () => {
  const nodes = Array.from({ length: 3000 }, (_, x) => ({ mesh: 0, skin: -1, translation: [x, 0, 0] }));
  const { parts, warnings } = await open(file({ scenes: [], nodes }));
  expect(parts).toHaveLength(3000);
  expect(warnings).toEqual(["nodes[0].skin cannot be -1, so it is ignored. The file has 2999 more of this kind."]);
});

const positions = (keys) => ({ accessors: [{ bufferView: 0, componentType: 5126, type: "VEC3", count: 3, ...keys }] });

it.each([
  [/^unreadable_model.*accessors\[0\]\.count/, positions({ count: null })],
  [/^unreadable_model.*accessors\[0\]\.byteOffset/, positions({ byteOffset: 1.5 })],
  [/^unreadable_model.*accessors\[0\]\.sparse/, positions({ sparse: { count: 1 } })],
  [/^unreadable_model.*accessors\[99\]/, primitive({ indices: 99 })],
  [/^unreadable_model.*primitives\[0\]\.mode/, primitive({ mode: 9 })],
  [/^unreadable_model.*POSITION/, attributes({ POSITION: null })],
  [/^unreadable_model.*meshes cannot be/, { meshes: {} }],
  [/^unreadable_model.*cycle/, node({ children: [0] })],
  [
    /^limit_exceeded.*several parents/,
    { nodes: [...Array.from({ length: 90 }, (_, at) => ({ children: [at + 1, at + 2] })), { mesh: 0 }, {}] },
  ],
])("refuses what cannot be drawn with %s", async (expected, overrides) => {
  expect(await outcome(open(file(overrides)))).toMatch(expected);
});

function* places(holder) {
  for (const [key, value] of Object.entries(holder)) {
    yield [holder, key];
    if (value && typeof value === "object") yield* places(value);
  }
}

const ODD_VALUES = [undefined, null, -1, 99, 0.5, "", "1", true, {}, [], [null], [1, 1]];
const OPTIONAL_PARTS = {
  ...textured({ source: 0, sampler: 0, extensions: { EXT_texture_webp: { source: 0 } } }),
  ...lens({ znear: 1, aspectRatio: 2 }),
  samplers: [{ wrapS: 33071 }],
  scene: 0,
  scenes: [{ nodes: [0] }],
  skins: [{ joints: [0] }],
  animations: [
    { channels: [{ sampler: 0, target: { node: 0, path: "translation" } }], samplers: [{ input: 5, output: 4 }] },
  ],
};
const GEOMETRY = {
  ...primitive({
    attributes: { POSITION: 0, TEXCOORD_0: 1, JOINTS_0: 6, WEIGHTS_0: 3 },
    material: 0,
    targets: [{ POSITION: 2 }],
  }),
  ...node({ skin: 0, camera: 0, weights: [1], scale: [1, 1, 1], children: [] }),
};

it("draws the mesh whatever stands in for any value outside the geometry", async () => {
  const { meshes, ...parts } = structuredClone(OPTIONAL_PARTS);
  for (const [holder, key] of [...places(parts)]) {
    const original = holder[key];
    for (const value of ODD_VALUES) {
      holder[key] = value;
      const model = await open(file({ ...parts, ...GEOMETRY }), { time: 0 });
      expect(model.parts, `${key}: ${JSON.stringify(value)}`).toHaveLength(1);
    }
    holder[key] = original;
  }
});

it("reads or refuses a file with odd values anywhere", async () => {
  const whole = file({ ...OPTIONAL_PARTS, ...GEOMETRY });
  const text = whole.toString("utf8", 20, 20 + whole.readUInt32LE(12));
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...ODD_VALUES)), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(edits, async (changes) => {
    const json = JSON.parse(text);
    const all = [...places(json)];
    for (const [at, value] of changes) all[at % all.length][0][all[at % all.length][1]] = value;
    expect(await outcome(open(file(json), { time: 0 }))).toMatch(/^(read|unreadable_model|missing_file)/);
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
