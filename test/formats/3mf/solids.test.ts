import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { withBooleans } from "../../../server/mesh/boolean/index.js";
import { MAX_BOOLEAN_TRIANGLES, Work } from "../../../server/mesh/boolean/work.js";
import { IDENTITY } from "../../../server/scene/matrix.js";
import { assembly, model, object, placedCorners, read } from "./fixtures.js";
import { area, bounds, boxes, cube, volume } from "./solid-fixtures.js";

const move = (x, y, z) => `transform="1 0 0 0 1 0 0 0 1 ${x} ${y} ${z}"`;
const FILAMENTS = { "Metadata/project_settings.config": '{"filament_colour":["#FF0000","#00FF00","#0000FF"]}' };
const areaOf = ({ parts }, channel) => area(parts.filter(({ material }) => material.color[channel] === 1));
const opened = (mesh) => mesh.replace(/<triangle [^>]*>/, "");

/** Object 2 is printed in green and object 3 is cut out of it. */
function bambu(solid, negative, placement = "") {
  const parts = '<part id="2"><metadata key="extruder" value="2"/></part><part id="3" subtype="negative_part"/>';
  const objects = object(2, solid) + object(3, negative) + assembly(1, 'objectid="2"', `objectid="3" ${placement}`);
  const settings = `<config><object id="1">${parts}</object></config>`;
  return read(model(objects), { ...FILAMENTS, "Metadata/model_settings.config": settings });
}

describe("negative volumes", () => {
  test("a part loses what it shares with a negative part", async () => {
    const range = fc.tuple(fc.integer({ min: -3, max: 12 }), fc.integer({ min: 1, max: 9 }));
    const property = fc.asyncProperty(fc.tuple(range, range, range), async (ranges) => {
      const negative = boxes([[[0, 0, 0], ranges.map(([, size]) => size)]]);
      const cut = await bambu(boxes([cube(0, 10)]), negative, move(...ranges.map(([from]) => from)));
      const shared = ranges.map(([from, size]) => Math.max(Math.min(from + size, 10) - Math.max(from, 0), 0));
      expect(volume(cut)).toBeCloseTo(1000 - shared[0] * shared[1] * shared[2], 2);
      expect(cut.warnings).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test("paint stays where it was, and the cut has the part's filament", async () => {
    // Triangles 2 and 3 are the top. Each is split in four, all blue.
    const painted = boxes([cube(0, 10)], (at) => (at === 2 || at === 3 ? 'paint_color="0C0C0C0C3"' : ""));
    const cut = await bambu(painted, boxes([cube(0, 4)]), move(3, 3, 8));
    expect(areaOf(cut, 2)).toBeCloseTo(100 - 16, 3);
    expect(areaOf(cut, 1)).toBeCloseTo(500 + 16 + 4 * 8, 3);
    expect(cut.parts.reduce((sum, { mesh }) => sum + mesh.fileTriangles, 0)).toBe(12);
  });

  test("a mirrored or inside-out negative cuts the same", async () => {
    const mirrored = await bambu(boxes([cube(0, 10)]), boxes([cube(-2, 2)]), 'transform="-1 0 0 0 1 0 0 0 1 0 0 0"');
    const insideOut = await bambu(boxes([cube(0, 10)]), boxes([cube(2, -2)]));
    for (const cut of [mirrored, insideOut]) expect(volume(cut)).toBeCloseTo(992, 3);
  });

  test("PrusaSlicer's volumes are cut one by one, and the bounds shrink", async () => {
    const setting = (key, value) => `<metadata type="volume" key="${key}" value="${value}"/>`;
    const volumes = [setting("extruder", 2), setting("extruder", 3), setting("volume_type", "NegativeVolume")].map(
      (text, at) => `<volume firstid="${12 * at}" lastid="${12 * at + 11}">${text}</volume>`,
    );
    const slab = [[-500, -500, 7], Array(3).fill(500)];
    const cut = await read(model(object(1, boxes([cube(0, 10), cube(5, 15), slab]))), {
      ...FILAMENTS,
      "Metadata/Slic3r_PE_model.config": `<config><object id="1">${volumes.join("")}</object></config>`,
    });
    expect(bounds(cut)).toEqual([0, 0, 0, 15, 15, 7]);
    expect(areaOf(cut, 1)).toBeCloseTo(200 + 40 * 7, 3);
    expect(areaOf(cut, 2)).toBeCloseTo(200 + 40 * 2, 3);
  });

  test("an open mesh is drawn uncut, with a warning", async () => {
    const [solid, negative] = [boxes([cube(0, 10)]), boxes([cube(5, 15)])];
    for (const uncut of [await bambu(opened(solid), negative), await bambu(solid, opened(negative))]) {
      expect(volume(uncut)).toBeCloseTo(1000, 3);
      expect(uncut.warnings).toEqual([expect.stringMatching(/Object 1 .* not a closed solid/)]);
    }
  });
});

describe("boolean shapes", () => {
  const shape = (id, operation, base, ...operands) => {
    const list = operands.map((operand) => `<bo:boolean ${operand}/>`).join("");
    return object(id, `<bo:booleanshape objectid="${base}" ${operation}>${list}</bo:booleanshape>`);
  };
  const colors = '<basematerials id="9"><base displaycolor="#FF0000"/><base displaycolor="#00FF00"/></basematerials>';
  const cubes = colors + [0, 1].map((n) => object(2 + n, boxes([cube(0, 10)]), `pid="9" pindex="${n}"`)).join("");
  const shifted = `objectid="3" ${move(6, 6, 6)}`;

  test.each([
    ["", 1936, 552, 552],
    ['operation="difference"', 936, 552, 48],
    ['operation="intersection"', 64, 48, 48],
  ])("%s has the right volume, and each face its own object's colour", async (operation, size, red, green) => {
    const result = await read(model(cubes + shape(1, operation, 2, shifted)));
    expect([volume(result), areaOf(result, 0), areaOf(result, 1)].map(Math.round)).toEqual([size, red, green]);
    expect(result.warnings).toEqual([]);
  });

  test("shapes nest, and the base has a transform", async () => {
    const inner = shape(4, 'operation="difference"', 2, shifted, `objectid="3" ${move(-8, -8, -8)}`);
    const outer = shape(1, `operation="intersection" ${move(0, 0, -1)}`, 4, 'objectid="3"');
    const result = await read(model(cubes + inner + outer));
    expect(volume(result)).toBeCloseTo(900 - 64 - 4, 3);
    expect(bounds(result)).toEqual([0, 0, 0, 10, 10, 9]);
  });

  test("corner colours are interpolated at a cut", async () => {
    const group = '<m:colorgroup id="8"><m:color color="#000000"/><m:color color="#FFFFFF"/></m:colorgroup>';
    const graded = boxes([cube(0, 10)]).replace(
      /v1="(\d)" v2="(\d)" v3="(\d)"/g,
      (text, a, b, c) => `${text} pid="8" p1="${a & 1}" p2="${b & 1}" p3="${c & 1}"`,
    );
    const objects = group + cubes + object(4, graded) + shape(1, 'operation="difference"', 4, shifted);
    const { parts } = await read(model(objects));
    const part = parts.find(({ mesh }) => mesh.colors);
    const corners = placedCorners({ parts: [part] });
    const atCut = [...part.mesh.indices].filter((_, at) => corners[3 * at] === 6).map((n) => part.mesh.colors[4 * n]);
    expect(atCut.length).toBeGreaterThan(0);
    // 0.6 of the way is 0.32 if the gradient is in sRGB, and 0.6 if it is linear.
    for (const red of atCut) expect(red > 0.3 && red < 0.61).toBe(true);
  });

  test("an open operand leaves the base, and bad shapes are refused", async () => {
    const open = object(4, opened(boxes([cube(5, 15)])));
    const result = await read(model(cubes + open + shape(1, 'operation="difference"', 2, 'objectid="4"')));
    expect(volume(result)).toBeCloseTo(1000, 3);
    expect(result.warnings).toEqual([expect.stringMatching(/base of its difference/)]);
    await expect(read(model(cubes + shape(1, "", 1, shifted)))).rejects.toThrow(/contains itself/);
    await expect(read(model(cubes + shape(1, 'operation="xor"', 2, shifted)))).rejects.toThrow(/xor/);
  });

  test("work past the limit is not begun", async () => {
    const work = new Work();
    work.spend(MAX_BOOLEAN_TRIANGLES);
    const shell = { positions: new Float32Array(9), indices: Uint32Array.of(0, 1, 2) };
    expect((await withBooleans(work, (booleans) => booleans.solid(shell, IDENTITY, 0))).message).toMatch(/limit/);
  });

  test("an operation that outgrows the heap fails, and the next one works", async () => {
    const prism = (sides) =>
      withBooleans(new Work(), ({ manifold }) => manifold.Manifold.cylinder(1, 1, 1, sides).numTri());
    expect((await prism(1e8)).message).toMatch(/1 GiB/);
    expect(await prism(4)).toBe(12);
  });
});
