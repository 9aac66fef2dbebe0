import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { RowFormat, RowReader } from "../../server/parsing/rows.js";
import { corners, outcome, read, textStl } from "../formats/support.js";

function scan(text, format, { origin = 0, maxRows = Infinity, indexLimit = undefined } = {}) {
  const bytes = Buffer.from(text);
  const found = { decimals: [], i: [], j: [], k: [] };
  const take = (values) => {
    for (const list of Object.keys(found)) for (const value of values[list]) found[list].push(value);
  };
  const end = new RowReader().read(bytes, 0, bytes.length, {
    format: new RowFormat(format, origin),
    maxRows,
    indexLimit,
    take,
  });
  return { ...found, rest: text.slice(end) };
}

describe("a run of rows", () => {
  it("rounds decimals of up to 15 digits as the language does", () => {
    const decimal = fc
      .tuple(fc.integer({ min: -999_999, max: 999_999 }), fc.nat(999_999_999), fc.constantFrom("", "e-7", "E+12", "e3"))
      .map(([whole, fraction, exponent]) => `${whole}.${fraction}${exponent}`);
    const matches = (words) => {
      expect(scan(words.map((word) => `v ${word}\n`).join(""), "v %f%n").decimals).toEqual(words.map(Number));
    };
    fc.assert(fc.property(fc.array(decimal), matches), { seed: 1 });
  });

  it("goes on through many windows, and sorts indices into their lists", () => {
    const numbers = Array.from({ length: 30_000 }, (_, at) => at);
    const { i, j, k, rest } = scan(numbers.map((n) => `f ${n + 1}/${n + 2}/7\r\n`).join(""), "f %i/%j/%k%n", {
      origin: 1,
    });
    expect([i.join(), j.join(), new Set(k), rest]).toEqual([
      numbers.join(),
      numbers.map((n) => n + 1).join(),
      new Set([6]),
      "\r\n",
    ]);
  });

  it.each(["v 1,5\n", "v .5\n", "v +1\n", "v 1e\n", "v 1e99\n", "v nan\n", "v 1 2\n", "v 1 # x\n", "V 1\n", "v 12"])(
    "stops before %j",
    (row) => expect(scan(`v 3\n${row}`, "v %f%n")).toMatchObject({ decimals: [3], rest: `\n${row}` }),
  );

  it.each(["0", "-1", "6", "4294967298", ""])("stops before the index %j, when they run from 1 to 5", (index) => {
    expect(scan(`<5><${index}><1>`, "<%i>", { origin: 1, indexLimit: 5 }).i).toEqual([4]);
  });

  it("stops at the most rows asked for", () => {
    expect(scan("<1><2><3>", "<%i>", { maxRows: 2 })).toMatchObject({ i: [1, 2], rest: "<3>" });
  });
});

describe("a reader that takes runs", () => {
  const COUNT = 300;
  const facets = Array.from({ length: COUNT }, (_, at) => [at + 0.5, 0, 0, at + 1, 0.25, 0, at, 1, -at / 8]);
  const points = facets.flatMap((facet) => [0, 3, 6].map((at) => facet.slice(at, at + 3).map((value) => value + 0)));
  /** Now and then a number has a spelling that ends the run. */
  const spell = (value) => (value % 97 === 0.5 ? `+${value}` : String(value));
  const lines = (rows, toLine) => rows.map((row, at) => `${toLine(row, at)}\n`).join("");
  const vertices = (start) => lines(points, (point) => start + point.map(spell).join(" "));
  const faces = (start, origin) =>
    lines(facets, (_, at) => start + [0, 1, 2].map((c) => 3 * at + c + origin).join(" "));
  const header = `ply\nformat ascii 1.0\nelement vertex ${3 * COUNT}\n${lines([..."xyz"], (axis) => `property float ${axis}`)}`;
  const files = {
    OBJ: vertices("v ") + faces("f ", 1),
    STL: textStl(facets, spell),
    PLY: `${header}element face ${COUNT}\nproperty list uchar int vertex_indices\nend_header\n${vertices("")}${faces("3 ", 0)}`,
  };

  it.each(Object.keys(files))("reads every corner of %s, and keeps to the limit", async (format) => {
    expect(corners(await read(files[format], { maxTriangles: COUNT }))).toEqual(
      points.map((point) => point.map((value) => value || 0)),
    );
    expect(await outcome(read(files[format], { maxTriangles: COUNT - 1 }))).toMatch(/^limit_exceeded/);
  });

  it("names the line of a fault inside a run", async () => {
    const text = files.OBJ.replace("f 601 602 603", "f 601 602 9999");
    expect(await outcome(read(text))).toContain(`Line ${3 * COUNT + 201} uses vertex 9999`);
  });

  it("refuses a decimal comma after a run of points", async () => {
    expect(await outcome(read(files.OBJ.replace("v 200.5", "v 200,5")))).toContain("mixes decimal commas");
  });
});
