import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FileSet } from "../../server/formats/index.js";
import { inspect } from "../../server/render/inspect.js";
import { withoutComments } from "../../server/scene/json.js";
import { FLAT, Folder, SQUARE, swatch } from "../cli/command.js";
import { pack } from "../files/zip/pack.js";
import { binaryStl, outcome, TETRAHEDRON } from "../formats/support.js";

const STL = binaryStl();
const BOX = '{"objects": [{"geometry": {"type": "box"}}]}';
const RED = await swatch("red");
const OBJ = `mtllib a.mtl\nusemtl m\n${SQUARE}`;
const MTL = "newmtl m\nmap_Kd red.png\n";
const GZIPPED = { "a.obj.gz": gzipSync(OBJ), "a.mtl.gz": gzipSync(MTL), "red.png.gz": gzipSync(RED) };
const latin1 = (text) => Buffer.from(text, "latin1");

/** Names are written one byte a character. */
function form(files) {
  const parts = Object.entries(files).flatMap(([name, content]) => [
    latin1(
      `--b\r\nContent-Disposition: form-data; name="${name === "scene" ? name : "file"}"; filename="${name}"\r\n\r\n`,
    ),
    Buffer.from(content),
    latin1("\r\n"),
  ]);
  return Buffer.concat([...parts, latin1("--b--\r\n")]);
}

describe("gzip", () => {
  test.each([
    ["a model", gzipSync(STL), 4],
    ["a model, twice", gzipSync(gzipSync(STL)), 4],
    ["a model in two members", Buffer.concat([gzipSync(STL.subarray(0, 270)), gzipSync(STL.subarray(270))]), 4],
    ["a model, with padding after it", Buffer.concat([gzipSync(STL), Buffer.alloc(99)]), 4],
    ["a scene", gzipSync(BOX), 12],
    ["a zip", gzipSync(pack({ "a.stl": STL })), 4],
    ["a form", gzipSync(form({ "a.stl": STL })), 4],
    ["a form's scene", form({ scene: gzipSync(BOX) }), 12],
    ["a form's zip", form({ a: gzipSync(pack({ "a.stl": STL })) }), 4],
    ["a zip in a zip", pack({ "a.zip.gz": gzipSync(pack({ "a.stl": STL })) }), 4],
    ["nothing, though an STL's header starts like it", binaryStl(TETRAHEDRON, { header: "\x1f\x8b\x08" }), 4],
  ])("may hold %s", async (_, body, triangles) => {
    expect(await inspect({ body })).toMatchObject({ triangles, warnings: [] });
  });

  test.each([form, pack])("may hold side files (%#)", async (send) => {
    expect(await inspect({ body: send(GZIPPED) })).toMatchObject({ textures: 1, models: ["a.obj.gz"], warnings: [] });
  });

  test("is read from disk by the command", async () => {
    const folder = new Folder({ ...GZIPPED, "scene.json.gz": gzipSync(`// a box\n${BOX}`) });
    expect(await folder.run(["render", ".", "-o", "out", ...FLAT])).toMatchObject({ code: 0 });
    expect(await folder.hue("out/a.obj.gz.png")).toBe("red");
    expect(JSON.parse(String((await folder.run(["inspect", "scene.json.gz"])).stdout)).triangles).toBe(12);
  });

  test("is read or refused, however it is damaged", async () => {
    const good = gzipSync(STL);
    for (let length = 10; length < good.length; length++) {
      expect(await outcome(inspect({ body: good.subarray(0, length) }))).toMatch(/^unreadable_model.*cut off/);
      const body = Buffer.from(good);
      body[length] ^= 0x55;
      expect(await outcome(inspect({ body }))).toMatch(/^unreadable_model/);
    }
  });

  test("is refused past the limit, whatever its trailer says", async () => {
    const members = (count) => Buffer.concat(Array(count).fill(member));
    const member = gzipSync(Buffer.alloc(1 << 22));
    const honest = members(257);
    honest.writeUInt32LE(257 << 22, honest.length - 4);
    for (const body of [honest, form({ a: members(129), b: members(129) })]) {
      expect(await outcome(inspect({ body }))).toMatch(/^limit_exceeded.*1 GiB/);
    }
  });

  test("shares the limit with zips", () => {
    const sent = new Map([
      ["a", gzipSync(STL)],
      ["b", pack({ "b.stl": STL })],
    ]);
    expect(new FileSet(sent, 2 ** 30 - 2 * STL.length).names).toEqual(["a", "b/b.stl"]);
    expect(() => new FileSet(sent, 2 ** 30 - 2 * STL.length + 1)).toThrow("1 GiB");
    expect(() => new FileSet(sent, 2 ** 30 - STL.length + 1)).toThrow("Gzips");
  });
});

describe.each([
  ["extras.zip", pack({ "b.txt": "notes" }).subarray(0, 40)],
  ["notes.txt.gz", gzipSync("notes").subarray(0, 14)],
])("a damaged part %s", (name, bytes) => {
  test("is passed over beside a model or a scene", async () => {
    expect(await inspect({ body: form({ [name]: bytes, "a.stl": STL }) })).toMatchObject({
      triangles: 4,
      warnings: [],
    });
    expect(await inspect({ body: form({ [name]: bytes, scene: BOX }) })).toMatchObject({ triangles: 12, models: [] });
  });

  test("is refused when it is asked for", async () => {
    const request = { body: form({ [name]: bytes, "a.stl": STL }), query: { file: name } };
    expect(await outcome(inspect(request))).toMatch(`unreadable_model: "${name}": The file is cut off`);
  });
});

describe("comments in a scene", () => {
  test.each([
    ["a line", Buffer.from(`// a "box\r\n${BOX}`)],
    ["a block, after a byte-order mark", Buffer.from(`\ufeff /* { */ ${BOX}`)],
    ["UTF-16", Buffer.from(`\ufeff// größe\n${BOX}`, "utf16le")],
    ["a long licence", Buffer.from(`${"// All rights reserved.\n".repeat(999)}${BOX}`)],
    ["trailing commas", Buffer.from('{"objects": [{"geometry": {"type": "box"}}, /* more */ ], } // end')],
  ])("may be %s", async (_, scene) => {
    for (const body of [scene, form({ scene })]) expect((await inspect({ body })).triangles).toBe(12);
  });

  test("keep an error's place", async () => {
    expect(await outcome(inspect({ body: Buffer.from('/*\n*/ {"width": ?}') }))).toMatch(/line 2, column 14/);
  });

  test("do not make a scene of an OBJ", async () => {
    expect((await inspect({ body: Buffer.from(`// by hand\n${SQUARE}`) })).format).toBe("obj");
  });

  test("leave any JSON's values alone", () => {
    const property = fc.property(fc.jsonValue(), fc.constantFrom("a//b", "/*", ",]", '\\"//'), (value, text) => {
      const json = JSON.stringify([text, value], null, 1);
      expect(JSON.parse(withoutComments(json.replaceAll("\n", ' /* " */ // [\n')))).toEqual(JSON.parse(json));
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("names in legacy code pages", () => {
  /** Two names each: in Unicode, as a zip or form has them, and as a model does if that differs. */
  const NAMES = [
    ["GBK", ["木纹", "布料"], ["c4becec6", "b2bcc1cf"]],
    ["GBK that is valid UTF-8", ["木头", "木"], ["c4becdb7", "c4be"]],
    ["Shift JIS", ["ソファ", "木目"], ["835c83748340", "96d896da"]],
    ["Shift JIS that ends in a backslash", ["表", "能"], ["955c", "945c"]],
    ["Big5", ["木紋", "布料"], ["a4ecafbe", "a5acaec6"]],
    ["EUC-KR", ["나무", "바닥"], ["b3aab9ab", "b9d9b4da"]],
    ["Cyrillic", ["дуб", "мох"], ["a4e3a1", "acaee5"], ["e4f3e1", "eceef5"]],
    ["Western European", ["pão", "søm"], ["70c66f", "739b6d"], ["70e36f", "73f86d"]],
  ];
  const fromHex = (names) => names.map((hex) => Buffer.from(hex, "hex").toString("latin1"));
  const zip = (files) => pack(files, { hasByteNames: true });

  describe.each(NAMES)("%s", (_, unicode, dos, windows = dos) => {
    const utf8 = unicode.map((name) => Buffer.from(name).toString("latin1"));
    const [inZip, legacy] = [fromHex(dos), fromHex(windows)];

    test.each([
      ["a zip and its model", zip, inZip, legacy],
      ["a zip", zip, inZip, utf8],
      ["a zip's model", zip, utf8, legacy],
      ["a form and its model", form, legacy, legacy],
      ["a form", form, legacy, utf8],
      ["a form's model", form, utf8, legacy],
    ])("in %s", async (_, send, sent, written) => {
      const body = send({
        "a.obj": `mtllib a.mtl\nusemtl m0\n${SQUARE}usemtl m1\nf 1/1 2/1 3/1\n`,
        "a.mtl": latin1(written.map((name, at) => `newmtl m${at}\nmap_Kd ${name}.png\n`).join("")),
        ...Object.fromEntries(sent.map((name) => [`${name}.png`, RED])),
      });
      expect(await inspect({ body })).toMatchObject({ textures: 2, warnings: [] });
    });
  });

  test("are listed and chosen in Unicode", async () => {
    const body = zip({ "\xc4\xbe\xce\xc6.stl": STL, "\xb2\xbc\xc1\xcf.stl": binaryStl(TETRAHEDRON.slice(1)) });
    expect(await inspect({ body, query: { file: "布料.stl" } })).toMatchObject({
      triangles: 3,
      models: ["布料.stl", "木纹.stl"],
    });
    expect((await inspect({ body, query: { file: "─╛╬╞.stl" } })).triangles).toBe(4);
  });

  test("find a file and its folder on disk", async () => {
    const mtl = latin1("newmtl m\nmap_Kd \xb2\xbc\xc1\xcf\\\xc4\xbe\xce\xc6.png\n");
    const folder = new Folder({ "a.obj": OBJ, "a.mtl": mtl, "布料/木纹.png": RED });
    await folder.run(["render", "a.obj", "-o", "a.png", ...FLAT]);
    expect(await folder.hue("a.png")).toBe("red");
  });
});
