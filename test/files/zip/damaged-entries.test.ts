import { expect, test } from "vitest";
import { inspect } from "../../../server/render/inspect.js";
import { model, object, ROOT } from "../../formats/3mf/fixtures.js";
import { outcome, textStl } from "../../formats/support.js";
import { pack } from "./pack.js";

const STL = textStl();
const SPOILT = "this entry will fail its checksum";
const CUT_ZIP = pack({ "old.stl": STL }).subarray(0, 60);

/** A stored zip, with one byte changed in the entry that holds `SPOILT`. */
function spoil(files) {
  const bytes = pack(files, { method: 0 });
  bytes[bytes.indexOf(SPOILT)] ^= 1;
  return bytes;
}

test.each([
  ["a file beside the model", spoil({ "a.stl": STL, "notes.txt": SPOILT })],
  ["a file beside a model that is found by content", spoil({ "notes.txt": SPOILT, a: STL })],
  ["an inner zip that fails its checksum", spoil({ "a.stl": STL, "source.zip": SPOILT })],
  ["an inner zip that is cut off", pack({ "source.zip": CUT_ZIP, "a.stl": STL })],
])("passes over %s", async (_, body) => {
  expect(await inspect({ body })).toMatchObject({ triangles: 4, warnings: [] });
});

test.each([
  ["the model", spoil({ "a.stl": SPOILT, "notes.txt": "hello" }), {}, "checksum"],
  ["what may be the model", spoil({ a: SPOILT, "notes.txt": "hello".repeat(99) }), {}, "checksum"],
  ["a material library", spoil({ "a.obj": "mtllib a.mtl\nv 0 0 0\n", "a.mtl": SPOILT }), {}, "checksum"],
  ["an inner zip, with no model outside it", pack({ "b.zip": CUT_ZIP, notes: "hello".repeat(99) }), {}, "cut off"],
  ["an inner zip that is asked for", pack({ "b.zip": CUT_ZIP, "a.stl": STL }), { file: "b.zip" }, "cut off"],
])("names the damage in %s", async (_, body, query, cause) => {
  expect(await outcome(inspect({ body, query }))).toMatch(new RegExp(`^unreadable_model.*${cause}`));
});

test("an inner zip over a limit still fails the request", async () => {
  const body = pack({ "a.stl": STL, "b.zip": pack({ a: "a" }, { listedSize: 2 ** 30 + 1 }) });
  expect(await outcome(inspect({ body }))).toMatch(/^limit_exceeded/);
});

test.each(["project_settings.config", "Slic3r_PE.config"])("draws a 3MF whose %s is damaged", async (name) => {
  const { triangles, warnings } = await inspect({
    body: spoil({ [ROOT]: model(object(1)), [`Metadata/${name}`]: SPOILT }),
  });
  expect(triangles).toBeGreaterThan(0);
  expect(warnings).toEqual([expect.stringContaining(`${name}" are damaged`)]);
});
