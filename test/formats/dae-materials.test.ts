import sharp from "sharp";
import { expect, test } from "vitest";
import { readDae } from "../../server/formats/dae/index.js";
import { render } from "../../server/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { zipOf } from "../support/zip.js";
import { dae, input, material, primitive, readFiles, source } from "./dae-files.js";
import { atCorners, expectToSurviveDamage, sideFiles } from "./damage.js";
import { read } from "./support.js";

const lambert = (diffuse) => `<lambert><diffuse>${diffuse}</diffuse></lambert>`;

test.each([
  ["", "A_ONE", "1 1 1 0.5", 0.5, 0.25],
  ["", "A_ZERO", "1 1 1 0.5", 0.5, 0.75],
  ["", "RGB_ZERO", "0.25 0.25 0.25 1", 1, 0.75],
  ["", "RGB_ONE", "0.25 0.25 0.25 1", 1, 0.25],
  ["", "", "1 1 1 1", 0.25, 0.25],
  ["Google SketchUp 6.0.515", "", "1 1 1 1", 0.25, 0.75],
  ["SketchUp 21.1", "A_ONE", "0 0 1 0.25", 1, 0.25],
  // A file in which nothing would be seen has it the wrong way round.
  ["", "", "1 1 1 1", 0, 1],
  ["", "RGB_ZERO", "1 1 1 1", 1, 1],
])("transparency from %j with mode %j, colour %s and factor %d", async (tool, mode, color, factor, opacity) => {
  const shader = `<phong><transparent ${mode && `opaque="${mode}"`}><color>${color}</color></transparent>
    <transparency><float>${factor}</float></transparency></phong>`;
  const asset = `<contributor><authoring_tool>${tool}</authoring_tool></contributor>`;
  const [{ material: made }] = (await read(dae({ asset, more: material("s", shader) }))).parts;
  expect([made.color[3], made.isFallback]).toEqual([opacity, undefined]);
});

test("a material's setparam wins over its effect's parameter", async () => {
  const more = material("s", lambert(`<param ref="c"/>`), `<newparam sid="c"><float4>1 0 0 1</float4></newparam>`);
  const changed = more.replace(
    `"#se"/>`,
    `"#se"><setparam ref="c"><float4>0 1 0 1</float4></setparam></instance_effect>`,
  );
  expect((await read(dae({ more }))).parts[0].material.color).toEqual([1, 0, 0, 1]);
  expect((await read(dae({ more: changed }))).parts[0].material.color).toEqual([0, 1, 0, 1]);
});

test("vertex colours take the place of the diffuse colour", async () => {
  const faces = source("c", "1 0 0 0 0 1", 3) + primitive("triangles", `${input("COLOR", "c", 1)}<p>0 0 1 1 2 0</p>`);
  const [part] = (await read(dae({ faces, more: material("s", lambert("<color>0 1 0 1</color>")) }))).parts;
  expect([atCorners(part.mesh, "colors").join(" "), part.material.color]).toEqual([
    "1,0,0,1 0,0,1,1 1,0,0,1",
    [1, 1, 1, 1],
  ]);
});

const BINDING = `<instance_geometry url="#g"><bind_material><technique_common><instance_material symbol="s" target="#m">
  <bind_vertex_input semantic="UV" input_semantic="TEXCOORD" input_set="7"/>
  </instance_material></technique_common></bind_material></instance_geometry>`;
const SAMPLER_1_4 = `<newparam sid="surface"><surface><init_from>image</init_from></surface></newparam>
  <newparam sid="map"><sampler2D><source>surface</source><wrap_s>CLAMP</wrap_s></sampler2D></newparam>`;
const SAMPLER_1_5 = `<newparam sid="map"><sampler2D><instance_image url="#image"/><wrap_s>CLAMP</wrap_s></sampler2D></newparam>`;
const OAK = "<init_from>old%20oak.png</init_from>";
const textured = (image = OAK, sampler = SAMPLER_1_4) =>
  dae({
    node: BINDING,
    more: `<image id="image">${image}</image>${material("m", lambert(`<texture texture="map" texcoord="UV"/>`), sampler)}`,
    faces: `${source("a", "0 0", 2)}${source("b", "0.5 0.25", 2)}
      ${primitive("triangles", `${input("TEXCOORD", "a", 1)}${input("TEXCOORD", "b", 1, 7)}<p>0 0 1 0 2 0</p>`)}`,
  });
const imageOf = ({ parts }) => Buffer.from(parts[0].material.textures.color?.image.bytes ?? "").toString();

test.each([
  [OAK, SAMPLER_1_4, "file"],
  ["<init_from><ref>file:///C:/maps/old%20oak.png</ref></init_from>", SAMPLER_1_5, "file"],
  ["<data>68 65\n78</data>", SAMPLER_1_4, "hex"],
  ["<init_from><hex>686578</hex></init_from>", SAMPLER_1_5, "hex"],
  [`<init_from>data:image/png;base64,${btoa("uri")}</init_from>`, SAMPLER_1_4, "uri"],
])("the image %j is mapped with the bound set of uvs", async (image, sampler, content) => {
  const model = await readFiles({ "a.dae": textured(image, sampler), "old oak.png": "file" });
  const [{ mesh, material }] = model.parts;
  expect([imageOf(model), model.warnings]).toEqual([content, []]);
  expect([material.textures.color.wrapU, atCorners(mesh, "uvs")[0]]).toEqual(["clamp", [0.5, 0.75]]);
});

test("the only image sent stands in for a missing one, with a warning, but not one of two", async () => {
  const files = { "a.dae": textured(), "diffuse.png": "renamed" };
  const [one, two] = [await readFiles(files), await readFiles({ ...files, "photo.png": "photo" })];
  expect([imageOf(one), imageOf(two)]).toEqual(["renamed", ""]);
  expect(one.warnings.join()).toMatch(/"old oak.png" is missing, so "diffuse.png"/);
});

test("a KML's ResourceMap redirects a texture", async () => {
  const kml = `<kml><Model><Link><href>models/a.dae</href></Link><ResourceMap><Alias><sourceHref>old oak.png</sourceHref>
    <targetHref>../photos/b.png</targetHref></Alias></ResourceMap></Model></kml>`;
  expect(imageOf(await read(zipOf({ "doc.kml": kml, "models/a.dae": textured(), "photos/b.png": "b" })))).toBe("b");
});

test("a damaged textured file is read or refused", () => {
  expectToSurviveDamage(textured(), (bytes) => readDae(bytes, DEFAULT_LIMITS, sideFiles({ "old oak.png": "file" })));
});

test.each([
  [9, 0],
  [-9, 2],
])("a face that SketchUp stores for each side shows, from z = %d, that side's colour", async (z, channel) => {
  const more = material("red", lambert("<color>1 0 0 1</color>")) + material("blue", lambert("<color>0 0 1 1</color>"));
  const faces =
    primitive("triangles", "<p>0 1 2 0 2 3</p>", "red") + primitive("triangles", "<p>2 1 0 3 2 0</p>", "blue");
  const camera = { position: [2, 2, z], target: [2, 2, 0], fov: 10 };
  const { bytes } = await render(Buffer.from(dae({ more, faces })), { width: 8, upAxis: "y", camera });
  const { channels } = await sharp(bytes).stats();
  expect(channels[channel].min - channels[2 - channel].max).toBeGreaterThan(80);
});
