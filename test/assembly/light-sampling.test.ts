import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { Random, seeds } from "../support/random.js";
import { loadProbe } from "./probe.js";
import { cube } from "./shapes.js";

const { PI, sin, cos, hypot, abs } = Math;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
let probe: Awaited<ReturnType<typeof loadProbe>>;

beforeAll(async () => {
  probe = await loadProbe("lights");
}, 120_000);

beforeEach(() => {
  probe.resetArena();
  probe.clearEnvironment();
  probe.clearLights();
  probe.setEnvironmentIntensity(1);
  probe.orientEnvironment(1, 0, 0, 0, 1, 0);
  setEmitters([]);
});

/** The probe fills four lanes; the third is the one asked for. */
function read(address) {
  const floats = new Float32Array(probe.memory.buffer, address, 32);
  const [pdf, distance, x, y, z, r, g, b] = Array.from({ length: 8 }, (_, field) => floats[4 * field + 2]);
  return { pdf, distance, L: [x, y, z], weight: [r, g, b] };
}

/** From a Fibonacci lattice. */
function samples(count) {
  probe.prepareLights();
  return Array.from({ length: count }, (_, i) => read(probe.sample((i + 0.5) / count, ((i + 0.5) * GOLDEN_RATIO) % 1)));
}

const mean = (list, value) => list.reduce((sum, item) => sum + value(item), 0) / list.length;
const direction = (u, v) => [sin(PI * v) * sin(PI * (2 * u - 1)), cos(PI * v), -sin(PI * v) * cos(PI * (2 * u - 1))];

function setPanorama(width, height, grey) {
  const address = probe.createRadianceMap(width, height);
  const pixels = new Float32Array(probe.memory.buffer, address, 4 * width * height);
  for (let i = 0; i < width * height; i++) pixels.fill(grey(i % width, Math.floor(i / width)), 4 * i, 4 * i + 3);
  probe.weighRadianceMap(true);
}

/** Each has corners in threes, (x, y, z, u, v), and a grey radiance. `texture` is a row of linear bytes. */
function setEmitters(emitters) {
  probe.createMaterials(emitters.length + 1);
  probe.setMaterial(0, probe.PBR.value, false, 1, 1, 1, 1);
  emitters.forEach(({ radiance, texture, alpha }, i) => {
    probe.setMaterial(i + 1, probe.PBR.value, false, 1, 1, 1, alpha ?? 1);
    probe.setEmissive(i + 1, !!texture, radiance, radiance, radiance);
    if (alpha) probe.setAlphaMode(i + 1, probe.BLEND.value, 0, 0);
    if (!texture) return;
    const upload = probe.openImage(texture.length, 1, 4, 0, 0);
    new Uint8Array(probe.memory.buffer, probe.imageBytes(upload)).set(texture.flatMap((v) => [v, v, v, 255]));
    probe.setTexture(i + 1, probe.EMISSIVE.value, probe.closeImage(upload), 0, 1, 1, true, 0, 1, 0, 0, 1, 0, 0);
  });
  const vertexCount = emitters.flatMap(({ corners }) => corners).length;
  probe.createWorld(vertexCount, vertexCount / 3, false, false);
  emitters.forEach(({ corners }, i) => {
    for (const [x, y, z, u = 0, v = 0] of corners) probe.setVertex(x, y, z, u, v);
    probe.endPart(i + 1);
  });
}

/** Van Oosterom and Strackee's formula, seen from the origin. */
function solidAngle(corners) {
  const [a, b, c] = corners.map(([x, y, z]) => [x, y, z].map((part) => part / hypot(x, y, z)));
  const dot = (p, q) => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
  const cross = [0, 1, 2].map((i) => b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]);
  return 2 * Math.atan2(abs(dot(a, cross)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
}

describe("the environment", () => {
  test.each(seeds(4))("is sampled as often in each region as its pdf says, seed %i", (seed) => {
    const random = new Random(seed);
    setPanorama(random.integer(1, 13), random.integer(1, 7), () => 0.01 + 9 * random.next() ** 4);
    const [columns, rows, steps] = [8, 6, 24];
    const found = new Array(columns * rows).fill(0);
    const drawn = samples(16384);
    for (const { L } of drawn) {
      const [u, v] = [Math.atan2(L[0], -L[2]) / (2 * PI) + 0.5, Math.atan2(hypot(L[0], L[2]), L[1]) / PI];
      found[Math.floor(v * rows) * columns + (Math.floor(u * columns) % columns)] += 1 / drawn.length;
    }
    found.forEach((share, bin) => {
      let integral = 0;
      for (let i = 0; i < steps * steps; i++) {
        const u = ((bin % columns) + ((i % steps) + 0.5) / steps) / columns;
        const v = (Math.floor(bin / columns) + (Math.floor(i / steps) + 0.5) / steps) / rows;
        integral += (read(probe.escapeAlong(...direction(u, v))).pdf * 2 * PI * PI * sin(PI * v)) / (columns * rows);
      }
      expect(abs(share - integral / steps ** 2)).toBeLessThan(5e-4);
    });
  });

  test("gives a sample the pdf and the radiance of a ray that escapes that way, however it is turned", () => {
    const random = new Random(1);
    setPanorama(16, 8, () => random.between(1, 2));
    probe.orientEnvironment(0, 0.6, 0.8, 1, 0, 0);
    probe.setEnvironmentIntensity(3);
    probe.addAmbientLight(1, 1, 1);
    for (const { L, pdf, weight } of samples(256)) {
      const escaped = read(probe.escapeAlong(...L));
      expect(hypot(...L)).toBeCloseTo(1, 5);
      expect(escaped.pdf / pdf).toBeCloseTo(1, 2);
      expect(weight[0] * pdf).toBeCloseTo(escaped.weight[0], 3);
      expect(escaped.weight[0]).toBeGreaterThan(4);
    }
  });

  test("finds a sun of one pixel in two million, and its energy, with sixteen samples", () => {
    setPanorama(2048, 1024, (column, row) => (column === 1500 && row === 300 ? 1e6 : 0));
    const sun = direction(1500.5 / 2048, 300.5 / 1024);
    const drawn = samples(16);
    for (const { L } of drawn) expect(hypot(...L.map((part, i) => part - sun[i]))).toBeLessThan(0.005);
    const energy = 1e6 * (PI / 1024) ** 2 * hypot(sun[0], sun[2]);
    expect(mean(drawn, ({ weight }) => weight[1]) / energy).toBeCloseTo(1, 2);
  });

  test("keeps stratified numbers stratified", () => {
    setPanorama(64, 32, (column, row) => 2 + sin(column / 10) * cos(row / 7));
    const irradiance = (count) => mean(samples(count), ({ L, weight }) => weight[0] * Math.max(0, L[1]));
    // Independent samples would be off by about 10%.
    expect(abs(irradiance(1024) / irradiance(32768) - 1)).toBeLessThan(0.02);
  });

  test("gives no sample when it is black", () => {
    setPanorama(4, 2, () => 0);
    for (const { weight } of samples(4)) expect(weight).toEqual([0, 0, 0]);
    expect(read(probe.escapeAlong(0, 1, 0)).pdf).toBe(0);
  });
});

const ABOVE = [
  [-1, 1, -1, 0, 0],
  [2, 1, -1, 1, 0],
  [-1, 1, 1, 0, 1],
];
const BELOW = [
  [0, -2, 0],
  [1, -2, 0],
  [0, -2, 1],
];

describe("emissive triangles", () => {
  test("each give its radiance times its solid angle", () => {
    const degenerate = [BELOW[0], BELOW[0], BELOW[1]];
    setEmitters([
      { corners: ABOVE, radiance: 1 },
      { corners: degenerate, radiance: 5 },
      { corners: BELOW, radiance: 18 },
    ]);
    const drawn = samples(4096);
    expect(mean(drawn, ({ L, weight }) => (L[1] > 0 ? weight[0] : 0))).toBeCloseTo(solidAngle(ABOVE), 2);
    expect(mean(drawn, ({ L, weight }) => (L[1] < 0 ? weight[0] : 0))).toBeCloseTo(18 * solidAngle(BELOW), 2);
    for (const { L, pdf, distance } of drawn.filter((_, i) => i % 64 === 0)) {
      const t = (L[1] > 0 ? 1 : -2) / L[1];
      expect(probe.pdfOfHit(...L, L[1] > 0 ? 0 : 2, t) / pdf).toBeCloseTo(1, 4);
      expect(distance).toBeLessThan(t);
      expect(distance).toBeGreaterThan(0.999 * t);
    }
  });

  test("emit where their texture does", () => {
    setEmitters([
      { corners: ABOVE, radiance: 4, texture: [0, 255] },
      { corners: BELOW, radiance: 6 },
    ]);
    const drawn = samples(4096);
    const litCorner = [[0.5, 1, -1], ABOVE[1], [0.5, 1, 0]];
    expect(mean(drawn, ({ L, weight }) => (L[1] > 0 ? weight[0] : 0)) / solidAngle(litCorner)).toBeCloseTo(4, 1);
  });

  test("are chosen by their power, textured or not, and by their distance", () => {
    const mirrored = (scale) => BELOW.map(([x, y, z]) => [x, -scale * y, z, x, z]);
    const shareAbove = (above) => {
      setEmitters([above, { corners: BELOW, radiance: 1 }]);
      return mean(samples(1024), ({ L }) => +(L[1] > 0));
    };
    expect(shareAbove({ corners: mirrored(1), radiance: 3 })).toBeCloseTo(3 / 4, 2);
    expect(shareAbove({ corners: mirrored(1), radiance: 4, texture: [0, 255] })).toBeCloseTo(1 / 2, 1);
    expect(shareAbove({ corners: mirrored(3), radiance: 1 })).toBeCloseTo(1 / 10, 1);
  });

  test.each([1, -1])("on the far side of a closed lamp get few samples, but some, if it is wound %i", (winding) => {
    const { positions, indices } = cube();
    const corners = indices.map((i) => [
      positions[3 * i] * winding,
      0.01 * positions[3 * i + 1] + 4,
      positions[3 * i + 2],
    ]);
    setEmitters([{ corners, radiance: 1 }]);
    const farShare = mean(samples(1024), ({ L, distance }) => +((L[1] * distance) / 0.9995 > 4.009));
    expect(farShare).toBeGreaterThan(0.005);
    expect(farShare).toBeLessThan(0.05);
  });

  test("emit in proportion to their alpha", () => {
    setEmitters([{ corners: ABOVE, radiance: 1, alpha: 0.25 }]);
    expect(mean(samples(1024), ({ weight }) => weight[0])).toBeCloseTo(0.25 * solidAngle(ABOVE), 2);
  });
});

test("punctual lights are chosen by what they give, and add up to their sum", () => {
  probe.addDirectionalLight(1, 0, 0, 0, -1, 0);
  probe.addPointLight(0, 8, 0, 0, 2, 0, 0, 0, 1);
  probe.setSpotCone(probe.addPointLight(0, 0, 50, 0, 3, 0, 1, 0, 0), 1, 0, 0, 0.5, 0);
  const drawn = samples(1024);
  expect(mean(drawn, ({ weight }) => +(weight[0] > 0))).toBeCloseTo(0.2126 / (0.2126 + 2 * 0.7152), 2);
  expect(mean(drawn, ({ weight }) => weight[0])).toBeCloseTo(1, 1);
  expect(mean(drawn, ({ weight }) => weight[1])).toBeCloseTo(2, 2);
  expect(mean(drawn, ({ weight }) => weight[2])).toBe(0);
  expect(drawn.at(-1).distance).toBeCloseTo(2, 2);
});

test("all three kinds together add up to their sum, and the pdfs include the choice", () => {
  setEmitters([{ corners: BELOW, radiance: 100 }]);
  setPanorama(64, 32, () => 0.5);
  probe.addPointLight(3, 3, 3, 0, 1, 0, 1, 0, 0);
  const drawn = samples(8192);
  const isSky = ({ distance }) => distance > 1e30;
  const isEmitter = ({ distance, L }) => distance < 9 && L[1] < 0;
  const light = (isOfKind) => mean(drawn, (sample) => (isOfKind(sample) ? sample.weight[0] : 0));
  expect(light(isSky) / (2 * PI)).toBeCloseTo(1, 2);
  expect(light(isEmitter) / (100 * solidAngle(BELOW))).toBeCloseTo(1, 2);
  expect(light((sample) => !isSky(sample) && !isEmitter(sample))).toBeCloseTo(3, 2);
  const [sky, emitter] = [drawn.findLast(isSky), drawn.find(isEmitter)];
  expect(read(probe.escapeAlong(...sky.L)).pdf / sky.pdf).toBeCloseTo(1, 2);
  expect(probe.pdfOfHit(...emitter.L, 0, -2 / emitter.L[1]) / emitter.pdf).toBeCloseTo(1, 4);
});
