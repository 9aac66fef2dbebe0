import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { FileSet } from "../../../server/formats/file-set.js";
import { findModels } from "../../../server/formats/find-models.js";
import { readXyz } from "../../../server/formats/xyz/index.js";
import { NumberLines } from "../../../server/parsing/number-lines.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { pack } from "../../files/zip/pack.js";
import { having, POINTS, pointsOf, readNamed } from "../cloud-points.js";
import { expectToSurviveDamage, sideFiles } from "../damage.js";
import { outcome, textStl } from "../support.js";

const table = (row, separator = " ") =>
  POINTS.map((point, at) => `${row(point, at).flat().join(separator)}\n`).join("");
const colored = (separator) => table((p) => [p.position, p.color], separator);
const withCommas = (text) => text.replaceAll(".", ",");
const PLAIN = colored();
const PTS = `4\n${table((p) => [p.position, p.intensity, p.color])}`;
const WATER = "3\nwater\nO 0.000 0.000 0.117\nH 0.000 0.757 -0.469\nH 0.000 -0.757 -0.469\n";
const points = async (text, name) => pointsOf(await readNamed(text, name));

describe("as people save it", () => {
  it.each(
    Object.entries({
      spaces: PLAIN,
      tabs: colored("\t"),
      aligned: colored("   \t").replace(/^/gm, "  "),
      commas: colored(","),
      "commas and spaces": colored(", "),
      semicolons: colored(";"),
      bars: colored(" | "),
      "a separator at the end": colored(";").replaceAll("\n", ";\n"),
      "decimal commas and semicolons": withCommas(colored(";")),
      "decimal commas and spaces": withCommas(PLAIN),
      "quoted decimal commas": withCommas(PLAIN).replace(/\S+/g, '"$&"').replaceAll(" ", ","),
      exponents: table((p) => [...p.position, ...p.color].map((value) => value.toExponential(18))),
      "a typeset minus": PLAIN.replaceAll("-", "−"),
      "a title": `Scan of the bridge, 12 May 2024\n\n${PLAIN}`,
      "a title with numbers": `Scan 2024 5 12\n${PLAIN}`,
      comments: `# one\n% two\n${PLAIN.replace("\n", " # first\n// 1 2 3\n\n")}`,
      "empty rows": colored(",").replace("\n", "\n,,,,,\n"),
      "a footer": `${PLAIN}END\n`,
      "a spreadsheet's title": `Survey,,,,,\n,,,,,\nX,Y,Z,R,G,B\n${colored(",")}`,
      CloudCompare: `//X,Y,Z,R,G,B\n4\n${colored(",")}`,
      "joined files": `x y z r g b\n${PLAIN.replace("\n", "\nx y z r g b\n")}`,
      labels: table((p, at) => [`P${at}`, p.position, p.color, at % 2 ? "old oak" : []], ","),
      CRLF: PLAIN.replaceAll("\n", "\r\n"),
      CR: PLAIN.replaceAll("\n", "\r"),
      "no last line end": PLAIN.trim(),
      "Ctrl-Z": `${PLAIN}\x1a`,
      "a byte-order mark": `\ufeff${PLAIN}`,
      "UTF-16": Buffer.from(`\ufeff${PLAIN}`, "utf16le"),
      "Latin-1": Buffer.from(`Brücke\n${PLAIN}`, "latin1"),
      "points with no place": `nan nan nan 0 0 0\n${PLAIN}1 inf 2 0 0 0\n`,
    }),
  )("%s", async (_, text) => {
    const model = await readNamed(text);
    expect(model).toMatchObject({ format: "xyz", upAxis: "z" });
    expect(pointsOf(model)).toEqual(having("color"));
  });

  it("reads numbers as the language does", () => {
    const number = fc.tuple(fc.integer(), fc.integer({ min: -40, max: 40 })).map(([a, b]) => `${a / 1000}e${b}`);
    const property = fc.property(fc.array(number, { minLength: 1 }), fc.constantFrom(..." ,;|"), (words, separator) => {
      const lines = new NumberLines(Buffer.from(words.join(separator)), separator, words.length);
      lines.next();
      expect([...lines.values]).toEqual(words.map(Number));
    });
    fc.assert(property, { seed: 1 });
  });

  it("keeps millimetres at map coordinates", async () => {
    const rows = [
      [665187.522, 5648349.895, 241.767],
      [665187.523, 5648349.896, 241.768],
      [665180.366, 5648347.104, 241.992],
    ];
    expect((await points(rows.map((row) => row.join(" ")).join("\n"))).map((p) => p.position)).toEqual(rows);
  });
});

describe("columns", () => {
  it.each([
    "",
    "intensity",
    "normal",
    "color normal",
    "normal color",
    "intensity color",
    "color intensity",
    "intensity normal",
    "color intensity normal",
    "intensity color normal",
  ])("are told by their values: x y z %s", async (list) => {
    const keys = list.split(" ").filter(Boolean);
    expect(await points(table((p) => [p.position, ...keys.map((key) => p[key])]))).toEqual(having(...keys));
  });

  it.each([1, 65535])("may have colours to %d", async (white) => {
    expect(await points(table((p) => [p.position, p.color.map((level) => (level * white) / 255)]))).toEqual(
      having("color"),
    );
  });

  it("does not take an alpha, or an intensity and two codes, for a colour's channels", async () => {
    expect(await points(table((p) => [p.position, p.color, 255]))).toEqual(having("color"));
    expect(await points(table((p) => [p.position, p.intensity, 1, 2]))).toEqual(having("intensity"));
  });

  it("takes primaries for colours in a .xyzrgb file", async () => {
    expect((await points("0 0 0 1 0 0\n1 1 1 0 1 0\n", "a.xyzrgb"))[1].color).toEqual([0, 255, 0]);
  });

  it("passes over the numbers of a survey's points, and says so", async () => {
    const model = await readNamed(table((p, at) => [101 + at, p.position, "TREE"], ","));
    expect(pointsOf(model)).toEqual(having());
    expect(model.warnings).toEqual([expect.stringContaining("first column")]);
  });

  it.each([
    ["Blue,Green,Red,Intensity,Z,Y,X", ","],
    ['"b";"g";"r";"i";"Elevation (m)";"Northing (m)";"Easting (m)"', ";"],
    ["# B G R Scalar_field z[m] y[m] x[m]", " "],
    ["Color B\tColor G\tColor R\tIntensity\tPosition Z\tPosition Y\tPosition X", "\t"],
  ])("follow the header %s", async (header, separator) => {
    const rows = table((p) => [p.color.toReversed(), p.intensity, p.position.toReversed()], separator);
    expect(await points(`A title\n${header}\n${rows}`)).toEqual(having("color", "intensity"));
  });
});

it("keeps a point whose last cell is empty", async () => {
  expect(await points("x,y,z,i\n1,2,3,\n4,5,6,7\n")).toMatchObject([{ position: [1, 2, 3] }, { intensity: 7 }]);
});

it("warns of a damaged first row, which passes for a title", async () => {
  expect((await readNamed(`about 1,2,3,4,5,6\n${colored(",")}`)).warnings).toEqual([
    expect.stringContaining("about 1"),
  ]);
});

describe("PTS", () => {
  it("has blocks, each with its own columns", async () => {
    const model = await readNamed(`${PTS}0\n${PTS}1\n1 2 3 -500\n`);
    expect(pointsOf(model).slice(4)).toMatchObject([
      ...having("color", "intensity"),
      { position: [1, 2, 3], intensity: -500 },
    ]);
    expect(model.warnings).toEqual([]);
  });

  it("warns of fewer points than it counts, and allocates for none of them", async () => {
    expect((await readNamed(`4000000000${PTS.slice(1)}`)).warnings).toEqual([expect.stringContaining("but has 4.")]);
  });
});

it.each([
  [`${PLAIN}1 2\n${PLAIN}`, /Line 5, "1 2", has 2 values, where 6/],
  [`${PLAIN}1 2 3 4 5 6 7\n`, /Line 5.* has 7 values/],
  [`${PLAIN}1 2 3 4`, /cut off/],
  [`${PLAIN}1 two 3 4 5 6\n`, /Line 5.* has text/],
  [`${PLAIN}1,5 2 3 4 5 6\n`, /Line 5.* mixes decimal commas/],
  ["1,234.5 2,345.6 7.5\n1,234.6 2,345.7 7.5\n", /groups thousands/],
  ["1,50,2,25,3,75\n1,55,2,05,3,70\n", /Line 2.* commas both in its numbers and between them/],
  ["lat,lon,alt\n51.5,0.1,30\n", /degrees of longitude/],
  ["1 2\n3 4\n", /needs x, y and z/],
  ["nan nan nan\n", /^empty_model/],
  [WATER, /^unknown_format.*molecule/],
  [WATER.replace("O", "8").replaceAll("H", "1"), /^unknown_format.*molecule/],
  ["2\n2\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n", /PTX/],
])("names what is wrong with %j", async (text, message) => {
  expect(await outcome(readNamed(text, "a.xyz"))).toMatch(message);
});

describe("among other files", () => {
  const SALES = "year,sales,cost\n2021,5,3\n2022,6,4\n2023,8,5\n";
  const README = "Print at 0.2 mm.\nSizes 10 20 30 are included.\nHave fun!\n";

  it("leaves other text alone", async () => {
    expect(await outcome(readNamed(SALES))).toMatch(/^unknown_format.*a table with the header "year,sales,cost"/);
    for (const text of [README, "1 2 3\n", WATER]) expect(await outcome(readNamed(text))).toMatch(/^unknown_format/);
    expect((await readNamed("3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "a.xyz")).format).toBe("off");
  });

  it.each([
    [{ "a.stl": textStl(), "readme.txt": README, "table.csv": colored(","), "water.xyz": WATER }, ["a.stl"]],
    [{ misnamed: textStl(), "table.csv": colored(",") }, ["misnamed"]],
    [{ "a.stl": textStl(), "scan.pts": PTS }, ["a.stl", "scan.pts"]],
    [{ "scan.txt": PLAIN, "scan2.asc": PLAIN, "readme.txt": README, "sales.csv": SALES }, ["scan.txt", "scan2.asc"]],
  ])("finds the models in a form and a zip, case %#", async (texts, wanted) => {
    const entries = Object.entries(texts).map(([name, text]) => [name, Buffer.from(text)]);
    for (const sent of [entries, [["request body", pack(Object.fromEntries(entries))]]]) {
      const files = new FileSet(new Map(sent));
      expect((await findModels(files.all, files)).map(([{ name }]) => name)).toEqual(wanted);
    }
  });
});

it.each([PTS + PTS, `//X;Y;Z;R;G;B\n${withCommas(colored(";"))}`, table((p, at) => [at, p.position, p.normal], ",")])(
  "survives damage, case %#",
  (text) => expectToSurviveDamage(text, (bytes) => readXyz(bytes, DEFAULT_LIMITS, sideFiles())),
);
