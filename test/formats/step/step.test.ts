import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Assembly } from "../../../server/formats/step/assembly.js";
import { gatherFaces, PartList } from "../../../server/formats/step/faces.js";
import { stepReferences } from "../../../server/formats/step/side-files.js";
import { TessellatedReader } from "../../../server/formats/step/tessellated.js";
import { Budget } from "../../../server/parsing/budget.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { describeWithSamples } from "../../support/samples.js";
import { zipOf } from "../../support/zip.js";
import { atCorners, expectToSurviveDamage, sideFiles } from "../damage.js";
import { bounds, corners, outcome, read } from "../support.js";
import { CYLINDER, step } from "./files.js";
import { colors, expectBounds, readFiles, sagitta } from "./support.js";

const [RED, GREEN, BLUE] = [0, 1, 2].map((channel) => [0, 0, 0, 1].with(channel, 1));
const TRIANGLE = step((file) => file.product(file.triangle()));

describe("exact bodies", () => {
  it.each(["millimeter", "inch", "meter"])("keeps the file's unit, the %s", async (unit) => {
    const model = await read(step((file) => file.unit(unit) && file.product(file.cylinder().solid)));
    expect(model).toMatchObject({ format: "step", unit, upAxis: "z", warnings: [] });
    expectBounds(model, [-1, -1, 0], [1, 1, 3]);
  });

  it("meshes to within half a pixel, and more coarsely for a smaller picture", async () => {
    const at = async (pose) => sagitta(await readFiles({ a: CYLINDER }, pose));
    const diagonal = Math.hypot(2, 2, 3);
    const [small, large] = [await at({ framedPixels: 128 }), await at({ framedPixels: 2048 })];
    expect(small).toBeLessThan((0.5 * diagonal) / 128);
    expect(large).toBeLessThan((0.5 * diagonal) / 2048);
    expect(small).toBeGreaterThan(8 * large);
    expect(await at({ framedPixels: 128, pixelSize: 0.002 })).toBeLessThan(0.5 * 0.002);
  });

  it("gives a cylinder radial normals, at its seam too", async () => {
    const [{ mesh }] = (await read(CYLINDER)).parts;
    const positions = atCorners(mesh, "positions");
    const errors = atCorners(mesh, "normals").flatMap(([x, y, z], at) =>
      Math.abs(z) < 0.5 ? Math.hypot(x - positions[at][0], y - positions[at][1]) : [],
    );
    expect(errors.length).toBeGreaterThan(100);
    expect(Math.max(...errors)).toBeLessThan(0.005);
  });

  it("colours the faces of placed components, which share their meshes", async () => {
    const model = await read(
      step((file) => {
        const { solid, top } = file.cylinder();
        const [board, part] = [file.product(), file.product(solid)];
        file.paint(solid, "red");
        file.paint(top, [0.5, 0, 1], { transparency: 0.25 });
        for (const x of [0, 10]) file.place(board, part, file.axes([x, 0, 0]));
      }),
    );
    const violet = [0.214, 0, 1, 0.75];
    expect(colors(model)).toEqual([RED, violet, RED, violet]);
    expectBounds({ parts: [model.parts[3]] }, [9, -1, 3], [11, 1, 3]);
    expect(model.parts[0].mesh).toBe(model.parts[2].mesh);
  });

  it("draws the other bodies when one lacks an entity", async () => {
    const model = await read(step((file) => file.product(file.cylinder().solid, file.solid(["#9999"]))));
    expectBounds(model, [-1, -1, 0], [1, 1, 3]);
    expect(model.warnings).toEqual([expect.stringContaining("uses the entity #9999, which is not defined")]);
  });

  it("gives a model or a refusal for a damaged body", async () => {
    const numbers = [...CYLINDER.matchAll(/(?<=[(,]#?)\d+/g)];
    const property = fc.asyncProperty(fc.constantFrom(...numbers), fc.nat(70), async ({ index, 0: old }, value) => {
      const damaged = CYLINDER.slice(0, index) + value + CYLINDER.slice(index + old.length);
      expect(await outcome(readFiles({ a: damaged }, { framedPixels: 64 }))).toMatch(
        /^(read$|empty_model|unreadable_model)/,
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });
});

describeWithSamples(
  "a public CATIA part",
  (samples) => {
    it("keeps the half of a sphere whose rim is a spline through the poles", async () => {
      const model = await read(readFileSync(join(samples, "step-s1-external-parts/HEAD_BACK.stp")));
      // The sphere's centre, which the file puts at 250 mm.
      expect(bounds(corners(model)).max[0]).toBeCloseTo(250 / 25.4, 3);
    });
  },
  "samples-2",
);

describe("assemblies", () => {
  it("composes placements, each in its own unit", async () => {
    const model = await read(
      step((file) => {
        const [top, middle] = [file.product(), file.product()];
        file.place(top, middle, file.axes([100, 0, 0], [0, 0, 1], [0, 1, 0]));
        file.unit("inch");
        file.place(middle, file.product(file.triangle()), file.axes([5, 0, 7]));
      }),
    );
    expect(model.unit).toBe("millimeter");
    expectBounds(model, [100 - 50.8, 5, 7], [100, 5 + 25.4, 7]);
  });

  it("places a mapped item from its map's origin", async () => {
    const text = step((file) => {
      const map = file.add(`REPRESENTATION_MAP(${file.axes([1, 0, 0])},${file.product(file.triangle()).shape})`);
      file.product(file.add(`MAPPED_ITEM('',${map},${file.axes([0, 0, 4])})`));
    });
    expectBounds(await read(text), [-1, 0, 4], [0, 2, 4]);
  });

  it("takes a use's colour first, then the body's, then the product's", async () => {
    const text = step((file) => {
      const body = file.triangle();
      const [top, painted, plain] = [file.product(), file.product(body), file.product(file.triangle())];
      file.paint(body, "red");
      for (const { shape } of [painted, plain]) file.paint(shape, "green");
      file.place(top, painted);
      file.paint(body, "blue", { use: file.place(top, painted) });
      file.place(top, plain);
    });
    expect(colors(await read(text))).toEqual([RED, BLUE, GREEN]);
  });

  const referring = (...names) =>
    step((file) => {
      const top = file.product();
      for (const name of names) file.place(top, file.external(name), file.axes([0, 0, 1]));
    });

  it("reads parts from other files, and warns of a missing one", async () => {
    const files = {
      "a.stp": referring("sub/b.stp", "gone.stp"),
      "sub/b.stp": referring("c.stpZ"),
      "sub/c.stpZ": gzipSync(TRIANGLE),
    };
    const model = await readFiles(files);
    expectBounds(model, [0, 0, 2], [1, 2, 2]);
    expect(model.warnings).toEqual([expect.stringContaining('The part "gone.stp" is missing.')]);
    expect(await outcome(read(referring("gone.stp")))).toMatch(/^missing_file: .*"gone.stp"/);
  });

  it("lists the other files, with their names' escapes undone", () => {
    const { named } = stepReferences(Buffer.from(referring("l''\\X2\\00E9\\X0\\crou.stp", "drawing.pdf")));
    expect(named.map(({ readings }) => readings[0])).toEqual(["l'écrou.stp"]);
  });

  it("refuses cycles, within a file and across files", async () => {
    const text = step((file) => {
      const [a, b] = [file.product(file.triangle()), file.product()];
      file.place(a, b);
      file.place(b, a);
    });
    expect(await outcome(read(text))).toContain("contains itself");
    expect(await outcome(readFiles({ "a.stp": referring("b.stp"), "b.stp": referring("a.stp") }))).toContain(
      "contains itself",
    );
  });

  it.each([
    [300, 1, "levels of assemblies"],
    [40, 2, "placed meshes"],
  ])("refuses %i levels of %i uses", async (levels, uses, words) => {
    const text = step((file) => {
      let child = file.product(file.triangle());
      for (let level = 0; level < levels; level++) {
        const parent = file.product();
        for (let use = 0; use < uses; use++) file.place(parent, child);
        child = parent;
      }
    });
    expect(await outcome(read(text))).toMatch(new RegExp(`^limit_exceeded: .*${words}`));
  });
});

describe("tessellated bodies", () => {
  const square = (face) =>
    step((file) => {
      const points = file.add("COORDINATES_LIST('',5,((9.,9.,9.),(0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(1.,1.,0.)))");
      file.product(file.add(face.replace("@", points)));
    });

  it.each([
    "TRIANGULATED_SURFACE_SET('',@,5,(),(),((2,3,4),(4,3,5)))",
    "COMPLEX_TRIANGULATED_FACE('',@,4,((0.,0.,1.)),$,(2,3,4,5),((1,2,3,4)),())",
    "COMPLEX_TRIANGULATED_SURFACE_SET('',@,5,(),(),(),((3,5,4,2)))",
  ])("reads %s as a unit square that faces up", async (face) => {
    const model = await read(square(face));
    expectBounds(model, [0, 0, 0], [1, 1, 0]);
    const points = corners(model);
    const doubleArea = ([a, b, c]) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    expect([points.slice(0, 3), points.slice(3)].map(doubleArea)).toEqual([1, 1]);
  });

  it("names a point that is out of range", async () => {
    expect(await outcome(read(square("TRIANGULATED_SURFACE_SET('',@,5,(),(),((2,3,6)))")))).toContain("uses point 6");
  });
});

describe("the exchange file", () => {
  it.each([
    ["gzip", gzipSync(TRIANGLE)],
    ["a zip", zipOf({ "part.stp": TRIANGLE })],
    ["UTF-16", Buffer.from(`\ufeff${TRIANGLE}`, "utf16le")],
    ["lower case", TRIANGLE.toLowerCase()],
    ["comments and spaces", TRIANGLE.replaceAll(",(", " , /* it's #1; */\r\n(")],
    ["syntax inside strings", TRIANGLE.replaceAll("('',", "('it''s /* #1; (',")],
  ])("is read with %s", async (_, content) => {
    expectBounds(await readFiles({ "part.stpz": content }), [0, 0, 0], [1, 2, 0]);
  });

  it("says why there is nothing to draw", async () => {
    const curves = step((file) =>
      file.product(file.add(`GEOMETRIC_CURVE_SET('',(${file.add(`CIRCLE('',${file.axes()},1.)`)}))`)),
    );
    expect(await outcome(read(curves))).toMatch(/^empty_model: .*no solid or surface.*Curves and points/);
    expect(await outcome(read(CYLINDER.slice(0, 900)))).toMatch(/^unreadable_model: .*cut off/);
  });

  it("survives damage", () => {
    const text = step((file) => {
      const [top, body] = [file.product(), file.triangle()];
      file.unit("inch");
      file.paint(body, [1, 0.5, 0], { use: file.place(top, file.product(body)) });
      file.place(top, file.external("b.stp"));
    });
    expectToSurviveDamage(text, (bytes) => {
      const [list, budget] = [new PartList(), new Budget(DEFAULT_LIMITS)];
      for (const { body, matrix, color } of new Assembly(bytes, sideFiles({ "b.stp": TRIANGLE })).instances) {
        list.add(gatherFaces(new TessellatedReader(budget).read(body), 1, budget), matrix, color);
      }
      return list;
    });
  });
});
