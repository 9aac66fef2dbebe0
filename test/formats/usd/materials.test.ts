import { expect, test } from "vitest";
import { withLevels } from "../../../server/render/stage/levels.js";
import { atCorners } from "../damage.js";
import { material, quads, shader, stage } from "./stages.js";

const MATERIALS = material("A", "float inputs:roughness = 0.25") + material("B", "float inputs:roughness = 0.75");
const bound = (above, own) =>
  stage(`${MATERIALS}def "X" {\n${above}\n${quads(own)}}`).parts.map((part) =>
    part.material.pbr.roughness < 0.5 ? "A" : "B",
  );
const [A, B] = ["rel material:binding = </A>", "rel material:binding = </B>"];
const COLLECTION = "rel material:binding:collection:c = [</X.collection:c>, </B>]\nrel collection:c:includes = </X>";

test.each([
  ["is inherited", B, "", "B"],
  ["is the nearest", A, B, "B"],
  ["may be stronger than descendants", `${B} (bindMaterialAs = "strongerThanDescendants")`, A, "B"],
  ["for previews wins", "rel material:binding:preview = </B>", A, "B"],
  ["by collection wins on its prim", `${A}\n${COLLECTION}`, "", "B"],
  ["spares what its collection excludes", `${A}\n${COLLECTION}\nrel collection:c:excludes = </X/Quads>`, "", "A"],
  ["on a subset takes its faces", A, `def GeomSubset "G" {\nint[] indices = [1]\n${B}\n}`, "AB"],
])("a binding %s", (_, above, own, expected) => {
  expect(bound(above, own).join("")).toBe(expected);
});

const UVS = 'texCoord2f[] primvars:map = [(0,0), (1,0), (2,0), (0,1), (1,1), (2,1)] (interpolation = "vertex")';
const COLOR = "color3f inputs:diffuseColor.connect = </M/T.outputs:rgb>";

function textured(inputs, texture = "", rest = "", file = "t.png") {
  const node = shader("T", "UsdUVTexture", `asset inputs:file = @${file}@\n${texture}`);
  const text = material("M", inputs, node + rest) + quads(`rel material:binding = </M>\n${UVS}`);
  return stage(text, { "t.png": "", "t.1001.png": "", "t.1002.png": "" });
}

test("a material's interface overrides its shader's value", () => {
  const { parts } = textured(
    "float inputs:ior = 2\nfloat inputs:ior.connect = </M.inputs:i>",
    "",
    "float inputs:i = 3",
  );
  expect(parts[0].material.ior).toBe(3);
});

test("coordinates are scaled, turned anticlockwise and moved, with v up", () => {
  const transform = "float2 inputs:scale = (2,3)\nfloat inputs:rotation = 90\nfloat2 inputs:translation = (5,7)";
  const nodes =
    shader("X", "UsdTransform2d", `${transform}\nfloat2 inputs:in.connect = </M/R.outputs:result>`) +
    shader("R", "UsdPrimvarReader_float2", 'token inputs:varname = "map"');
  const texture = 'float2 inputs:st.connect = </M/X.outputs:result>\ntoken inputs:wrapS = "mirror"';
  const [{ mesh, material: made }] = textured(COLOR, texture, nodes).parts;
  const [a, b, c, d, e, f] = made.textures.color.transform;
  expect(atCorners(mesh, "uvs").map(([u, v]) => [a * u + c * v + e, 1 - (b * u + d * v + f)])).toEqual(
    atCorners(mesh, "positions").map(([s, t]) => [5 - 3 * t, 7 + 2 * s]),
  );
  expect(made.textures.color.wrapU).toBe("mirror");
});

test("a channel is decoded, scaled and biased", () => {
  const texture =
    'float4 inputs:scale = (1,-1,1,1)\nfloat4 inputs:bias = (0,1,0,0)\ntoken inputs:sourceColorSpace = "sRGB"';
  const { roughness } = textured("float inputs:roughness.connect = </M/T.outputs:g>", texture).parts[0].material
    .textures;
  const image = { width: 1, height: 1, channels: 3, pixels: Uint8Array.of(188, 255, 0) };
  expect([roughness.channel, ...withLevels(image, roughness.levels, false).pixels]).toEqual(["g", 128, 0, 0]);
});

test("a colour map's alpha counts only through the opacity, and a threshold masks", () => {
  const read = (inputs) => {
    const { alphaMode, textures } = textured(`${COLOR}\n${inputs}`).parts[0].material;
    return [alphaMode, textures.color.levels?.scale[3], Object.keys(textures)];
  };
  const alpha = "float inputs:opacity.connect = </M/T.outputs:a>";
  expect(read("")[0]).toBe("opaque");
  expect(read("float inputs:opacity = 0.5")).toEqual(["blend", 0, ["color"]]);
  expect(read(`${alpha}\nfloat inputs:opacityThreshold = 0.3`)).toEqual(["mask", 1, ["color"]]);
});

test("each UDIM tile has its own image", () => {
  const { parts } = textured(COLOR, "", "", "t.<UDIM>.png");
  expect(parts.map((part) => part.material.textures.color.image.name)).toEqual(["t.1001.png", "t.1002.png"]);
});

test("a missing texture warns, and its fallback shows", () => {
  const { parts, warnings } = textured(COLOR, "float4 inputs:fallback = (0,1,0,1)", "", "gone.png");
  expect(parts[0].material.color).toEqual([0, 1, 0, 1]);
  expect(warnings.join()).toMatch(/"gone.png" is missing/);
});
