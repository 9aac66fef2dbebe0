import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseXml } from "../../server/parsing/xml/tree.js";
import { expectToSurviveDamage } from "../formats/damage.js";

const parse = (text, encoding = "utf8") => parseXml("a.xml", Buffer.from(text, encoding));
const holding = (text) => parse(`<a>${text}</a>`);
const DOCUMENT = `<?xml version="1.0"?><!-- <no/> -->
<p:root xmlns:p="urn:p" name=' caf&#233; &amp; th&#xE9; '>
  <item id="1"/> <item id="2">é<!-- <b> --><![CDATA[ <&amp;> ]]>&lt;</item>
  <list size="2.5">1 2 3</list>
</p:root>`;

it.each([
  ["UTF-8", DOCUMENT, "utf8"],
  ["UTF-16", `\ufeff${DOCUMENT}`, "utf16le"],
  ["Latin-1", DOCUMENT, "latin1"],
])("reads names, attributes, text and lists in %s", (_, text, encoding) => {
  const root = parse(text, encoding);
  expect([root.name, root.attribute("name"), root.attribute("absent")]).toEqual(["root", "café & thé", undefined]);
  expect(root.all("item").map((item) => item.number("id"))).toEqual([1, 2]);
  expect(root.all("item").map((item) => item.text())).toEqual(["", "é <&amp;> <"]);
  expect([root.child("list").number("size"), ...root.child("list").integers()]).toEqual([2.5, 1, 2, 3]);
});

describe("lists", () => {
  const gap = fc.constantFrom(" ", "\n", "\r\n\t", " <!-- 7 --> ", "&#32;");

  it("give back any doubles and integers", () => {
    const doubles = fc.array(fc.double({ min: -1e30, max: 1e30, noNaN: true }));
    const property = fc.property(doubles, fc.array(fc.integer()), gap, (values, integers, between) => {
      const found = holding(values.join(between)).doubles();
      expect(found).toHaveLength(values.length);
      for (const [at, value] of values.entries()) {
        expect(Math.abs(found[at] - value)).toBeLessThanOrEqual(1e-14 * Math.abs(value) + 1e-290);
      }
      expect([...holding(integers.join(between)).integers()]).toEqual(integers);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("take a comma as the format says", () => {
    expect([...holding("1,5 2,25").floats()]).toEqual([1.5, 2.25]);
    expect([...holding("1,5 2,25").floats(undefined, "separate")]).toEqual([1, 5, 2, 25]);
    expect([...holding("0x10,+3, 4294967295").integers()]).toEqual([16, 3, -1]);
  });

  it.each([
    ["floats", "1 two", '"two" where a number should be'],
    ["floats", "1.5 2,5", "mixes decimal commas"],
    ["integers", "1 2.5", '"2.5" where a whole number'],
    ["integers", "4294967296", "32 bits"],
  ])("refuse as %s %j, naming the line", (method, text, fault) => {
    const read = () => parse(`<a>\r\n\r<b>${text}</b></a>`).child("b")[method]();
    expect(read).toThrow(fault);
    expect(read).toThrow('"<b>" on line 3');
  });
});

it("expands no entity that the file declares", () => {
  const levels = Array.from({ length: 30 }, (_, at) => `<!ENTITY e${at + 1} "&e${at};&e${at};">`).join("");
  const root = parse(`<!DOCTYPE a [<!ENTITY e0 "1 ">${levels}<!ENTITY f SYSTEM "b.txt">]><a b="&f;">&e30;</a>`);
  expect([root.text(), root.attribute("b")]).toEqual(["&e30;", "&f;"]);
  expect(() => root.floats()).toThrow("entities are not expanded");
});

it.each(["", "text", "<a><b></a>", "<a>", "<a>".repeat(100_000)])("refuses broken XML (%#)", (text) => {
  expect(() => parse(text)).toThrow(expect.objectContaining({ code: expect.stringMatching(/unreadable|limit/) }));
});

it("reads or refuses damaged copies", () => {
  const visit = (element) => {
    element.text();
    for (const name of element.attributeNames) element.attribute(name);
    if (element.name === "list") element.integers();
    element.children.forEach(visit);
  };
  expectToSurviveDamage(DOCUMENT, (bytes) => {
    visit(parseXml("a.xml", bytes));
    return { parts: [] };
  });
});

it("reads long lists whatever the spaces between their numbers", () => {
  const item = fc.tuple(fc.integer(), fc.constantFrom(" ", "\n", "\r\n\t", "   "));
  const property = fc.property(fc.array(item, { minLength: 40, maxLength: 200 }), (items) => {
    const element = holding(items.flat().join(""));
    const numbers = items.map(([number]) => number);
    expect([[...element.integers()], [...element.doubles()]]).toEqual([numbers, numbers]);
  });
  fc.assert(property, { seed: 1 });
});
