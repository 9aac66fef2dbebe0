import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { Faults } from "../../server/formats/gltf/faults.js";
import { parseGltf } from "../../server/formats/gltf/schema.js";
import { FileSet } from "../../server/formats/index.js";
import { readHdr } from "../../server/images/hdr.js";
import { measureImage } from "../../server/images/index.js";
import { inspect } from "../../server/render/inspect.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { pack } from "../files/zip/pack.js";
import { range } from "../mesh/support.js";
import { HDR_HEADER, hdrBytes } from "../support/hdr.js";
import { assembly, mesh, model, object, ROOT } from "./3mf/fixtures.js";
import { meshOf, TRIANGLE } from "./gltf/support.js";
import { glb, outcome, read } from "./support.js";

const over = (limit, things = "") => new RegExp(`^limit_exceeded.*${things}.*limit (is|of) ${limit}\\b`);
const attempt = (work) => outcome(Promise.resolve().then(work));
const lines = (count, make) => range(count, make).join("\n");
const gltf = (overrides) => glb([TRIANGLE], overrides);
const POSITION = { bufferView: 0, componentType: 5126, type: "VEC3", count: 3 };
const zeros = (count, type) => ({ componentType: 5126, type, count });
const OBJ = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
const threeMf = (...content) => pack({ [ROOT]: model(...content) });

const ply = (vertices, header, rows) =>
  `ply\nformat ascii 1.0\nelement vertex ${vertices}\nproperty float x\nproperty float y\nproperty float z\n` +
  `${header}end_header\n${lines(vertices, (at) => `${at} ${at * at} 0`)}\n${rows}`;
const faces = (count, name = "face") => `element ${name} ${count}\nproperty list int int vertex_indices\n`;
const FACE = "3 0 1 2\n";
const list = (count) => `${count} 0 1 2${" 2".repeat(count - 3)}\n`;

function tower(levels) {
  const resources = object(1) + lines(levels - 1, (at) => assembly(at + 2, `objectid="${at + 1}"`));
  return threeMf(resources, [`objectid="${levels}"`]);
}

test.each([
  ["OBJ vertices", 12, 12, (n) => OBJ + "v 0 0 0\n".repeat(n - 3)],
  ["OBJ normals", 12, 12, (n) => OBJ + "vn 0 0 1\n".repeat(n)],
  ["OBJ texture coordinates", 12, 12, (n) => OBJ + "vt 0 0\n".repeat(n)],
  ["PLY vertices", 12, 12, (n) => ply(n, faces(1), FACE)],
  ["PLY faces with no corners", 4, 4, (n) => ply(3, faces(n), FACE + "0\n".repeat(n - 1))],
  ["PLY faces over several elements", 4, 4, (n) => ply(3, faces(1).repeat(n), FACE + "0\n".repeat(n - 1))],
  ["PLY strip indices", 29, 4, (n) => ply(3, faces(1, "tristrips"), list(n))],
  ["PLY texcoords", 29, 4, (n) => ply(3, `${faces(1)}property list int float texcoord\n`, `3 0 1 2 ${list(n)}`)],
  ["PLY declarations", 10_000, 10_000, (n) => ply(3, "element a 0\n".repeat(n - 5), "")],
  ["3MF components", 256, 256, tower],
  ["XML levels", 256, 256, (n) => threeMf(object(1) + "<a>".repeat(n - 2) + "</a>".repeat(n - 2))],
  ["XML attributes", 256, 256, (n) => threeMf(`${object(1)}<a ${lines(n, (at) => `a${at}=""`)}/>`)],
  ["a path in a zip", 1024, 1024, (n) => pack({ ["a.obj".padStart(n, "a")]: OBJ })],
  ["glTF animations", 50_000, 50_000, (n) => gltf({ animations: Array(n).fill({}) })],
])("the limit on %s is exact", async (_, most, named, make) => {
  const limits = { maxTriangles: 4 };
  expect(await outcome(read(make(most), limits))).toBe("read");
  expect(await outcome(read(make(most + 1), limits))).toMatch(over(named));
});

test.each([
  ["nodes", 1_000_000, () => gltf({ nodes: Array(1_000_001).fill(0) })],
  ["materials", 200_000, () => gltf({ materials: Array(200_001).fill(0) })],
  ["cameras", 50_000, () => gltf({ cameras: Array(50_001).fill(0) })],
  ["values", 20_000_000, () => `{"asset":[${",".repeat(20_000_000)}]}`],
  ["materials", 500_000, () => OBJ + lines(500_000, (at) => `usemtl ${at}`)],
  ["material files", 500_000, () => OBJ + lines(500_001, (at) => `mtllib ${at}`)],
  ["smoothing groups", 500_000, () => OBJ + lines(500_000, (at) => `s a${at}`)],
  ["statements", 4_000_000, () => pack({ "a.obj": OBJ, "a.mtl": `newmtl a\n${"d\n".repeat(4_000_001)}` })],
  ["placed meshes", 500_000, () => threeMf("<a/>".repeat(2_500_001))],
])(
  "refuses too many %s, over %d",
  async (things, limit, make) => expect(await outcome(read(make()))).toMatch(over(limit, things)),
  30_000,
);

test("refuses a 3MF comment over 64 MiB", async () => {
  const bytes = pack({ [ROOT]: `<!--${" ".repeat(2 ** 26 + 2 ** 22)}` });
  expect(await outcome(read(bytes))).toMatch(/^limit_exceeded.*67108864 bytes/);
}, 30_000);

test("stops repairing a glTF after a million faults", () => {
  const faults = new Faults();
  for (let count = 0; count < 1_000_000; count++) faults.add([], String);
  for (const bad of [-1, 0.5, 2 ** 60, "a"]) {
    const children = Object.defineProperty([bad, 0], 1, { get: () => expect.unreachable() });
    expect(() => parseGltf({ asset: { version: "2.0" }, nodes: [{ children }] }, faults)).toThrow(
      "nodes[0].children[0]",
    );
  }
});

test("cuts the names that go back to the caller", async () => {
  const { animations } = await inspect({ body: gltf({ animations: [{ name: "a".repeat(5000) }] }) });
  expect(animations).toEqual(["a".repeat(1000)]);
});

describe("what models unpack to", () => {
  const limits = { ...DEFAULT_LIMITS, maxUploadBytes: 10_000 };
  const sceneOf = (models) => {
    const objects = models.map((bytes) => ({
      geometry: { type: "model", data: Buffer.from(bytes).toString("base64") },
    }));
    return inspect({ body: Buffer.from(JSON.stringify({ objects })) }, limits);
  };
  const skinned = (count) =>
    gltf({
      nodes: [{ mesh: 0, skin: 0 }],
      skins: [{ joints: Array(count).fill(0) }],
      meshes: meshOf({ attributes: { POSITION: 0, JOINTS_0: 1, WEIGHTS_0: 1 } }),
      accessors: [POSITION, zeros(3, "VEC4")],
    });
  const morphed = (count) =>
    gltf({
      scenes: [],
      nodes: Array(count).fill({ mesh: 0, weights: [0] }),
      meshes: meshOf({ targets: Array(count).fill({}) }),
    });
  const empty = (count) => range(count, (extras) => gltf({ extras, accessors: [zeros(900, "VEC3")] }));
  const textured = (count) =>
    range(count, (at) => {
      const group = '<m:texture2dgroup id="3" texid="2"><m:tex2coord u="0" v="0"/></m:texture2dgroup>';
      const resources = `<m:texture2d id="2" path="/a.png"/>${group}${object(1, mesh('pid="3" p1="0"'))}`;
      return pack({ [ROOT]: model(resources), "a.png": new Uint8Array(11_000 + at) });
    });

  test.each([
    ["joints", [skinned(10)], [skinned(100)]],
    ["morph targets, for each node", [morphed(10)], [morphed(100)]],
    ["every glTF of a scene", empty(1), empty(2)],
    ["the images of every 3MF of a scene", textured(1), textured(2)],
  ])("counts %s", async (_, few, many) => {
    expect(await outcome(sceneOf(few))).toBe("read");
    expect(await outcome(sceneOf(many))).toMatch(over(20_000, "unpacks"));
  });
});

test("counts the entries of all zips together, inner ones too", async () => {
  const inner = pack(Object.fromEntries(range(4999, (at) => [at, ""])));
  const outer = Object.fromEntries(range(10, (at) => [`${at}.zip`, inner]));
  const open = (files) => attempt(() => new FileSet(new Map([["a.zip", pack(files)]])));
  expect(await open(outer)).toBe("read");
  expect(await open({ ...outer, more: "" })).toMatch(over(50_000, "entries"));
}, 30_000);

describe("images", () => {
  function bmpHeader(width, height) {
    const bytes = Buffer.alloc(54);
    bytes.write("BM");
    for (const [at, value] of [40, width, height].entries()) bytes.writeUInt32LE(value, 14 + 4 * at);
    return bytes;
  }
  const measure = (bytes) => outcome(measureImage({ name: "a", bytes }));

  test("a texture's side and area", async () => {
    expect(await measure(bmpHeader(16384, 8192))).toBe("read");
    expect(await measure(bmpHeader(16384, 8193))).toMatch(/^limit_exceeded.*134217728 in all/);
    expect(await measure(bmpHeader(16385, 1))).toMatch(over(16384));
  });

  test.each(["png", "jpeg", "gif", "tiff"])("a %s is measured against the same limit", async (format) => {
    const image = sharp({ create: { width: 16385, height: 1, channels: 3, background: "red" } });
    expect(await measure(await image.toFormat(format).toBuffer())).toMatch(over(16384));
  });

  test("the pixels of all textures", async () => {
    const uri = `data:;base64,${bmpHeader(16384, 8192).toString("base64")}`;
    const withTextures = (count) => ({
      body: gltf({
        accessors: [POSITION, zeros(3, "VEC2")],
        images: Array(count).fill({ uri }),
        textures: range(count, (source) => ({ source })),
        materials: range(count, (index) => ({ pbrMetallicRoughness: { baseColorTexture: { index } } })),
        meshes: [
          { primitives: range(count, (material) => ({ attributes: { POSITION: 0, TEXCOORD_0: 1 }, material })) },
        ],
      }),
    });
    expect(await outcome(inspect(withTextures(16)))).toBe("read");
    expect(await outcome(inspect(withTextures(17)))).toMatch(over(2 ** 31));
  });

  test.each(["-Y 1 +X 32768", "-Y 8193 +X 16384"])("an environment of %s", async (size) => {
    const refusal = await attempt(() => readHdr(hdrBytes(`${HDR_HEADER}${size}\n`)));
    expect(refusal).toMatch(/^limit_exceeded.*134217728 in all and 32767 a side/);
  });
});
