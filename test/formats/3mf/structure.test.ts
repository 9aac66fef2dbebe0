import { expect, test } from "vitest";
import { read3mf } from "../../../server/formats/3mf/index.js";
import { detectFormat } from "../../../server/formats/detect.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { pack } from "../../files/zip/pack.js";
import { assembly, CORNERS, mesh, model, object, placedCorners, ROOT, read, SCHEMAS } from "./fixtures.js";

const is3mf = (bytes) => detectFormat(bytes)?.id === "3mf";

const relationships = (target) =>
  `<Relationships><Relationship Target="/a.png" Type="thumbnail"/><Relationship Target="${target}" Type="${SCHEMAS}/2013/01/3dmodel"/></Relationships>`;

test.each(["/3D/My Büste.xml", "3d/my%20b%C3%BCste.XML", "\\3D\\My Büste.xml", "./3D/My B&#252;ste.xml"])(
  "finds the root at %s",
  async (target) => {
    const files = { "_rels/.rels": relationships(target), "3D/My Büste.xml": model() };
    expect(is3mf(pack(files))).toBe(true);
    expect(placedCorners(await read(model("", []), files))).toEqual(CORNERS);
  },
);

test("falls back to the only model, and leaves other zips alone", async () => {
  const bytes = pack({ "_rels/.rels": "<broken", "x/a.MODEL": model(), "__MACOSX/x/._a.model": "" });
  expect(placedCorners(await read3mf(bytes, DEFAULT_LIMITS))).toEqual(CORNERS);
  expect([bytes, pack({ "a.3mf": bytes }), bytes.subarray(0, 99)].map(is3mf)).toEqual([true, false, false]);
});

test("applies a component's transform before its item's, and shares the mesh", async () => {
  const resources = object(1) + assembly(2, 'objectid="1" transform="1 0 0 0 1 0 0 0 1 1 0 0"');
  const result = await read(model(resources, ['objectid="2" transform="0 1 0 -1 0 0 0 0 1 0 0 5"', 'objectid="1"']));
  expect(placedCorners(result)).toEqual([0, 1, 5, 0, 2.5, 5, 20, 1, 5.25, ...CORNERS]);
  expect(result.parts[0].mesh).toBe(result.parts[1].mesh);
});

test("keeps ids to their part, and converts its unit", async () => {
  const root = model(assembly(1, 'p:path="/3D/a.model" objectid="1"'), undefined, 'unit="millimeter"');
  const result = await read(root, { "3D/a.model": model(object(1), [], 'unit="centimeter"') });
  expect(placedCorners(result)).toEqual(CORNERS.map((value) => 10 * value));
});

test("keeps detail far from the origin", async () => {
  const result = await read(model().replace(/x="([\d.]+)"/g, (_, x) => `x="${+x + 1e9}"`));
  expect(placedCorners(result)[3]).toBe(1e9 + 1.5);
});

test.each([
  ["build places no object", model(object(1) + assembly(2, 'objectid="1"'), [])],
  ["Object 7", model(object(1), ['objectid="1"', 'objectid="7"'])],
  ["b.model", model(object(1), ['objectid="1"', 'objectid="1" p:path="/b.model"'])],
  ["its 3 vertices", model(object(1, mesh("", "").replace('v3="2"', 'v3="3"')))],
])("draws what it can, and warns of %s", async (words, xml) => {
  const result = await read(xml);
  expect(placedCorners(result)).toEqual(CORNERS);
  expect(result.warnings).toEqual([expect.stringContaining(words)]);
});

test("reads the G-code of a file with no mesh", async () => {
  await expect(read(model("", []), { "Metadata/plate_1.gcode": "G28" })).rejects.toThrow("no extrusion");
});

test("refuses cycles, deep chains and instancing past the limits", async () => {
  const tower = (levels, width) =>
    model(
      object(0) +
        Array.from({ length: levels }, (_, at) => assembly(at + 1, ...Array(width).fill(`objectid="${at}"`))).join(""),
      [`objectid="${levels}"`],
    );
  await expect(read(model(assembly(1, 'objectid="2"') + assembly(2, 'objectid="1"')))).rejects.toThrow("cycle");
  await expect(read(tower(5000, 1))).rejects.toThrow("nested");
  await expect(read(tower(60, 2))).rejects.toThrow("placed meshes");
  await expect(read(tower(3, 10), {}, { maxTriangles: 999 })).rejects.toMatchObject({ status: 413 });
  expect((await read(tower(3, 10), {}, { maxTriangles: 1000 })).parts).toHaveLength(1000);
});

test("reads a part that spans many chunks, in UTF-16 too", async () => {
  const xml = model(object(1, mesh(...Array(40_000).fill(""))));
  for (const encoding of ["utf8", "utf16le"]) {
    const { parts } = await read3mf(pack({ [ROOT]: Buffer.from(xml, encoding) }), DEFAULT_LIMITS);
    expect(parts[0].mesh.indices.join("") === "012".repeat(40_000)).toBe(true);
  }
});
