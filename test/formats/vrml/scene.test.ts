import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Lexer } from "../../../server/formats/vrml/lexer.js";
import { expectToSurviveDamage } from "../damage.js";
import { corners, read } from "../support.js";
import { BOX, extent, HEADER, parse, shape, vrml, xml } from "./support.js";

const UNIT_BOX = [-1, -1, -1, 1, 1, 1];
const PROTO = "PROTO Brick [ field SFVec3f size 2 4 6 eventIn SFBool on ] { Shape { geometry Box { size IS size } } }";
const CLASSIC = `${PROTO} DEF T Transform { translation 1 0 0 children [ Brick {} Brick { size 8 1 1 } ] }
Switch { whichChoice 1 choice [ Group {} USE T ] } ROUTE T.translation TO T.center
${shape("IndexedFaceSet { coord Coordinate { point [0 0 0, 1 0 0, 0 1 0] } coordIndex [0 1 2] ccw FALSE color Color { color [1 0 0] } }", "material Material {}")}
${shape("Extrusion { spine [0 0 0, 0 1 0, 1 2 0] }", "texture PixelTexture { image 1 1 3 0xff }")}`;
const XML = xml(`<ProtoDeclare name="Brick"><ProtoInterface><field name="size" value="2 4 6"/></ProtoInterface>
<ProtoBody><Shape><Box><IS><connect nodeField="size" protoField="size"/></IS></Box></Shape></ProtoBody></ProtoDeclare>
<Transform DEF="T" translation="1 0 0"><ProtoInstance name="Brick"/>
<ProtoInstance name="Brick"><fieldValue name="size" value="8 1 1"/></ProtoInstance></Transform>
<Switch whichChoice="1"><MetadataString/><Group/><Transform USE="T"/></Switch>
<Shape><IndexedFaceSet coordIndex="0 1 2" ccw="false"><Coordinate point="0 0 0, 1 0 0, 0 1 0"/></IndexedFaceSet></Shape>
<Shape><Appearance><PixelTexture image="1 1 3 0xff"/></Appearance><Extrusion spine="0 0 0 0 1 0 1 2 0"/></Shape>`);
const VERSION_1 = `#VRML V1.0 ascii
Separator { Translation { translation 5 0 0 } Material { diffuseColor 1 0 0 } Cube { width 4 } }
Coordinate3 { point [0 0 0, 1 0 0, 0 1 0] } Material { diffuseColor [0 1 0, 0 0 1] } MaterialBinding { value PER_FACE_INDEXED }
IndexedFaceSet { coordIndex [0 1 2 -1] materialIndex 1 } Switch { Cone { parts (SIDES | BOTTOM) } }`;

describe("encodings", () => {
  it("gives one model from each", async () => {
    const expected = corners(vrml(CLASSIC));
    expect(extent(vrml(CLASSIC))).toEqual([-3, -2, -3, 5, 2.7071, 3]);
    const files = [
      ["vrml", gzipSync(HEADER + CLASSIC)],
      ["vrml", Buffer.from(`\ufeff${HEADER}${CLASSIC}`.replaceAll("\n", "\r"), "utf16le")],
      ["x3d", `#X3D V3.3 utf8\nPROFILE Full COMPONENT CADGeometry:2 META "a" "b"\n${CLASSIC}`],
      ["vrml", HEADER + CLASSIC.replaceAll(" ", "\u00a0")],
      ["x3d", XML],
    ];
    for (const [format, content] of files) {
      const model = await read(content);
      expect([model.format, model.warnings, corners(model)]).toEqual([format, [], expected]);
    }
  });

  it("keeps VRML 1's state inside a Separator", () => {
    const { parts } = parse(VERSION_1);
    expect(parts.map((part) => extent({ parts: [part] }))).toEqual([
      [3, -1, -1, 7, 1, 1],
      [0, 0, 0, 1, 1, 0],
    ]);
    expect([parts[0].material.color, [...parts[1].mesh.colors.subarray(0, 3)]]).toEqual([
      [1, 0, 0, 1],
      [0, 0, 1],
    ]);
  });

  it("reads numbers as JavaScript does", () => {
    const property = fc.property(fc.double({ min: -1e30, max: 1e30, noNaN: true }), fc.nat(12), (value, digits) => {
      const text = value.toExponential(digits);
      expect(new Lexer(Buffer.from(`${text},1#`)).numbers()).toEqual([Number(text), 1]);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it.each([
    [`${HEADER}Shape { geometry Box { size 1 1`, /cut off/],
    [`${HEADER}\nShape { geometry Box { size 1 1x 1 } }`, /Line 3 has "1x"/],
    [`${HEADER}Coordinate { point [0,5 1,5 2,5] }`, /decimal commas/],
    [xml('<Shape><Box size="0,5 1,5 2,5"/></Shape>'), /decimal commas/],
    [xml('<Shape><Box size="1 one 1"/></Shape>'), /line 2 has "one" in "size"/],
  ])("names the fault in %j", (text, message) => {
    expect(() => parse(text)).toThrow(message);
  });

  it.each([
    ["VRML 2", HEADER + CLASSIC],
    ["VRML 1", VERSION_1],
    ["X3D", XML],
  ])("survives damage to %s", (_, text) => expectToSurviveDamage(text, parse), 60_000);
});

describe("the graph", () => {
  it("scales along scaleOrientation, and turns, about the centre", () => {
    const fields =
      "translation 0 0 5 center 1 0 0 rotation 0 0 1 3.1415927 scale 3 1 1 scaleOrientation 0 0 1 1.5707963";
    expect(extent(vrml(`Transform { ${fields} children ${BOX} }`))).toEqual([1, -3, 4, 3, 3, 6]);
  });

  it("draws the first level, and nothing that is switched off", () => {
    const large = shape("Sphere { radius 9 }");
    const model = vrml(
      `LOD { level [${BOX} ${large}] } Switch { choice ${large} } Group { visible FALSE children ${large} } Collision { proxy ${large} }`,
    );
    expect(extent(model)).toEqual(UNIT_BOX);
  });

  it("shares a mesh between its uses", () => {
    const { parts } = vrml(`PROTO P [] { ${shape("Extrusion {}")} } DEF A P {} USE A P {}`);
    expect([parts.length, new Set(parts.map(({ mesh }) => mesh)).size]).toEqual([3, 1]);
  });

  it("passes a field through nested and external prototypes", () => {
    const outer =
      'EXTERNPROTO B [ field SFVec3f size ] "parts.wrl#Brick" PROTO Wall [ field SFVec3f s 1 1 1 ] { B { size IS s } }';
    const model = vrml(`${outer} Wall { s 2 2 2 }`, { "parts.wrl": `${HEADER}PROTO First [] { Group {} } ${PROTO}` });
    expect(extent(model)).toEqual(UNIT_BOX);
  });

  it("inlines files in their own units", () => {
    const units =
      '<unit category="length" conversionFactor="0.001"/><unit category="angle" conversionFactor="0.01745329252"/>';
    const files = { "a.wrl": HEADER + shape("Box { size 0.002 0.004 0.002 }") };
    const model = parse(
      xml(`<Transform rotation="0 0 1 90"><Inline url='"no.x3d" "a.wrl"'/></Transform>`, units),
      files,
    );
    expect([model.unit, model.warnings, extent(model)]).toEqual(["millimeter", [], [-2, -1, -1, 2, 1, 1]]);
  });

  it.each([
    ['Inline { url "model" }', "inlined in itself"],
    ['Inline { url "https://example.com/b.wrl" }', '"b.wrl" is missing'],
    ['Inline { url "a.glb" }', "only VRML and X3D"],
    ["DEF A Group { children USE A }", "inside the node"],
    ["USE B", "no DEF"],
    [shape('Text { string "a" }'), '"Text" nodes are not drawn'],
    ["PROTO A [] { A {} } A {}", '"A" nodes are not drawn'],
    [shape("Sphere { radius 0 }", "texture PixelTexture { image 9999 9999 3 0 }"), "does not match its pixels"],
  ])("draws the rest and warns of %s", (text, warning) => {
    const model = vrml(`${text} ${BOX}`, { model: "", "a.glb": "glTF" });
    expect([model.parts.length, model.warnings]).toEqual([1, [expect.stringContaining(warning)]]);
  });
});

describe("limits", () => {
  const levels = (line) => Array.from({ length: 40 }, (_, at) => line(at + 1, at)).join("\n");
  const LOOP = 'EXTERNPROTO A [] "model#A" A {}';
  it.each([
    ["nesting", "Group { children ".repeat(300), /levels of nodes/],
    [
      "doubling by USE",
      `DEF N0 ${BOX} ${levels((a, b) => `DEF N${a} Group { children [USE N${b} USE N${b}] }`)}`,
      /placed meshes/,
    ],
    [
      "a long list of children in many instances",
      `DEF B Group {} PROTO P [ field MFNode c [] ] { Group { children IS c } }
      PROTO Q [ field MFNode c [] ] { Group { children [${"P { c IS c }".repeat(2000)}] } } Q { c [${"USE B ".repeat(2000)}] }`,
      /copied for instances/,
    ],
    ["a grid with no heights", shape("ElevationGrid { xDimension 1e6 zDimension 1e6 }"), /triangles/],
    ["a prototype that loads itself", `${LOOP} PROTO A [] { A {} }`, /levels of nodes/],
    [
      "doubling by prototypes",
      `PROTO P0 [] { ${BOX} } ${levels((a, b) => `PROTO P${a} [ field SFFloat x 0 ] { Group { children [P${b} { x IS x } P${b} { x IS x }] } }`)} P40 {}`,
      /copied for instances/,
    ],
  ])("refuses %s", (_, text, message) => {
    expect(() => vrml(text, { model: "" })).toThrow(message);
  });
});
