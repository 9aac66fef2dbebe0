import { describe, expect, test } from "vitest";
import { assembly, colorCounts, mesh, model, object, read } from "./fixtures.js";

const BASES =
  '<basematerials id="5"><base displaycolor="#FF0000"/><base displaycolor="#0000ff00"/><base displaycolor="#80808080"/></basematerials>';
const GROUP =
  '<m:colorgroup id="6"><m:color color="#FF0000"/><m:color color="#00FF00"/><m:color color="#0000FF80"/></m:colorgroup>';
const TEXTURE =
  '<m:texture2d id="7" path="/3D/A.PNG" tilestyleu="mirror" tilestylev="clamp" filter="nearest"/>' +
  '<m:texture2dgroup id="8" texid="7"><m:tex2coord u="0.5" v="0"/><m:tex2coord u="2" v="0.75"/></m:texture2dgroup>';
const IMAGE = { "3D/a.png": "image" };
const metadata = (key, value) => `<metadata key="${key}" value="${value}"/>`;

test("takes base materials from the triangle, or else the object", async () => {
  const result = await read(model(BASES + object(1, mesh("", 'p1="0"', 'pid="5" p1="2"', ""), 'pid="5" pindex="1"')));
  expect(colorCounts(result)).toEqual(["0,0,1,1 x2", "1,0,0,1 x1", "0.22,0.22,0.22,0.5 x1"]);
});

test("gives each corner its colour", async () => {
  const { parts } = await read(model(GROUP + object(1, mesh('pid="6" p1="0" p2="1" p3="2"'))));
  const { positions, colors } = parts[0].mesh;
  const vertices = Array.from(
    { length: positions.length / 3 },
    (_, at) => `${positions.subarray(3 * at, 3 * at + 3)} ${colors.subarray(4 * at, 4 * at + 4)}`,
  );
  expect(vertices).toEqual(expect.arrayContaining(["0,0,0 1,0,0,1", "1.5,0,0 0,1,0,1", "0,-20,0.25 0,0,1,1"]));
});

test("reads a texture with its tile styles, and flips v", async () => {
  const { parts } = await read(model(TEXTURE + object(1, mesh('pid="8" p1="0" p2="1" p3="0"'))), IMAGE);
  expect([...parts[0].mesh.uvs]).toEqual([0.5, 1, 2, 0.25, 0.5, 1]);
  const expected = { image: { name: "3D/a.png" }, wrapU: "mirror", wrapV: "clamp", isPixelated: true };
  expect(parts[0].material.textures.color).toMatchObject(expected);
});

test("mixes composites and layers in linear light", async () => {
  const mixes =
    '<m:compositematerials id="9" matid="5" matindices="0 1"><m:composite values="3 1"/></m:compositematerials>' +
    '<m:multiproperties id="10" pids="5 6"><m:multi pindices="0 2"/></m:multiproperties>' +
    '<m:multiproperties id="11" pids="6 8" blendmethods="multiply"><m:multi pindices="1 1"/></m:multiproperties>';
  const triangles = mesh('pid="9" p1="0"', 'pid="10" p1="0"', 'pid="11" p1="0"');
  const result = await read(model(BASES + GROUP + TEXTURE + mixes + object(1, triangles)), IMAGE);
  expect(colorCounts(result)).toEqual(["0.75,0,0.25,1 x1", "0.5,0,0.5,1 x1", "1,1,1,1 x1"]);
  const { colors, uvs } = result.parts[2].mesh;
  expect([...colors.subarray(0, 4), ...uvs.subarray(0, 2)]).toEqual([0, 1, 0, 1, 2, 0.25]);
});

test.each([
  ["A.PNG", 'pid="8" p1="0"'],
  ["group 4", 'pid="4" p1="0"'],
  ["past the end", 'pid="5" p1="3"'],
])("draws plainly, and warns of %s", async (words, attributes) => {
  const result = await read(model(BASES + TEXTURE + object(1, mesh(attributes))));
  expect(colorCounts(result)).toEqual(colorCounts(await read(model())));
  expect(result.warnings).toEqual([expect.stringContaining(words)]);
});

test.each(["ParameterModifier", "NegativeVolume", "SupportBlocker", "SupportEnforcer"])(
  "colours a PrusaSlicer project, without its %s",
  async (type) => {
    const volume = (first, last, setting) => `<volume firstid="${first}" lastid="${last}">${setting}</volume>`;
    const volumes =
      volume(0, 1, "") + volume(2, 3, metadata("volume_type", type)) + volume(4, 4, metadata("extruder", 1));
    const result = await read(model(object(1, mesh("", 'slic3rpe:mmu_segmentation="0C"', "", "", ""))), {
      "Metadata/Slic3r_PE_model.config": `<config>${object(1, metadata("extruder", 2) + volumes)}</config>`,
      "Metadata/Slic3r_PE.config":
        '; extruder_colour = "#FF0000";"";""\r\n; filament_colour = #FFFFFF;#00FF00;#0000FF\r\n',
    });
    expect(colorCounts(result)).toEqual(["0,1,0,1 x1", "0,0,1,1 x1", "1,0,0,1 x1"]);
  },
);

test.each(["modifier_part", "negative_part", "support_blocker", "support_enforcer"])(
  "colours a Bambu Studio project, without its %s",
  async (type) => {
    const parts = `<part id="1"/><part id="1" subtype="${type}"/><part id="1">${metadata("extruder", 3)}</part>`;
    const result = await read(model(assembly(1, ...Array(3).fill('p:path="/3D/a.model" objectid="1"'))), {
      "3D/a.model": model(object(1, mesh("", "", 'paint_color="4"')), []),
      "Metadata/model_settings.config": `<config>${object(1, metadata("extruder", 2) + parts)}</config>`,
      "Metadata/project_settings.config": JSON.stringify({
        default_filament_colour: [""],
        filament_colour: ["#FF0000", "#00FF00FF", "#0000FF"],
      }),
    });
    expect(colorCounts(result)).toEqual(["0,1,0,1 x2", "1,0,0,1 x1", "0,0,1,1 x2", "1,0,0,1 x1"]);
    expect(result.parts[0].mesh).toBe(result.parts[2].mesh);
  },
);

describe("colour that is left out", () => {
  test.each([
    ["Display properties", model(`<m:translucentdisplayproperties id="5"/>${object(1)}`), {}],
    ["Property group 7", model(`<m:multiproperties id="5" pids="7"/>${object(1)}`), {}],
    ["filament's colour", model(object(1, mesh('paint_color="8"'))), {}],
    ["paint of some triangles is damaged", model(object(1, mesh('paint_color="41"'))), {}],
  ])("warns: %s", async (text, xml, others) => {
    expect((await read(xml, others)).warnings).toContainEqual(expect.stringContaining(text));
  });
});
