import { describe, expect, it } from "vitest";
import { vrmlReferences } from "../../../server/formats/vrml/side-files.js";
import { decodeImage } from "../../../server/images/index.js";
import { atCorners } from "../damage.js";
import { HEADER, parse, round, shape, vrml, xml } from "./support.js";

const FILES = { "a.png": "image" };
const IMAGE = 'texture ImageTexture { url ["gone.png" "https://example.com/maps/a.png"] }';
const materialOf = (appearance, geometry = "Box {}") => vrml(shape(geometry, appearance), FILES).parts[0].material;
const version4 = (material) =>
  parse(xml(`<Shape><Box/><Appearance>${material}</Appearance></Shape>`, "", "4.0"), FILES).parts[0].material;

describe("materials", () => {
  it("takes colours as sRGB", () => {
    const material = materialOf("material Material { diffuseColor 1 0.5 0 emissiveColor 0 0 1 transparency 0.25 }");
    expect([round(material.color), material.emissive]).toEqual([
      [1, 0.214, 0, 0.75],
      [0, 0, 1],
    ]);
  });

  it("makes one material of equal ones", () => {
    const shapes = ["1 0 0", "0 1 0", "1.0 0 0"].map((color) =>
      shape("Box {}", `material Material { diffuseColor ${color} }`),
    );
    const materials = vrml(shapes.join("\n")).parts.map(({ material }) => material);
    expect(materials.map((material) => materials.indexOf(material))).toEqual([0, 1, 0]);
  });

  it("draws lines unlit, in the emissive colour or else the diffuse", () => {
    const line = (fields) => materialOf(`material Material { ${fields} }`, "Circle2D {}");
    expect(line("emissiveColor 1 0 0 diffuseColor 0 1 0")).toMatchObject({ type: "unlit", color: [1, 0, 0, 1] });
    expect(line("diffuseColor 0 1 0").color).toEqual([0, 1, 0, 1]);
  });

  it("reads X3D 4's materials", () => {
    const map = '<ImageTexture containerField="metallicRoughnessTexture" url="a.png"/>';
    expect(version4(`<PhysicalMaterial baseColor="0.5 0 0" roughness="0.25">${map}</PhysicalMaterial>`)).toMatchObject({
      color: [0.5, 0, 0, 1],
      pbr: { metallic: 1, roughness: 0.25 },
      textures: { metallic: { channel: "b" }, roughness: { channel: "g" } },
    });
    expect(version4('<UnlitMaterial emissiveColor="0 1 0"/>')).toMatchObject({ type: "unlit", color: [0, 1, 0, 1] });
  });

  it("combines a texture with the material as table 4.6 of VRML97 has it, and multiplies them in X3D 4", () => {
    const red = "material Material { diffuseColor 1 0 0 transparency 0.5 }";
    const colors = [1, 2, 3, 4].map(
      (count) => materialOf(`${red} texture PixelTexture { image 1 1 ${count} 0 }`).color,
    );
    expect(colors).toEqual([
      [1, 0, 0, 0.5],
      [1, 0, 0, 1],
      [1, 1, 1, 0.5],
      [1, 1, 1, 1],
    ]);
    expect(version4('<Material diffuseColor="1 0 0"/><ImageTexture url="a.png"/>').color).toEqual([1, 0, 0, 1]);
  });
});

describe("textures", () => {
  it.each([
    ["1 0x10 0x20", [32, 32, 32, 255, 16, 16, 16, 255]],
    ["2 0x1080 0x20ff", [32, 32, 32, 255, 16, 16, 16, 128]],
    ["3 0xff0102 255", [0, 0, 255, 255, 255, 1, 2, 255]],
    ["4 0xFF010280 0x000000ff", [0, 0, 0, 255, 255, 1, 2, 128]],
  ])("reads the pixels %s from the bottom up", async (image, expected) => {
    const { textures } = materialOf(`texture PixelTexture { image 1 2 ${image} }`);
    expect([...(await decodeImage(textures.color.image, 16)).pixels]).toEqual(expected);
  });

  it("uses the first address that was sent, and warns if none was", () => {
    expect(materialOf(IMAGE.replace("url", "repeatT FALSE url")).textures.color).toMatchObject({
      image: { name: "a.png" },
      wrapU: "repeat",
      wrapV: "clamp",
    });
    expect(vrml(shape("Box {}", IMAGE)).warnings).toEqual([expect.stringContaining('"gone.png" is missing')]);
    const { image } = materialOf('texture ImageTexture { url "data:image/png;base64,AQID" }').textures.color;
    expect([...image.bytes]).toEqual([1, 2, 3]);
  });

  it("maps by texCoordIndex, or else along the two longest sides", () => {
    const uvs = (fields) => {
      const set = `IndexedFaceSet { coord Coordinate { point [0 0 0, 0 0 4, 0 2 0] } coordIndex [0 1 2] ${fields} }`;
      return atCorners(vrml(shape(set, IMAGE), FILES).parts[0].mesh, "uvs").flat();
    };
    expect(uvs("")).toEqual([0, 1, 1, 1, 0, 0.5]);
    expect(uvs("texCoord TextureCoordinate { point [0 0, 1 0.25] } texCoordIndex [1 0 1]")).toEqual([
      1, 0.75, 0, 1, 1, 0.75,
    ]);
  });

  it("translates, then turns, then scales texture coordinates", () => {
    const fields = "translation 1 0 center 0 1 rotation 1.5707963 scale 2 3";
    const [a, b, c, d, e, f] = materialOf(`${IMAGE} textureTransform TextureTransform { ${fields} }`).textures.color
      .transform;
    // (s, t) = (1, 0) goes to (2, 0), (2, 1), (−1, 2), (−2, 6) and (−2, 5). v is 1 − t.
    expect(round([a + c + e, b + d + f])).toEqual([-2, -4]);
  });
});

it("lists the side files, with no web address among them", () => {
  const text = `EXTERNPROTO A [ field MFString map ] "parts.wrl#A" A { map "b.jpg" } Inline { url "//example.com/c.wrl" } ${shape("Box {}", IMAGE)}`;
  expect(vrmlReferences(Buffer.from(HEADER + text)).named).toEqual([
    { readings: ["parts.wrl"], isModel: true },
    { readings: ["b.jpg"] },
    { readings: ["c.wrl"], isModel: true },
    { readings: ["gone.png", "a.png"] },
  ]);
});
