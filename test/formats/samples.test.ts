/** Public models, against the counts, bounds and pictures that other programs give for them. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { linearToSrgb } from "../../server/scene/srgb.js";
import { millimetersIn } from "../../server/scene/units.js";
import { facts, picture, useService } from "../http/service.js";
import { Pixels } from "../support/pixels.js";
import { describeWithSamples } from "../support/samples.js";
import { expectBounds, formOf, readExpected } from "./folders.js";
import { read } from "./support.js";

/** The area that both cover, as a share of the area that either covers. */
function overlap(a, b) {
  let [both, either] = [0, 0];
  for (let at = 3; at < a.data.length; at += 4) {
    both += Math.min(a.data[at], b.data[at]);
    either += Math.max(a.data[at], b.data[at]);
  }
  return both / either;
}

/** The least PSNR, in dB. */
const FLOOR = 30;

/**
 * The floors of samples whose references show a term that three.js adds to glTF's Appendix B. Each comment gives our
 * PSNR against the reference, and then against three.js r187 with that one term taken out of its shader.
 */
const LOWER_FLOORS = {
  // `geometryRoughness` adds the normal's change across a pixel to the roughness, so small mirror balls get wide highlights.
  "gltf-normal-tangent-test": 29.7, // 30.0, 34.8
  // `multiScatteringCompensation` brightens rough metal under direct light.
  "gltf-recursive-skeletons": 17.3, // 17.6, 42.6
  "gltf-texture-encoding-test": 28.6, // 28.9, 30.7
};

/** Over red, green and blue, premultiplied by alpha. */
function psnr(a, b) {
  let sum = 0;
  for (let at = 0; at < a.data.length; at++) {
    if (at % 4 < 3) sum += ((a.data[at] * a.data[at | 3] - b.data[at] * b.data[at | 3]) / 255) ** 2;
  }
  return 10 * Math.log10((255 ** 2 * 0.75 * a.data.length) / sum);
}

describeWithSamples("public samples", (folder) => {
  const { post, inspect } = useService();

  it.each([
    ["gltf-anisotropy-barn-lamp-ktx-basis-u", {}],
    ["gltf-iridescence-suzanne", {}],
    ["gltf-sheen-chair", { variant: "Peacock Velvet" }],
  ])("reads every material extension of %s, so strict accepts it", async (name, options) => {
    const request = formOf(join(folder, name), { ...options, width: 32, strict: true });
    expect((await Pixels.decode(await picture(post(request)))).count()).toBeGreaterThan(0);
  });

  describe.each(Object.entries(readExpected(folder)))("%s", (name, { file, options, triangles, bounds, compare }) => {
    const request = () => formOf(join(folder, name), { ...options, file });

    it.runIf(bounds)("has its triangles and bounds", async () => {
      const found = await facts(inspect(request()));
      // Programs differ in which triangles of no area they keep.
      expect(Math.abs(found.triangles - triangles), `${found.triangles} triangles`).toBeLessThanOrEqual(
        triangles / 100,
      );
      expectBounds(found.bounds, bounds, 1e-3);
    });

    it("is drawn, with its outline and colours", async () => {
      const image = await Pixels.decode(await picture(post(request())));
      expect(image.count()).toBeGreaterThan(0);
      if (compare === "nothing") return;
      const reference = await Pixels.decode(readFileSync(join(folder, "references", `${name}.png`)));
      expect(overlap(image, reference)).toBeGreaterThanOrEqual(0.93);
      if (compare !== "colour") return;
      const decibels = psnr(image, reference);
      expect(decibels).toBeGreaterThanOrEqual(LOWER_FLOORS[name] ?? FLOOR);
      // Metal that is wrongly bright or rough would come closer to these references, so they have a ceiling too.
      if (name in LOWER_FLOORS) expect(decibels, "closer than Appendix B allows").toBeLessThan(LOWER_FLOORS[name] + 1);
    });
  });
});

function describeClouds(folder) {
  const { post, inspect } = useService();
  const samples = Object.entries(readExpected(folder)).filter(([name]) => /^points-/.test(name));

  describe.each(samples)("%s", (name, { file, options, points, bounds, up, meanColour }) => {
    it("has its count, bounds and up axis, and is drawn", async () => {
      const found = await facts(inspect(formOf(join(folder, name), {})));
      expect(found.points).toBe(points);
      expectBounds(found.bounds, bounds, 1e-3);
      if (up) expect(found.upAxis).toBe("xyz"[up.indexOf(1)]);
      const image = await Pixels.decode(await picture(post(formOf(join(folder, name), options))));
      expect(image.count()).toBeGreaterThan(0);
    });

    it("has its mean colour", async () => {
      const { colors } = (await read(readFileSync(join(folder, name, file)))).parts[0].mesh;
      const mean = [0, 0, 0, 0];
      for (const [at, value] of colors.entries()) mean[at % 4] += (255 * linearToSrgb(value)) / (colors.length / 4);
      for (const [channel, wanted] of meanColour.entries()) expect(Math.abs(mean[channel] - wanted)).toBeLessThan(1.5);
    });
  });
}

describeWithSamples("public point clouds", describeClouds, "samples-3");

/** Further folders of samples, each with the names in it whose formats are read. */
const FURTHER_SAMPLES = { "samples-2": /./, "samples-3": /^(3mf|gcode)-/ };

/** The hue in degrees, or nothing for a grey. */
function hueOf([r, g, b]) {
  if (Math.max(r, g, b) - Math.min(r, g, b) < 24) return undefined;
  return (Math.atan2(Math.sqrt(3) * (g - b), 2 * r - g - b) * 180) / Math.PI;
}

/** Greys have no hue, so they go by their lightness. */
function isAlike(found, wanted) {
  const [a, b] = [found, wanted].map(hueOf);
  if (a === undefined || b === undefined) return a === b && Math.abs(found[1] - wanted[1]) < 48;
  return Math.abs(((a - b + 540) % 360) - 180) < 10;
}

for (const [sibling, names] of Object.entries(FURTHER_SAMPLES)) {
  describeWithSamples(`public ${sibling}`, (folder) => describeSamples(folder, names), sibling);
}

function describeSamples(folder, names) {
  const { post, inspect } = useService();
  const samples = Object.entries(readExpected(folder)).filter(([name]) => names.test(name));

  describe.each(samples)("%s", (name, expected) => {
    const { options, triangles, bounds, tolerance, unit, up, plates, plateBounds = [], colours, compare } = expected;
    const request = (scene) => formOf(join(folder, name), { file: options.file, ...scene });
    const draw = async (scene) => Pixels.decode(await picture(post(request({ ...options, ...scene }))));
    const expectBox = (found, box) => {
      const longest = Math.max(...box.max.map((value, axis) => value - box.min[axis]));
      expectBounds(found, box, tolerance === undefined ? 1e-3 : tolerance / longest);
    };

    it("has its counts, bounds, unit, up axis and plates", async () => {
      const found = await facts(inspect(request({})));
      expect(found.triangles).toBeGreaterThan(0);
      if (triangles) expect(Math.abs(found.triangles - triangles)).toBeLessThanOrEqual(triangles / 100);
      if (bounds) expectBox(found.bounds, bounds);
      if (unit) expect(found.unit && millimetersIn(found.unit) / 1000).toBeCloseTo(unit, 9);
      if (up) expect(found.upAxis).toBe(up);
      // A file that no slicer saved lists no plates, and counts as one.
      if (plates) expect(found.plates.length || 1).toBe(plates);
      for (const [at, box] of plateBounds.entries()) {
        expectBox((await facts(inspect(request({ plate: at + 1 })))).bounds, box);
      }
    });

    it.runIf(options.file)("has a root that is found without file", async () => {
      expect((await facts(inspect(request({ file: undefined })))).models).toEqual([options.file]);
    });

    it("is drawn, with its outline and shading", async () => {
      const image = await draw({});
      expect(image.count()).toBeGreaterThan(0);
      if (compare === "nothing") return;
      const reference = await Pixels.decode(readFileSync(join(folder, "references", `${name}.png`)));
      expect(overlap(image, reference)).toBeGreaterThanOrEqual(0.93);
      if (compare === "colour") expect(psnr(image, reference)).toBeGreaterThanOrEqual(FLOOR);
    });

    it.runIf(colours)("shows its colours", async () => {
      const { data } = await draw({ lights: [{ type: "ambient" }], material: undefined, shading: undefined });
      for (const colour of colours) {
        let count = 0;
        for (let at = 0; at < data.length; at += 4) {
          if (data[at + 3] === 255 && isAlike(data.subarray(at, at + 3), colour)) count++;
        }
        expect(count, `pixels of ${colour}`).toBeGreaterThanOrEqual(10);
      }
    });
  });
}

/** The least PSNR against a plain implementation of the paper's equations, in dB. */
const SPLAT_FLOOR = 38;

function describeSplats(folder) {
  const { post, inspect } = useService();
  const samples = Object.entries(readExpected(folder)).filter(([name]) => name.startsWith("splat-"));

  describe.each(samples)("%s", (name, { options, splats, bounds, up }) => {
    const draw = async (scene) => Pixels.decode(await picture(post(formOf(join(folder, name), scene))));

    it("has its count, bounds and up axis", async () => {
      const found = await facts(inspect(formOf(join(folder, name), {})));
      expect(found).toMatchObject({ splats, points: 0, triangles: 0, upAxis: up[1] < 0 ? "-y" : "y", warnings: [] });
      expectBounds(found.bounds, bounds, 1e-3);
    });

    it("matches its reference", async () => {
      const reference = await Pixels.decode(readFileSync(join(folder, "references", `${name}.png`)));
      const image = await draw({ ...options, strict: true });
      expect(overlap(image, reference)).toBeGreaterThanOrEqual(0.98);
      expect(psnr(image, reference)).toBeGreaterThanOrEqual(SPLAT_FLOOR);
    });

    it("fills the picture with no options, and is not cut off", async () => {
      // A pedestal that fades away in a few large splats may run off the picture.
      const solid = (await draw({ width: 100 })).where((pixel) => pixel[3] > 240);
      const spans = [0, 1]
        .map((axis) => solid.map((place) => place[axis]))
        .map((at) => [Math.min(...at), Math.max(...at)]);
      expect(Math.max(...spans.map(([low, high]) => high - low))).toBeGreaterThan(75);
      for (const edge of spans.flat()) expect(Math.abs(edge - 49.5)).toBeLessThan(49);
    });
  });
}

describeWithSamples("public splats", describeSplats, "samples-3");
