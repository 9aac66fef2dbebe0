import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { listReferences, readModel } from "../../server/formats/index.js";
import { readRequest } from "../../server/request/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { Random } from "../support/random.js";
import { zipOf } from "../support/zip.js";
import { expectSplats, randomSplats } from "./quantised-splats.js";
import { outcome, read } from "./support.js";

const quantise = (value, low, high, top = 255) => Math.round((top * (value - low)) / (high - low));
const inThrees = (values) => Array.from({ length: values.length / 3 }, (_, k) => values.slice(3 * k, 3 * k + 3));

/** Lossless, and with the colour kept where alpha is 0. */
function image(pixels, width = 8) {
  const height = Math.ceil(pixels.length / width);
  const bytes = Buffer.alloc(4 * width * height, 255);
  bytes.set(pixels.flatMap(([r, g, b, a = 255]) => [r, g, b, a]));
  return sharp(bytes, { raw: { width, height, channels: 4 } })
    .webp({ lossless: true, exact: true, effort: 0 })
    .toBuffer();
}

function packRotation([x, y, z, w]) {
  const values = [w, x, y, z];
  const largest = values.findIndex((value) => Math.abs(value) === Math.max(...values.map(Math.abs)));
  const rest = values.map((value) => value * Math.sign(values[largest])).filter((_, k) => k !== largest);
  return [...rest.map((value) => quantise(value, -Math.SQRT1_2, Math.SQRT1_2)), 252 + largest];
}

/** The files by name, with `meta.json` not yet text. Each splat has a centroid of its own, in reverse order. */
async function sog(splats, version) {
  const [mins, maxs] = [
    [-2, -1.9, -1.8],
    [1.8, 2, 2.2],
  ];
  const logOf = (value) => Math.sign(value) * Math.log1p(Math.abs(value));
  const means = splats.map(({ centre }) => centre.map((value, k) => quantise(logOf(value), mins[k], maxs[k], 65535)));
  const bytes = (values, low, high) => values.map((value) => quantise(value, low, high));
  const alpha = (opacity) => (version === 1 ? quantise(-Math.log(1 / opacity - 1), -3, 3) : quantise(opacity, 0, 1));
  const table = (low, high, ranges) =>
    version === 1 ? ranges : { codebook: Array.from({ length: 256 }, (_, k) => low + ((high - low) * k) / 255) };
  const coefficients = splats[0].sh.length / 3;
  const labels = splats.map((_, k) => splats.length - 1 - k).map((label) => [label & 255, label >> 8, 0]);
  const centroids = splats.toReversed().flatMap(({ sh }) => inThrees(bytes(sh, -1, 1)));
  const meta = {
    ...(version === 2 && { version, asset: { generator: "a test" }, count: splats.length }),
    means: { ...(version === 1 && { shape: [splats.length, 3] }), mins, maxs, files: ["l.webp", "u.webp"] },
    scales: { ...table(-6, 1, { mins: [-6, -6, -6], maxs: [1, 1, 1] }), files: ["scales.webp"] },
    quats: { files: ["quats.webp"] },
    sh0: { ...table(-2, 2, { mins: [-2, -2, -2, -3], maxs: [2, 2, 2, 3] }), files: ["sh0.webp"] },
    ...(coefficients && { shN: { ...table(-1, 1, { mins: -1, maxs: 1 }), files: ["centroids.webp", "labels.webp"] } }),
  };
  return {
    "meta.json": meta,
    "l.webp": await image(means.map((mean) => mean.map((value) => value & 255))),
    "u.webp": await image(means.map((mean) => mean.map((value) => value >> 8))),
    "scales.webp": await image(splats.map(({ logScales }) => bytes(logScales, -6, 1))),
    "quats.webp": await image(splats.map(({ rotation }) => packRotation(rotation))),
    "sh0.webp": await image(splats.map(({ dc, opacity }) => [...bytes(dc, -2, 2), alpha(opacity)])),
    ...(coefficients && {
      "centroids.webp": await image(centroids, 64 * coefficients),
      "labels.webp": await image(labels),
    }),
  };
}

const saved = (files, changes) => ({
  ...files,
  "meta.json": Buffer.from(JSON.stringify({ ...files["meta.json"], ...changes })),
});
const readLoose = (files) => readModel("meta.json", new Map(Object.entries(files)), DEFAULT_LIMITS);
const some = (count, degree = 0) => randomSplats(new Random(count), count, degree);
const TOLERANCES = { centre: 3e-4, logScale: 0.014, color: 0.004, sh: 0.004, angle: 0.02 };

describe.each([1, 2])("SOG %i", (version) => {
  it.each([0, 1, 2, 3])("gives back the splats that were written, zipped or loose, at degree %i", async (degree) => {
    const splats = some(299, degree);
    const files = saved(await sog(splats, version));
    for (const model of [await read(zipOf(files)), await readLoose(files)]) {
      expect(model).toMatchObject({ format: "sog", upAxis: "-y", warnings: [] });
      expect(model.parts[0].mesh.splats).toMatchObject({ shDegree: degree, isAntialiased: false });
      expectSplats(model.parts[0].mesh, splats, TOLERANCES);
    }
  });

  it("lists its images, and is a request's model", async () => {
    const files = saved(await sog(some(3, 1), version));
    const { named } = await listReferences(files["meta.json"], false);
    expect([...named.map(({ readings }) => readings[0]), "meta.json"].sort()).toEqual(Object.keys(files).sort());
    const sent = Object.entries(files).map(([name, bytes]) => ({ name, bytes }));
    expect(await (await readRequest({ files: sent }, DEFAULT_LIMITS)).listModels()).toEqual(["meta.json"]);
    expect((await readRequest({ body: files["meta.json"] }, DEFAULT_LIMITS)).isLoneModel).toBe(true);
  });

  it("survives damage to any of its files", async () => {
    const files = saved(await sog(some(5, 1), version));
    const random = new Random(version);
    const pick = (items) => items[Math.floor(random.next() * items.length)];
    const outcomes = new Set();
    for (let run = 0; run < 80; run++) {
      const name = pick(Object.keys(files));
      const bytes = Buffer.from(files[name]);
      const at = pick([...bytes.keys()]);
      bytes[at] = 256 * random.next();
      const result = await outcome(readLoose({ ...files, [name]: run % 5 ? bytes : bytes.subarray(0, at) }));
      outcomes.add(result.split(":")[0]);
    }
    expect([...outcomes]).toEqual(expect.arrayContaining(["read", "unreadable_model"]));
  });

  it("survives any value in place of one of meta.json's", async () => {
    const files = await sog(some(2, 1), version);
    const odd = [undefined, null, -1, 1e300, "", [], [null], {}];
    for (const [key, section] of Object.entries(files["meta.json"])) {
      const changed = Object.keys(section).flatMap((inner) => odd.map((value) => ({ ...section, [inner]: value })));
      for (const value of [...odd, ...changed]) await outcome(readLoose(saved(files, { [key]: value })));
    }
  });
});

it.each([0, 1])("reads splats whose opacity is %i, and which all leave out z", async (opacity) => {
  const splats = some(8).map((splat) => ({ ...splat, opacity, rotation: [0, 0.6, 0.8, 0] }));
  expectSplats((await readLoose(saved(await sog(splats, 2)))).parts[0].mesh, splats, TOLERANCES);
});

it("reads a zipped folder, and the anti-aliased flag", async () => {
  const files = Object.entries(saved(await sog(some(2), 2), { antialias: true }));
  const zip = zipOf(Object.fromEntries([...files, ["._meta.json", "-"]].map(([name, bytes]) => [`a/${name}`, bytes])));
  expect((await read(zip)).parts[0].mesh.splats.isAntialiased).toBe(true);
});

it("says what is wrong", async () => {
  const files = await sog(some(5, 1), 2);
  const { "sh0.webp": _, ...incomplete } = saved(files);
  const withImage = (name, bytes) => outcome(readLoose({ ...saved(files), [name]: bytes }));
  expect(await outcome(readLoose(incomplete))).toMatch(/^missing_file.*"sh0.webp" is missing/);
  expect(await outcome(readLoose(saved(files, { count: 4e9 })))).toContain('4000000000 splats, but "l.webp" holds 8');
  expect(await outcome(readLoose(saved(files, { version: 3 })))).toContain('"version" is not 1 or 2');
  expect(await outcome(read(zipOf(saved(files)), { maxTriangles: 4 }))).toMatch(/^limit_exceeded.*5 splats/);
  expect(await withImage("quats.webp", Buffer.from("-"))).toContain('"quats.webp" cannot be read');
  expect(await withImage("labels.webp", await image([[64, 0, 0]]))).toContain("centroid 64");
  expect(await withImage("centroids.webp", files["l.webp"])).toContain("8 pixels wide");
});
