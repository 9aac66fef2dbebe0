import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { transformPoint } from "../../../server/scene/matrix.js";
import { mesh, model, object, read } from "./fixtures.js";

const FILAMENTS = {
  "Metadata/project_settings.config": '{"filament_colour":["#FF0000","#00FF00","#0000FF"],"layer_height":"0.5"}',
};
const [RED, GREEN, BLUE, WHITE] = ["1,0,0", "0,1,0", "0,0,1", "1,1,1"];

function solid(points, faces, extras = []) {
  const vertices = points.map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`).join("");
  const triangles = faces.map(([a, b, c], at) => `<triangle v1="${a}" v2="${b}" v3="${c}" ${extras[at] ?? ""}/>`);
  return object(1, `<mesh><vertices>${vertices}</vertices><triangles>${triangles.join("")}</triangles></mesh>`);
}

const paints = (codes) => codes.map((code) => `paint_color="${code}"`);
const list = (text) => text.split(",").map((item) => item.trim().split(" ").map(Number));
const tetrahedron = (...codes) =>
  solid(list("0 0 0, 8 0 0, 0 8 0, 0 0 8"), list("0 2 1, 0 1 3, 1 2 3, 2 0 3"), paints(codes));

const trianglesOf = ({ parts }) =>
  parts.flatMap(({ mesh: { indices, positions }, matrix, material }) =>
    Array.from({ length: indices.length / 3 }, (_, at) => ({
      color: `${material.color.slice(0, 3)}`,
      corners: [...indices.subarray(3 * at, 3 * at + 3)].map((index) =>
        transformPoint(matrix, positions.subarray(3 * index, 3 * index + 3)),
      ),
    })),
  );

function expectClosed(result) {
  const edges = trianglesOf(result).flatMap(({ corners }) => corners.map((from, at) => [from, corners[(at + 1) % 3]]));
  expect(edges.map(([a, b]) => `${a} ${b}`).sort()).toEqual(edges.map(([a, b]) => `${b} ${a}`).sort());
}

/** The lowest and highest z of each colour. */
function spans(result) {
  const found = {};
  for (const { color, corners } of trianglesOf(result)) {
    const heights = [...(found[color] ?? []), ...corners.map(([, , z]) => +z.toFixed(4))];
    found[color] = [Math.min(...heights), Math.max(...heights)];
  }
  return found;
}

describe("brush paint", () => {
  test.each([
    ["081", ["4,4 0,8 0,0"]],
    ["805", ["8,0 0,8 0,4"]],
    ["8002", ["0,0 4,0 0,4"]],
    ["0806", ["4,4 0,8 4,0"]],
    ["00083", ["4,0 4,4 0,4"]],
    [" 8000b ", ["0,8 0,4 4,4"]],
  ])("%j paints the child that the slicers do", async (code, expected) => {
    const result = await read(model(solid(list("0 0 0, 8 0 0, 0 8 0"), [[0, 1, 2]], paints([code]))), FILAMENTS);
    const green = trianglesOf(result).filter(({ color }) => color === GREEN);
    expect(green.map(({ corners }) => corners.map(([x, y]) => `${x},${y}`).join(" "))).toEqual(expected);
  });

  test("reads extruders past 17", async () => {
    const colors = JSON.stringify({ filament_colour: [...Array(18).fill("#000000"), "#0000FF"] });
    const result = await read(model(object(1, mesh('paint_color="1FC"'))), {
      "Metadata/project_settings.config": colors,
    });
    expect(trianglesOf(result)[0].color).toBe(BLUE);
  });

  test("any trees, whole or damaged, leave a solid closed and count as the file's triangles", async () => {
    const tree = (depth) => {
      const leaf = fc.constantFrom("0", "4", "8", "0C");
      if (depth === 0) return leaf;
      const node = fc.tuple(
        fc.integer({ min: 1, max: 3 }),
        fc.nat(2),
        fc.array(tree(depth - 1), { minLength: 4, maxLength: 4 }),
      );
      return fc.oneof(
        leaf,
        node.map(([cuts, side, children]) => children.slice(0, cuts + 1).join("") + (4 * side + cuts).toString(16)),
      );
    };
    const code = fc.oneof(
      tree(4),
      tree(4),
      tree(3).map((text) => text.slice(1)),
      fc.stringMatching(/^[0-9A-Gc ]{0,12}$/),
    );
    const property = fc.asyncProperty(fc.array(code, { minLength: 4, maxLength: 4 }), async (codes) => {
      const result = await read(model(tetrahedron(...codes)), FILAMENTS);
      expectClosed(result);
      expect(result.parts.reduce((sum, { mesh }) => sum + mesh.fileTriangles, 0)).toBe(4);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test("shades two colours as one surface", async () => {
    const roof = solid(list("0 0 1, 0 8 1, -8 0 0, 8 0 0"), list("0 1 2, 1 0 3"), paints(["00083", "0C"]));
    const { parts } = await read(model(roof), FILAMENTS);
    const onRidge = parts.flatMap(({ mesh: { positions, normals } }) =>
      [...normals].filter((_, at) => at % 3 === 0 && positions[at] === 0),
    );
    expect(parts).toHaveLength(3);
    expect(onRidge.length).toBeGreaterThan(5);
    for (const x of onRidge) expect(x).toBeCloseTo(0);
  });

  test("refuses a tree that is too deep, or has too many leaves", async () => {
    await expect(read(model(tetrahedron("1".repeat(65))))).rejects.toThrow(/levels in a triangle's paint/);
    await expect(read(model(tetrahedron(`${"44443".repeat(4)}3`)), {}, { maxTriangles: 15 })).rejects.toThrow(
      /limit is 15/,
    );
  });
});

describe("colour by height", () => {
  const plate = (id, layers) => `<plate><plate_info id="${id}"/>${layers}</plate>`;
  const bambu = (plates) => ({
    ...FILAMENTS,
    "Metadata/custom_gcode_per_layer.xml": `<custom_gcodes_per_layer>${plates}</custom_gcodes_per_layer>`,
  });
  const tool = (z, extruder) => `<layer top_z="${z}" type="2" extruder="${extruder}" color="#123456"/>`;
  const range = (id, bottom, top) => ({
    ...FILAMENTS,
    "Metadata/layer_config_ranges.xml": `<objects><object id="${id}"><range min_z="${bottom}" max_z="${top}"><option opt_key="extruder">3</option></range></object></objects>`,
  });

  test("follows its own plate's tool changes, on the placed object, and no pause", async () => {
    const changes = bambu(
      plate(2, tool(1, 3)) + plate(1, `${tool(6.25, 3)}${tool(2.25, 2)}<layer top_z="4" type="1"/>`),
    );
    const result = await read(model(tetrahedron(), ['objectid="1" transform="0 0 2 1 0 0 0 1 0 5 5 1"']), changes);
    expect(spans(result)).toEqual({ [RED]: [1, 2], [GREEN]: [2, 6], [BLUE]: [6, 17] });
    expect(result.warnings).toEqual([]);
    expectClosed(result);
  });

  test("ignores tool changes on a plate of several filaments", async () => {
    const result = await read(model(tetrahedron("8")), bambu(plate(1, tool(2, 3))));
    expect(Object.keys(spans(result)).sort()).toEqual([GREEN, RED]);
  });

  test.each(['type="0"', 'gcode="M600"'])("changes one extruder's colour at PrusaSlicer's %s", async (type) => {
    const bed = (index, z) =>
      `<custom_gcodes_per_print_z bed_idx="${index}"><code print_z="${z}" ${type} extruder="1" color="#FFFFFF"/></custom_gcodes_per_print_z>`;
    const files = { ...FILAMENTS, "Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml": bed(1, 1) + bed(0, 3.25) };
    const result = await read(model(tetrahedron("", "8")), files);
    expect(spans(result)).toEqual({ [RED]: [0, 3], [WHITE]: [3, 8], [GREEN]: [0, 8] });
    expectClosed(result);
  });

  test("gives a height range its extruder, under the paint, with the face that lies at its bottom", async () => {
    const result = await read(model(tetrahedron("", "8")), range(1, 0, 3));
    expect(spans(result)).toEqual({ [BLUE]: [0, 3], [RED]: [3, 8], [GREEN]: [0, 8] });
    expect(spans(await read(model(tetrahedron()), range(2, 0, 3)))).toEqual({ [RED]: [0, 8] });
  });

  test("counts the pieces toward the limit, and refuses too many changes", async () => {
    const changes = (count) =>
      bambu(plate(1, Array.from({ length: count }, (_, at) => tool(at / 10, 1 + (at % 2))).join("")));
    await expect(read(model(tetrahedron()), changes(50), { maxTriangles: 100 })).rejects.toThrow(/limit is 100/);
    await expect(read(model(tetrahedron()), changes(2001))).rejects.toThrow(/changes of colour by height/);
  });

  test("survives every truncation of its files", async () => {
    for (const [name, text] of Object.entries({ ...bambu(plate(1, tool(2, 2))), ...range(1, 1, 3) }).slice(1)) {
      for (let length = 0; length < text.length; length++) {
        expectClosed(await read(model(tetrahedron()), { ...FILAMENTS, [name]: text.slice(0, length) }));
      }
    }
  });
});
