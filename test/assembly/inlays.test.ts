import { describe, expect, it } from "vitest";
import { overlapLevels } from "../../server/render/stage/overlap-levels.js";
import { multiply, rotation, scaling, translation } from "../../server/scene/matrix.js";
import { Random } from "../support/random.js";
import { ENGINES } from "./engines.js";
import { drawEdited, materialWith } from "./parts.js";

/** A prism over a convex outline in x and z, from `bottom` to `top` in y. */
function prism(outline, bottom, top) {
  const n = outline.length;
  const indices = outline.flatMap((_, i) => [i, ((i + 1) % n) + n, (i + 1) % n, i, i + n, ((i + 1) % n) + n]);
  for (let i = 1; i < n - 1; i++) indices.push(0, i, i + 1, n, n + i + 1, n + i);
  const positions = [bottom, top].flatMap((y) => outline.flatMap(([x, z]) => [x, y, z]));
  return { positions: Float32Array.from(positions), indices: Uint32Array.from(indices), creaseAngle: 0 };
}

const polygon = (sides, radius, turn = 0) =>
  Array.from({ length: sides }, (_, i) => turn + (2 * Math.PI * i) / sides).map((a) => [
    radius * Math.cos(a),
    radius * Math.sin(a),
  ]);
const insideOut = (mesh) => ({ ...mesh, indices: mesh.indices.toReversed() });
const paint = (...color) => materialWith({ color: [...color, 1], specular: [0, 0, 0] });
const unlit = (...color) => ({ ...paint(...color), type: "unlit" });
const [RED, BLUE] = [unlit(1, 0, 0), unlit(0, 0, 1)];

/** In each, the last mesh covers all of the others but the first, which is the body. */
const PILES = {
  flat: () => [prism(polygon(4, 10), -3, 0), prism(polygon(3, 5, 1), -1, 0), prism(polygon(7, 6), -2, 0)],
  "inside out": () => [prism(polygon(4, 10), -3, 0), insideOut(prism(polygon(5, 6), -1, 0))],
  curved: () => [prism(polygon(24, 8), -9, 0), prism(polygon(24, 8), -7, -2)],
  deep: () => [
    prism(polygon(4, 10), -3, 0),
    ...Array.from({ length: 12 }, (_, i) => prism(polygon(9, 2 + i / 3), -1, 0)),
  ],
};

function drawPile(scene, meshes, materials, matrix, hasPrecedence = true) {
  return drawEdited({ ...scene, objects: [{ geometry: { type: "box" } }] }, (parts) => {
    const pile = meshes.map((mesh, i) => ({
      mesh,
      matrix,
      material: materials[i],
      precedence: hasPrecedence ? i : undefined,
    }));
    parts.splice(0, parts.length, ...pile);
  });
}

function countPixels(picture, test) {
  let count = 0;
  for (let y = 0; y < picture.height; y++) for (let x = 0; x < picture.width; x++) if (test(x, y)) count++;
  return count;
}

describe.each(ENGINES)("a flush inlay (%s)", (engine) => {
  it.each(Object.keys(PILES))("covers what is under it, from any angle and wherever it is placed: %s", async (name) => {
    const random = new Random(name.length);
    const meshes = PILES[name]();
    let seen = 0;
    for (let trial = 0; trial < 12; trial++) {
      const side = [24, 64, 160][trial % 3];
      const camera = {
        type: trial & 1 ? "orthographic" : "perspective",
        azimuth: random.between(-180, 180),
        elevation: trial < 6 ? random.between(0.5, 6) : random.between(30, 90),
      };
      const turn = rotation(
        trial < 6
          ? [0, random.between(0, 360), 0]
          : [random.between(0, 14), random.between(0, 360), random.between(0, 14)],
      );
      const matrix = multiply(translation([1e7 * trial, 0, -3e6]), multiply(turn, scaling([trial & 2 ? -2 : 1, 1, 1])));
      const scene = { engine, camera, width: side, height: side, background: "transparent", groundShadow: false };
      const materials = [RED, ...meshes.slice(2).map(() => unlit(1, 0, 0)), BLUE];
      const picture = await drawPile(scene, meshes, materials, matrix);
      // The reference needs no precedence: its inlay is larger by a hair, and the ray tracer does not snap.
      const last = meshes.at(-1);
      const raised = { ...last, positions: last.positions.map((v, i) => (i % 3 === 1 ? v + 1e-3 : v * 1.0002)) };
      const expected = await drawPile(
        { ...scene, engine: "raytrace" },
        [meshes[0], raised],
        [RED, BLUE],
        matrix,
        false,
      );
      const isBlue = (x, y) => expected.alpha(x, y) > 0 && expected.at(x, y)[0] < 60;
      const wrong = countPixels(picture, (x, y) => isBlue(x, y) && picture.at(x, y)[0] >= 60);
      expect(wrong, JSON.stringify(camera)).toBeLessThanOrEqual(3);
      seen += countPixels(picture, isBlue);
    }
    expect(seen).toBeGreaterThan(500);
  });

  it("leaves no step, shadow or occlusion mark when it has the body's colour", async () => {
    const random = new Random(5);
    const meshes = PILES.flat();
    for (let trial = 0; trial < 6; trial++) {
      const camera = { azimuth: random.between(-180, 180), elevation: random.between(3, 80) };
      const scene = { engine, camera, width: 96, height: 96, shadows: true, ambientOcclusion: true };
      const matrix = rotation([random.between(0, 20), random.between(0, 360), 0]);
      const greys = meshes.map(() => paint(0.5, 0.5, 0.5));
      const [inlaid, plain] = [
        await drawPile(scene, meshes, greys, matrix),
        await drawPile(scene, [meshes[0]], greys, matrix),
      ];
      const marks = countPixels(plain, (x, y) => Math.abs(inlaid.at(x, y)[0] - plain.at(x, y)[0]) > 4);
      expect(marks).toBeLessThanOrEqual(8);
    }
  });
});

describe("overlapLevels", () => {
  const solid = (x, width, appearance = {}) => ({ box: { min: [x, 0, 0], max: [x + width, 1, 1] }, appearance });

  it("keeps a row of touching letters on one level", () => {
    const letters = Array.from({ length: 500 }, (_, i) => solid(i, 1));
    expect(overlapLevels([solid(0, 500), ...letters])).toEqual([0, ...letters.map(() => 1)]);
  });

  it("agrees with comparing every pair", () => {
    const random = new Random(1);
    const appearances = [{}, {}, {}];
    const solids = Array.from({ length: 300 }, () =>
      solid(
        Math.floor(random.between(0, 200)),
        Math.ceil(random.between(0, 9)),
        appearances[Math.floor(random.between(0, 3))],
      ),
    );
    const levels = [];
    for (const { box, appearance } of solids) {
      const needs = levels.map((level, i) => {
        const overlaps = solids[i].box.min[0] < box.max[0] && box.min[0] < solids[i].box.max[0];
        return overlaps ? level + Number(solids[i].appearance !== appearance) : 0;
      });
      levels.push(Math.max(0, ...needs));
    }
    expect(overlapLevels(solids)).toEqual(levels);
  });
});
