import { zipSync } from "fflate";
import { afterEach, describe, expect, it, vi } from "vitest";
import { onClaim } from "../../server/scene/memory.js";
import { ifc, product } from "./ifc-files.js";
import { bounds, corners, outcome, read } from "./support.js";

const FEET = `#3=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'FOOT',#30);
#30=IFCMEASUREWITHUNIT(IFCRATIOMEASURE(0.3048),#31);#31=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);`;

function expectBox(model, min, max) {
  const near = (point) => point.map((value) => expect.closeTo(value, 3));
  expect(bounds(corners(model))).toEqual({ min: near(min), max: near(max) });
}

describe("IFC", () => {
  afterEach(() => {
    vi.restoreAllMocks();
    onClaim(() => {});
  });

  it.each(["IFC2X2_FINAL", "IFC2X3", "IFC2X4_RC3", "IFC4", "IFC4_ADD2", "IFC4X3_ADD2"])(
    "reads %s in its own axes and unit",
    async (schema) => {
      const model = await read(ifc(product(100, { at: "10.,20.,30." }), { schema }));
      expect(model).toMatchObject({ format: "ifc", upAxis: "z", unit: "millimeter", warnings: [] });
      expectBox(model, [9, 18, 30], [11, 22, 36]);
    },
  );

  it.each([
    ["lower case", (text) => text.toLowerCase()],
    ["no zero before a point", (text) => text.replaceAll("0.5", ".5")],
    ["no point after a whole number", (text) => text.replace(/(\d)\.([,)])/g, "$1$2")],
    ["lines broken inside words", (text) => text.replace(/[^\n]{17}/g, "$&\r\n")],
    ["comments, and strings that look like them", (text) => text.replaceAll("'Model',", "'/*',/* it's *//**/")],
  ])("reads a file with %s", async (_, respell) => {
    const model = await read(respell(ifc(product(100, { at: "0.5,-0.5,0." }))));
    expect(model).toMatchObject({ format: "ifc", unit: "millimeter", warnings: [] });
    expectBox(model, [-0.5, -2.5, 0], [1.5, 1.5, 6]);
  });

  it("names a converted unit", async () => {
    const model = await read(ifc(product(100), { unit: FEET }));
    expect(model.unit).toBe("foot");
    expectBox(model, [-1, -2, 0], [1, 2, 6]);
  });

  it("reads a zipped file, and UTF-16", async () => {
    const text = ifc(product(100));
    for (const bytes of [zipSync({ "a.ifc": Buffer.from(text) }), Buffer.from(`\ufeff${text}`, "utf16le")]) {
      expectBox(await read(bytes), [-1, -2, 0], [1, 2, 6]);
    }
  });

  it("shares mapped geometry, and leaves out spaces and openings", async () => {
    const voids = ["IFCSPACE", "IFCOPENINGELEMENT"].map((type, k) => product(300 + 10 * k, { type, at: "50.,0.,0." }));
    const model = await read(ifc(product(100) + product(200, { at: "5.,0.,0." }) + voids.join("")));
    expect(model.parts).toHaveLength(2);
    expect(model.parts[0].mesh).toBe(model.parts[1].mesh);
    expectBox(model, [-1, -2, 0], [6, 2, 6]);
  });

  it("keeps detail at map coordinates, in a placement or in the points", async () => {
    const placed = await read(ifc(product(100, { at: "500000000.25,6000000000.5,0." })));
    expectBox(placed, [499999999.25, 5999999998.5, 0], [500000001.25, 6000000002.5, 6]);
    const points = `#20=IFCCARTESIANPOINTLIST3D(((500000000.25,6000000000.5,0.),(500000001.25,6000000000.5,0.),(500000000.25,6000000002.5,1.)));
#21=IFCTRIANGULATEDFACESET(#20,$,$,((1,2,3)),$);`;
    const listed = await read(ifc(product(100, { item: 21 }) + points));
    expectBox(listed, [500000000.25, 6000000000.5, 0], [500000001.25, 6000000002.5, 1]);
  });

  it.each([
    ["0.", 1],
    ["0.25", 0.75],
    ["1.", 0.15],
  ])("reads an sRGB colour with a transparency of %s", async (transparency, alpha) => {
    const style = `#20=IFCCOLOURRGB($,1.,0.5,0.);
#21=IFCSURFACESTYLERENDERING(#20,${transparency},$,$,$,$,$,$,.NOTDEFINED.);
#22=IFCSURFACESTYLE($,.BOTH.,(#21));#23=IFCSTYLEDITEM(#12,(#22),$);`;
    const [{ material }] = (await read(ifc(product(100) + style))).parts;
    expect(material.color).toEqual([1, expect.closeTo(0.214, 3), 0, alpha]);
    expect(material.alphaMode).toBe(alpha < 1 ? "blend" : "opaque");
  });

  it("warns of an element that cannot be meshed, prints nothing, and claims its heap", async () => {
    const spies = ["log", "warn", "error"].map((name) => vi.spyOn(console, name));
    let claimed = 0;
    onClaim((bytes) => (claimed += bytes));
    const { warnings } = await read(ifc(product(100) + product(200, { item: 6 })));
    expect(warnings).toEqual([expect.stringMatching(/1 of the elements.*#200/)]);
    for (const spy of spies) expect(spy).not.toHaveBeenCalled();
    expect(claimed).toBeGreaterThan(2 ** 22);
  });

  it("leaves out an element whose placement is not finite", async () => {
    const lost = product(200).replace("(#203,$,$)", "(#203,#6,#6)");
    const model = await read(ifc(product(100) + lost));
    expect(corners(model).flat().every(Number.isFinite)).toBe(true);
    expect(model.warnings).toEqual([expect.stringMatching(/#200/)]);
  });

  it("refuses cycles, and mapped items that multiply", async () => {
    const loop = `${product(100, { map: 20 })}#20=IFCREPRESENTATIONMAP(#5,#105);`;
    expect(await outcome(read(ifc(loop)))).toMatch(/^unreadable_model.*#105 contains itself/);
    const level = (id, inner) => `#${id}=IFCREPRESENTATIONMAP(#5,#${id + 1});
#${id + 1}=IFCSHAPEREPRESENTATION(#7,'Body','',(#${id + 2},#${id + 2}));#${id + 2}=IFCMAPPEDITEM(#${inner},#10);`;
    const levels = Array.from({ length: 40 }, (_, k) => level(1000 + 3 * k, k < 39 ? 1003 + 3 * k : 14));
    expect(await outcome(read(ifc(product(100, { map: 1000 }) + levels.join(""))))).toMatch(/^limit_exceeded/);
  });

  it("says why a file is refused", async () => {
    expect(await outcome(read(ifc(product(100)).slice(0, -60)))).toMatch(/cut off/);
    expect(await outcome(read(ifc(product(100), { schema: "IFC20_LONGFORM" })))).toMatch(
      /"IFC20_LONGFORM" is not read/,
    );
    expect(await outcome(read(ifc(product(100, { type: "IFCSPACE" }))))).toMatch(/^empty_model.*Spaces/);
    expect(await outcome(read(ifc(product(100)), { maxTriangles: 11 }))).toMatch(/^limit_exceeded/);
  });
});
