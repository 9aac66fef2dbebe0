import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { fbxReferences } from "../../../server/formats/fbx/index.js";
import { atCorners, expectToSurviveDamage } from "../damage.js";
import { node, parse, points, triangle } from "./support.js";
import { binary, doubles, element, geometry, integers, object, properties, SQUARE, scene, text } from "./write.js";

function square(...layers) {
  return parse(text(scene([node(1), geometry(2, SQUARE, [0, 1, -3, 0, 2, -4], ...layers)], [[2, 1]])));
}

const UVS = element("UV", "ByVertice", "Direct", doubles("UV", [0, 0, 1, 0, 0, 1]));

const OLD = `; FBX 6.1.0 project file
Objects: {
  Model: "Model::a", "Mesh" {
    Properties60: { Property: "Lcl Translation", "Lcl Translation", "A+",0,0,5 }
    Shading: T
    Vertices: 0,0,0,1,0,0
      ,1,1e0,0
    PolygonVertexIndex: 0,1,-3
    LayerElementUV: 0 { MappingInformationType: "ByVertice" UV: 0,0,1,0,1,1 }
    LayerElementTexture: 0 { MappingInformationType: "AllSame" TextureId: 1 }
  }
  Texture: "Texture::s", "" { FileName: "s.png" }
  Texture: "Texture::t", "" { FileName: "t.png" }
}
Connections: {
  Connect: "OO", "Texture::s", "Model::a"
  Connect: "OO", "Texture::t", "Model::a"
}`;

describe.each([
  ["text", text],
  ["binary 7400", binary],
  ["binary 7700", (records) => binary(records, 7700)],
])("%s", (_name, write) => {
  const id = 2n ** 60n;
  const file = write(
    triangle({
      layers: [UVS],
      objects: [
        object("Material", id, ""),
        object("Texture", id + 1n, ""),
        object("Video", 5, "", {}, ["Content", [Buffer.from("png")]]),
      ],
      links: [
        [id, 1],
        [id + 1n, id, "DiffuseColor"],
        [5, id + 1n],
      ],
      sections: [["GlobalSettings", [], properties({ UpAxis: 2, UpAxisSign: -1, UnitScaleFactor: 2.54 })]],
    }),
  );

  test("gives geometry, axes, units and embedded images, and tells 64-bit ids apart", () => {
    const model = parse(file);
    expect(points(model).join(" ")).toBe("1,0,0 0,1,0 0,0,1");
    expect(model).toMatchObject({ upAxis: "-z", unit: "inch", warnings: [] });
    expect(Buffer.from(model.parts[0].material.textures.color.image.bytes).toString()).toBe("png");
  });

  test("survives damage", () => {
    expect(() => parse(file.slice(0, file.length >> 1))).toThrow(/cut off/);
    expectToSurviveDamage(file, parse);
  });
});

test("version 6100 keeps the mesh in its node, and chooses textures by polygon", () => {
  const model = parse(OLD, { "s.png": "s", "t.png": "t" });
  expect(points(model).join(" ")).toBe("0,0,5 1,0,5 1,1,5");
  expect(model.parts[0].material.textures.color.image.name).toBe("t.png");
  expect(fbxReferences(Buffer.from(OLD)).named.map(({ readings }) => readings[0])).toEqual(["s.png", "t.png"]);
});

test.each([
  [{ "Lcl Rotation": [0, 0, 90], RotationPivot: [2, 0, 0], RotationOffset: [0, 0, 3] }, [2, -1, 3]],
  [{ "Lcl Scaling": [-2, 1, 1], ScalingPivot: [3, 0, 0], ScalingOffset: [0, 1, 0] }, [7, 1, 0]],
  [{ "Lcl Rotation": [90, 0, 90] }, [0, 1, 0]],
  [{ "Lcl Rotation": [90, 0, 90], RotationOrder: 5 }, [0, 0, 1]],
  [{ "Lcl Rotation": [0, 0, 90], PreRotation: [90, 0, 0] }, [0, 0, 1]],
  [{ "Lcl Rotation": [0, 0, 90], PreRotation: [90, 0, 0], RotationActive: 0 }, [0, 1, 0]],
  [{ PostRotation: [90, 0, 90] }, [0, 0, 1]],
  [{ "Lcl Scaling": [2, 2, 2], GeometricTranslation: [1, 0, 0], GeometricRotation: [0, 0, 90] }, [2, 2, 0]],
])("%j takes (1, 0, 0) to %j", (own, expected) => {
  expect(points(parse(text(triangle({ own }))))[0]).toEqual(expected);
});

test.each([
  [0, [2, 2, 0]],
  [1, [2, 3, 0]],
  [2, [2, 1, 0]],
])("inherit type %i, from the template, takes (1, 0, 0) to %j", (InheritType, expected) => {
  const template = ["PropertyTemplate", ["FbxNode"], properties({ InheritType })];
  const file = triangle({
    own: { "Lcl Translation": [1, 0, 0], "Lcl Rotation": [0, 0, 90] },
    objects: [node(3, { "Lcl Scaling": [2, 3, 1], GeometricTranslation: [9, 9, 9] }, "Null")],
    links: [[1, 3]],
    sections: [["Definitions", [], ["ObjectType", ["Model"], template]]],
  });
  expect(points(parse(text(file)))[0]).toEqual(expected);
});

test.each([
  ["ByPolygonVertex", "Direct", [], [1, 2, 3, 4, 5, 6]],
  ["ByPolygonVertex", "IndexToDirect", [5, 4, 3, 2, 1, 0], [6, 5, 4, 3, 2, 1]],
  ["ByVertice", "Direct", [], [1, 2, 3, 1, 3, 4]],
  ["ByVertice", "IndexToDirect", [3, 2, 1, 0], [4, 3, 2, 4, 2, 1]],
  ["ByPolygon", "IndexToDirect", [4, -1], [5, 5, 5, 0, 0, 0]],
  ["AllSame", "Direct", [], [1, 1, 1, 1, 1, 1]],
])("uvs %s, %s", (mapping, reference, indices, expected) => {
  const values = doubles(
    "UV",
    [1, 2, 3, 4, 5, 6].flatMap((u) => [u, 0.25]),
  );
  const { mesh } = square(element("UV", mapping, reference, values, integers("UVIndex", indices))).parts[0];
  expect(atCorners(mesh, "uvs").map(([u]) => u)).toEqual(expected);
  expect(atCorners(mesh, "uvs")[0][1]).toBe(0.75);
});

test.each([
  ["ByPolygon", [1, 3], [1, 0, 1]],
  ["ByPolygon", [1, 2], [0, 0, 1]],
  ["ByEdge", [1], [1, 0, 1]],
  ["ByEdge", [0], [0, 0, 1]],
])("smoothing %s %j", (mapping, values, expected) => {
  const smoothing = element("Smoothing", mapping, "Direct", integers("Smoothing", values));
  const fold = geometry(
    2,
    [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1],
    [0, 1, -3, 0, 2, -4],
    integers("Edges", [2]),
    smoothing,
  );
  expect(atCorners(parse(text(scene([node(1), fold], [[2, 1]]))).parts[0].mesh, "normals")[0]).toEqual(expected);
});

test("instances share meshes, and have their own materials", () => {
  const mesh = geometry(
    2,
    SQUARE,
    [0, 1, -3, 0, 2, -4],
    element("Material", "ByPolygon", "IndexToDirect", integers("Materials", [1, 0])),
  );
  const colors = [
    object("Material", 4, "", { DiffuseColor: [1, 0, 0] }),
    object("Material", 5, "", { DiffuseColor: [0, 1, 0] }),
  ];
  const file = text(
    scene(
      [node(1), node(3), mesh, ...colors],
      [
        [2, 1],
        [2, 3],
        [4, 1],
        [5, 1],
        [5, 3],
        [4, 3],
      ],
    ),
  );
  const { parts } = parse(file);
  expect(parts.map(({ material }) => material.color[0])).toEqual([0, 1, 1, 0]);
  expect(parts[2].mesh).toBe(parts[0].mesh);
  expect(() => parse(file, {}, { maxTriangles: 3 })).toThrow(/limit is 3/);
});

test.each([
  [{ DiffuseColor: [1, 0.5, 0], DiffuseFactor: 0.5 }, { color: [0.5, 0.25, 0, 1] }],
  [
    { DiffuseColor: [1, 0, 0], TransparentColor: [0.25, 0.25, 0.25], TransparencyFactor: 1 },
    { color: [1, 0, 0, 0.75] },
  ],
  [{ DiffuseColor: [1, 0, 0], TransparencyFactor: 0.25 }, { color: [1, 0, 0, 0.75] }],
  [{ DiffuseColor: [1, 0, 0], TransparentColor: [1, 1, 1], TransparencyFactor: 1 }, { color: [1, 0, 0, 1] }],
  [
    { "Maya|baseColor": [0, 1, 0], "Maya|base": 0.5, "Maya|metalness": 1 },
    { color: [0, 0.5, 0, 1], pbr: { metallic: 1 } },
  ],
  [
    {
      "3dsMax|Parameters|base_color": [0, 1, 0],
      "3dsMax|Parameters|roughness": 0.25,
      "3dsMax|Parameters|roughness_inv": 1,
    },
    { pbr: { roughness: 0.75 } },
  ],
])("the material %j", (values, expected) => {
  const file = triangle({ objects: [object("Material", 3, "", values)], links: [[3, 1]] });
  expect(parse(text(file)).parts[0].material).toMatchObject(expected);
});

test("a layered texture gives its first image, with its transform", () => {
  const texture = object("Texture", 5, "", { Scaling: [2, 3, 1], Translation: [0.5, 0.25, 0], WrapModeU: 1 }, [
    "FileName",
    ["C:\\maps\\a.png"],
  ]);
  const objects = [object("Material", 3, ""), object("LayeredTexture", 4, ""), texture];
  const file = text(
    triangle({
      layers: [UVS],
      objects,
      links: [
        [3, 1],
        [4, 3, "DiffuseColor"],
        [5, 4],
      ],
    }),
  );
  expect(parse(file, { "a.png": "a" }).parts[0].material.textures.color).toMatchObject({
    wrapU: "clamp",
    transform: [2, 0, 0, 3, 0.5, -2.25],
  });
  expect(parse(file).warnings).toEqual([expect.stringContaining('"a.png" is missing')]);
});

test("blend shapes apply before the skin, and unweighted vertices follow the node", () => {
  const bind = doubles("Transform", [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 1]);
  const objects = [
    object("Deformer", 3, "Skin"),
    object("Deformer", 4, "Cluster", {}, integers("Indexes", [0]), doubles("Weights", [0.5]), bind),
    node(5, { "Lcl Rotation": [0, 0, 90] }, "LimbNode"),
    object("Deformer", 6, "BlendShape"),
    object("Deformer", 7, "BlendShapeChannel", { DeformPercent: 50 }),
    object("Geometry", 8, "Shape", {}, integers("Indexes", [0]), doubles("Vertices", [4, 0, 0])),
  ];
  const links = [
    [3, 2],
    [4, 3],
    [5, 4],
    [6, 2],
    [7, 6],
    [8, 7],
  ];
  const model = parse(text(triangle({ own: { "Lcl Translation": [0, 0, 7] }, objects, links })));
  expect(points(model).join(" ")).toBe("0,4,0 0,1,7 0,0,8");
});

test("hidden nodes and NURBS are warned of, and a cycle of parents is refused", () => {
  const objects = [node(3, { Visibility: 0 }, "Null"), node(4), node(5, {}, "NurbsSurface")];
  const model = parse(
    text(
      triangle({
        objects,
        links: [
          [4, 3],
          [2, 4],
        ],
      }),
    ),
  );
  expect(model.parts).toHaveLength(1);
  expect(model.warnings.join()).toMatch(/1 hidden mesh.*NURBS.*"n5"/);
  expect(() =>
    parse(
      text(
        triangle({
          objects,
          links: [
            [1, 3],
            [3, 1],
          ],
        }),
      ),
    ),
  ).toThrow(/cycle/);
});

test("3ds Max's glTF material is glass only while its transmission is switched on", () => {
  const alphas = [0, 1].map((isOn) => {
    const values = {
      "3dsMax|main|baseColor": [0, 1, 0],
      "3dsMax|extension|transmission": 1,
      "3dsMax|extension|enableTransmission": isOn,
    };
    const objects = [object("Material", 3, "", values)];
    return parse(text(triangle({ objects, links: [[3, 1]] }))).parts[0].material.color[3];
  });
  expect(alphas).toEqual([1, 0.25]);
});

test("a surface glows only if its emissive texture is found", () => {
  const objects = [
    object("Material", 3, "", { EmissiveColor: [0.5, 0.5, 0.5] }),
    object("Texture", 4, "", {}, ["FileName", ["a.png"]]),
  ];
  const file = text(
    triangle({
      layers: [UVS],
      objects,
      links: [
        [3, 1],
        [4, 3, "EmissiveColor"],
      ],
    }),
  );
  expect(parse(file, { "a.png": "a" }).parts[0].material.emissive).toEqual([0.5, 0.5, 0.5]);
  expect(parse(file).parts[0].material.emissive).toEqual([0, 0, 0]);
});

test("a texture that is turned about its middle keeps its middle", () => {
  const texture = object("Texture", 4, "", { Rotation: [0, 0, 90], Translation: [1, 0, 0] }, ["FileName", ["a.png"]]);
  const file = text(
    triangle({
      layers: [UVS],
      objects: [object("Material", 3, ""), texture],
      links: [
        [3, 1],
        [4, 3, "DiffuseColor"],
      ],
    }),
  );
  const [a, b, c, d, e, f] = parse(file, { "a.png": "a" }).parts[0].material.textures.color.transform;
  expect([(a + c) / 2 + e, (b + d) / 2 + f, a]).toEqual([0.5, 0.5, 0]);
});

test("normals and colours have the same modes as uvs", () => {
  const { mesh } = square(
    element(
      "Normal",
      "ByPolygon",
      "IndexToDirect",
      doubles("Normals", [0, 0, 1, 0, 1, 0]),
      integers("NormalsIndex", [1, 0]),
    ),
    element(
      "Color",
      "ByVertice",
      "IndexToDirect",
      doubles("Colors", [1, 0, 0, 1, 0, 0, 1, 1]),
      integers("ColorIndex", [0, 1, 1, 0]),
    ),
  ).parts[0];
  expect(atCorners(mesh, "normals").map(([, y]) => y)).toEqual([1, 1, 1, 0, 0, 0]);
  expect(atCorners(mesh, "colors").map(([red]) => red)).toEqual([1, 0, 0, 1, 0, 1]);
});

test("loose edges and points among the polygons are left out", () => {
  const model = parse(text(scene([node(1), geometry(2, SQUARE, [0, -2, 0, 1, -3, -4])], [[2, 1]])));
  expect(points(model).join(" ")).toBe("0,0,0 1,0,0 1,1,0");
});

test.each([
  [/version 5800 is too old/, "; FBX 5.8.0 project file\nModel: {\n}\n"],
  [/saved as text/, binary(triangle({})).map((byte) => byte || 32)],
  [/uses vertex 7, but has only 4/, text(scene([node(1), geometry(2, SQUARE, [0, 1, -8])], [[2, 1]]))],
  [/levels of nested FBX records/, "A: {".repeat(100)],
])("refuses with %s", (message, file) => {
  expect(() => parse(file)).toThrow(message);
});

test.each([
  ["Blender (stable FBX IO) - 3.4.0 - 4.37.1", 4, "a"],
  ["Blender (stable FBX IO) - 3.4.0 - 4.37.1", 3, undefined],
  ["FBX SDK/FBX Plugins version 2020.1", 4, undefined],
])("from %s, an opacity map of %i channels is held to the channel %s", async (creator, channels, expected) => {
  const png = await sharp({ create: { width: 1, height: 1, channels, background: "#888" } })
    .png()
    .toBuffer();
  const objects = [object("Material", 3, ""), object("Texture", 4, "", {}, ["FileName", ["a.png"]])];
  const links = [
    [3, 1],
    [4, 3, "TransparencyFactor"],
  ];
  const file = text(triangle({ layers: [UVS], objects, links, sections: [["Creator", [creator]]] }));
  expect(parse(file, { "a.png": png }).parts[0].material.textures.opacity.channel).toBe(expected);
});
