import fc from "fast-check";
import { expect, test } from "vitest";
import { DecimalReader } from "../../../server/parsing/xml/numbers.js";
import { Tokenizer } from "../../../server/parsing/xml/tokenizer.js";
import { RequestError } from "../../../server/scene/errors.js";
import { assembly, CORNERS, mesh, model, object, placedCorners, read, SCHEMAS } from "./fixtures.js";

const XML = model();
const DECOY = '<vertex x="9" y="9" z="9"/>';
const beforeVertices = (markup) => XML.replace("<vertices>", `<vertices>${markup}`);

test.each(
  Object.entries({
    "a byte-order mark": `\ufeff${XML}`,
    "big-endian UTF-16": Buffer.from(`\ufeff${XML}`, "utf16le").swap16(),
    "a legacy code page": Buffer.from(model(object(1, mesh(""), 'name="größe < 3 > 2"')), "latin1"),
    "single quotes and spaces": XML.replaceAll('"', "'").replaceAll("=", "\r\n=\t"),
    "another order": XML.replace(/(x="\S*") (y="\S*") (z="\S*")/g, "$3 $1 $2"),
    "end tags": XML.replace(/(<vertex [^/]*)\/>/g, "$1></vertex >"),
    "a prefix": XML.replace(/<(\/?)(?=\w)/g, "<$1c:").replace("xmlns=", "xmlns:c="),
    "comments and CDATA": beforeVertices(`<!-- ${DECOY} --><![CDATA[${DECOY}]]><?note ${DECOY}?>`),
    "foreign markup": beforeVertices('<f:vertex xmlns:f="urn:f" x="9"/>').replace('x="1.5"', 'f:x="9" x="1.5"'),
    "a slice": model(`<s:slicestack xmlns:s="${SCHEMAS}/slice/2015/07">${DECOY}</s:slicestack>${object(1)}`),
    "number spellings": XML.replace('"1.5"', '" +15E-1 "')
      .replace("0.25", ".25")
      .replace("-20", "-2.e+1")
      .replace('v2="1"', 'v2="1.0"'),
    "decimal commas": XML.replace("1.5", "1,5").replace("0.25", "0,25"),
  }),
)("reads XML with %s", async (_, xml) => {
  expect(placedCorners(await read(xml))).toEqual(CORNERS);
});

test.each([
  ["decimal commas", XML.replace("1.5", "1,500")],
  ["entities are not expanded", XML.replace("<model", '<!DOCTYPE m [<!ENTITY a "1>5">]><model').replace("1.5", "&a;")],
  ["12 finite numbers", model(object(1), ['objectid="1" transform="1 0 0"'])],
  ["lacks", XML.replace('x="1.5"', "")],
  ["does not close", XML.replace("</vertices>", "")],
  ["well-formed", XML.replace('"1.5"', "1.5")],
])("names the cause: %s", async (words, xml) => {
  await expect(read(xml)).rejects.toMatchObject({ status: 422, detail: expect.stringContaining(words) });
});

test("finds the same tags wherever the pieces are cut", () => {
  const bytes = Buffer.from(
    `<!DOCTYPE a [<!ENTITY b "<c>">]><a p:q = 'x<y'><!-- <d/> --><![CDATA[<e/>]]><f g="1"/></a>`,
  );
  for (let cut = 0; cut <= bytes.length; cut++) {
    const values = [];
    const visitor = (tag) => values.push(tag.textAt(0)) && visitor;
    const tokenizer = new Tokenizer("a", visitor, /./);
    tokenizer.write(bytes.subarray(0, cut));
    tokenizer.write(bytes.subarray(cut));
    tokenizer.end();
    expect(values).toEqual(["x<y", "1"]);
  }
});

test("reads decimals as JavaScript does", () => {
  const property = fc.property(fc.double({ min: 1e-30, max: 1e30, noNaN: true }), (value) => {
    const bytes = Buffer.from(`-${value}"`);
    return Math.abs(new DecimalReader().read(bytes, 0, bytes.length - 1) / -value - 1) < 1e-15;
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("refuses every truncation", async () => {
  for (let end = 0; end < XML.length; end++)
    await expect(read(XML.slice(0, end))).rejects.toMatchObject({ status: 422 });
});

test("gives a sound model or a refusal after any mutation", async () => {
  const resources =
    '<basematerials id="3"><base displaycolor="#FF0000"/><base displaycolor="#00FF00"/></basematerials>' +
    '<texture2d id="4" path="/a.png"/><texture2dgroup id="5" texid="4"><tex2coord u="0" v="1"/></texture2dgroup>' +
    '<compositematerials id="6" matid="3" matindices="0 1"><composite values="1 1"/></compositematerials>' +
    '<multiproperties id="7" pids="6 5"><multi pindices="0 0"/></multiproperties>' +
    object(2, mesh('pid="3" p1="0" p2="1"', 'pid="7" p1="0"', 'paint_color="841"')) +
    assembly(1, 'objectid="2" transform="1 0 0 0 1 0 0 0 1 0 0 0"');
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...'0129-e "<>/&:\0')), { minLength: 1, maxLength: 2 });
  const isSound = ({ mesh: { indices, positions } }) => indices.every((index) => 3 * index < positions.length);
  const property = fc.asyncProperty(edits, (list) => {
    const xml = [...model(resources)];
    for (const [at, character] of list) xml[at % xml.length] = character;
    return read(xml.join(""), { "a.png": "image" }).then(
      ({ parts }) => parts.every(isSound),
      (error) => error instanceof RequestError,
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});
