import { describe, expect, test } from "vitest";
import { Random } from "../support/random.js";
import { loadProbe } from "./probe.js";

const probe = await loadProbe("paths");

const floatsAt = (address, count) => new Float32Array(probe.memory.buffer, address, count);

describe("the Sobol points", () => {
  function points(x, y, samples, decision) {
    const floats = floatsAt(probe.sobolPoints(x, y, samples, decision), 4 * samples);
    return Array.from({ length: samples }, (_, i) => [...floats.subarray(4 * i, 4 * i + 4)]);
  }

  /** Whether every box of area 1 / n, with sides that are powers of two, holds exactly one of n points. */
  function isNet(set) {
    for (let columns = 1; columns <= set.length; columns *= 2) {
      const boxes = set.map(([u, v]) => Math.floor(u * columns) + columns * Math.floor((v * set.length) / columns));
      if (new Set(boxes).size !== set.length) return false;
    }
    return true;
  }

  test.each([4, 64, 4096])("of a pixel with %d samples are a net, and stratified in each dimension", (samples) => {
    const set = points(37, 1021, samples, 3);
    expect(isNet(set)).toBe(true);
    for (const dimension of [2, 3])
      expect(new Set(set.map((point) => Math.floor(point[dimension] * samples))).size).toBe(samples);
  });

  test("of a square of pixels are a net together", () => {
    expect(isNet([0, 1, 2, 3].flatMap((i) => points(6 + (i & 1), 18 + (i >> 1), 16, 1)))).toBe(true);
  });

  test("of two decisions are independent", () => {
    const [first, second] = [1, 2].map((decision) => points(5, 5, 4096, decision));
    const counts = new Array(64).fill(0);
    for (const [i, [u]] of first.entries()) counts[Math.floor(8 * u) * 8 + Math.floor(8 * second[i][0])]++;
    // χ² with 49 degrees of freedom passes 95 once in 10,000 times.
    expect(counts.reduce((sum, count) => sum + (count - 64) ** 2 / 64, 0)).toBeLessThan(95);
  });
});

describe("the BSDF's samples", () => {
  const [BANDS, SECTORS, STEPS, SAMPLES] = [12, 12, 20, 50_000];

  /** The integrals of the density over cells of the sphere, and of f · |N·L| over all of it. */
  function integrate() {
    const cells = new Array(BANDS * SECTORS).fill(0);
    let albedo = 0;
    for (let i = 0; i < BANDS * STEPS; i++) {
      for (let j = 0; j < SECTORS * STEPS; j++) {
        const [theta, phi] = [(Math.PI * (i + 0.5)) / (BANDS * STEPS), (2 * Math.PI * (j + 0.5)) / (SECTORS * STEPS)];
        const sine = Math.sin(theta);
        const [pdf, fCos] = floatsAt(probe.evaluate(-sine * Math.cos(phi), Math.cos(theta), -sine * Math.sin(phi)), 2);
        const solidAngle = (2 * Math.PI ** 2 * sine) / (BANDS * SECTORS * STEPS ** 2);
        cells[Math.floor(i / STEPS) * SECTORS + Math.floor(j / STEPS)] += pdf * solidAngle;
        albedo += fCos * solidAngle;
      }
    }
    return { cells, albedo };
  }

  test.each([
    // N·V, metallic, roughness, anisotropy, clear coat, diffuse transmission
    ["plastic", [0.8, 0, 0.4, 0, 0, 0]],
    ["plastic at a grazing angle", [0.15, 0, 0.5, 0, 0, 0]],
    ["rough metal", [0.5, 1, 1, 0, 0, 0]],
    ["polished metal", [0.6, 1, 0.25, 0, 0, 0]],
    ["brushed metal", [0.6, 1, 0.3, 0.7, 0, 0]],
    ["a coat with its own normal", [0.7, 0.5, 0.7, 0, 1, 0]],
    ["a leaf", [0.7, 0, 0.6, 0, 0, 0.4]],
  ])("on %s fall as their density says, and their weights sum to the albedo", (_, surface) => {
    probe.setSurface(...surface);
    const { cells, albedo } = integrate();
    const random = new Random(1);
    const counts = cells.map(() => 0);
    let weights = 0;
    for (let i = 0; i < SAMPLES; i++) {
      const [x, y, z, weight] = floatsAt(probe.sample(random.next(), random.next(), random.next()), 4);
      const band = Math.floor((Math.acos(0.9999999 * y) / Math.PI) * BANDS);
      counts[band * SECTORS + (Math.floor((Math.atan2(z, x) / (2 * Math.PI) + 0.5) * SECTORS) % SECTORS)]++;
      weights += weight;
    }
    for (const [cell, share] of cells.entries())
      expect(Math.abs(counts[cell] - share * SAMPLES)).toBeLessThan(4.5 * Math.sqrt(share * SAMPLES) + 3);
    expect(weights / SAMPLES / albedo).toBeCloseTo(1, 1.7);
  });
});
