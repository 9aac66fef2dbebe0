import fc from "fast-check";
import { expect, test } from "vitest";
import { RequestError } from "../../../server/scene/errors.js";
import { model, object, read } from "./fixtures.js";
import { bounds, boxes, cube, volume } from "./solid-fixtures.js";

const { PI } = Math;
const POINTS = ["0 0 0", "0 0 10", "0 0 10.5", "20 0 0", "20 0 10", "3 3 1", "3 3 2"];
const BEAM = '<b:beam v1="0" v2="1"/>';

function lattice(attributes, beams = BEAM, balls = "") {
  const vertices = POINTS.map((point) => point.replace(/(.+) (.+) (.+)/, '<vertex x="$1" y="$2" z="$3"/>')).join("");
  const lists = `<b:beams>${beams}</b:beams><b2:balls>${balls}</b2:balls>`;
  return object(
    1,
    `<mesh><vertices>${vertices}</vertices><b:beamlattice ${attributes}>${lists}</b:beamlattice></mesh>`,
  );
}

/** Flat facets lose up to two hundredths of a round solid. */
function expectVolume(result, exact) {
  expect(volume(result) / exact).toBeGreaterThan(0.98);
  expect(volume(result) / exact).toBeLessThan(1);
}

test.each([
  ["butt", [-2, -2, 0, 2, 2, 10], 0],
  ["hemisphere", [-2, -2, -2, 2, 2, 11], (2 / 3) * PI * 9],
  ["sphere", [-2, -2, -2, 2, 2, 11], (4 / 3) * PI * 9],
])("a cone with %s caps", async (cap, box, caps) => {
  const result = await read(model(lattice(`radius="5" cap="${cap}"`, '<b:beam v1="0" v2="1" r1="2" r2="1"/>')));
  expect(bounds(result)).toEqual(box);
  expectVolume(result, (PI * 10 * (4 + 2 + 1)) / 3 + caps);
  expect(result.warnings).toEqual([]);
});

test("a beam's own radius and caps win, and short beams are ignored", async () => {
  const beams = '<b:beam v1="0" v2="1" r1="3" cap2="butt"/><b:beam v1="1" v2="2" r1="9"/>';
  expect(bounds(await read(model(lattice('radius="1" minlength="0.6"', beams))))).toEqual([-3, -3, -3, 3, 3, 10]);
});

test.each([
  ["none", [-1, -1, 0, 1, 1, 10]],
  ["mixed", [-3, -3, 0, 3, 3, 13]],
  ["all", [-3, -3, -2, 3, 3, 13]],
])("ball mode %s", async (mode, box) => {
  const attributes = `radius="1" cap="butt" b2:ballmode="${mode}" b2:ballradius="2"`;
  expect(bounds(await read(model(lattice(attributes, BEAM, '<b2:ball vindex="1" r="3"/>'))))).toEqual(box);
});

const CLIPPED = `${BEAM}<b:beam v1="3" v2="4"/><b:beam v1="5" v2="6"/>`;
const clipped = (mode, mesh = boxes([cube(-6, 6)])) =>
  object(2, mesh) + lattice(`radius="1" cap="butt" ${mode} clippingmesh="2"`, CLIPPED);

test.each([
  ['clippingmode="inside"', [-1, -1, 0, 4, 4, 6], 7],
  ['clipping="inside"', [-1, -1, 0, 4, 4, 6], 7],
  ['clippingmode="outside"', [-1, -1, 0, 21, 1, 10], 14],
])("%s", async (mode, box, length) => {
  const result = await read(model(clipped(mode)));
  expect(bounds(result)).toEqual(box);
  expectVolume(result, PI * length);
});

test("an open clipping mesh clips nothing, with a warning", async () => {
  const result = await read(
    model(clipped('clippingmode="inside"', boxes([cube(-6, 6)]).replace(/<triangle [^>]*>/, ""))),
  );
  expectVolume(result, PI * 21);
  expect(result.warnings).toEqual([expect.stringMatching(/not clipped/)]);
});

const COLORS = '<m:colorgroup id="7"><m:color color="#FF0000"/><m:color color="#0000FF"/></m:colorgroup>';

test("properties come from the lattice, or from each end of a beam", async () => {
  const plain = await read(model(COLORS + lattice('radius="1" pid="7" pindex="1"')));
  expect(plain.parts.map(({ material }) => material.color)).toEqual([[0, 0, 1, 1]]);
  const { parts } = await read(model(COLORS + lattice('radius="1"', '<b:beam v1="0" v2="1" pid="7" p1="0" p2="1"/>')));
  const { positions, colors, indices } = parts[0].mesh;
  expect(indices.every((vertex) => colors[4 * vertex + (positions[3 * vertex + 2] < 5 ? 0 : 2)] === 1)).toBe(true);
});

test("too many beams or triangles are refused", async () => {
  await expect(read(model(lattice('radius="1"', BEAM.repeat(500_001))))).rejects.toThrow(/beams and balls/);
  const small = read(model(lattice('radius="1"', BEAM.repeat(100))), {}, { maxTriangles: 1000 });
  await expect(small).rejects.toThrow(/limit is 1000/);
});

test("damaged lattices and boolean shapes give a sound model or a refusal", async () => {
  const beams = '<b:beam v1="0" v2="1" r1="2" r2="1" cap1="butt" pid="7" p1="0" p2="1"/>';
  const attributes = 'radius="1" minlength="1" ballmode="all" ballradius="2" clippingmode="inside" clippingmesh="2"';
  const shape =
    '<booleanshape objectid="2" operation="difference"><boolean objectid="2" transform="1 0 0 0 1 0 0 0 1 1 2 3"/></booleanshape>';
  const objects =
    object(2, boxes([cube(-6, 6)])) + lattice(attributes, beams, '<ball vindex="1" r="3"/>') + object(3, shape);
  const pieces = model(COLORS + objects, ['objectid="1"', 'objectid="3"']).split(/(?<=")([^"=]*)(?="[ />])/);
  const value = fc.constantFrom("", "0", "1", "2", "3", "-1", "99", "1e-40", "1e38", "1e300", "NaN", "x", "outside");
  const edits = fc.array(fc.tuple(fc.nat((pieces.length - 3) / 2), value), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(edits, async (changes) => {
    const damaged = [...pieces];
    for (const [at, text] of changes) damaged[2 * at + 1] = text;
    try {
      const { parts } = await read(damaged.join(""), {}, { maxTriangles: 500 });
      for (const { mesh } of parts) expect(mesh.indices.every((n) => 3 * n < mesh.positions.length)).toBe(true);
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
