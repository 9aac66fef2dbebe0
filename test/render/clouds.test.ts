import { describe, expect, test } from "vitest";
import { render } from "../../server/index.js";
import { cloudFile, onSphere, scatter } from "../support/clouds.js";
import { picture } from "../support/picture.js";
import { Pixels } from "../support/pixels.js";

const GREY = [150, 150, 150];
const SPHERE = scatter(6000, onSphere);
const BARE = { width: 128, groundShadow: false, ambientOcclusion: false };
const FRONT = { ...BARE, camera: { type: "orthographic", azimuth: 0, elevation: 0 } };
const square = (count, left, right, z = 0) =>
  scatter(count, (random) => [random.between(left, right), random.between(-1, 1), z], count);

/** The mean of each channel in a box, whose edges are fractions of the picture. */
function mean(image, left, top, right, bottom) {
  const inBox = ([x, y]) =>
    x >= left * image.width && x < right * image.width && y >= top * image.height && y < bottom * image.height;
  const pixels = image
    .where(() => true)
    .filter(inBox)
    .map(([x, y]) => image.at(x, y));
  return [0, 1, 2, 3].map((channel) => pixels.reduce((sum, pixel) => sum + pixel[channel], 0) / pixels.length);
}

describe("size", () => {
  test.each([
    { width: 48 },
    { width: 400 },
    { samples: 1 },
    { camera: { type: "orthographic" } },
    { engine: "scanline" },
    { engine: "raytrace" },
    { engine: "pathtrace", samples: 1 },
  ])("a square has no holes with %j", async (options) => {
    const camera = { azimuth: 0, elevation: 0, ...options.camera };
    const image = await picture(cloudFile(square(5000, -1, 1)), { ...BARE, ...options, camera });
    expect(mean(image, 0.15, 0.15, 0.85, 0.85)[3]).toBeGreaterThan(0.97 * 255);
  });

  test("a sparse half is covered, and a half 25 times as dense keeps a narrow slit", async () => {
    const dense = square(50000, 0, 1).filter(([x]) => Math.abs(x - 0.5) > 0.025);
    const image = await picture(cloudFile([...square(2000, -1, 0), ...dense]), { ...FRONT, width: 256 });
    expect(mean(image, 0.15, 0.15, 0.45, 0.85)[3]).toBeGreaterThan(0.97 * 255);
    const columns = Array.from({ length: 40 }, (_, i) => 165 + i);
    const isOpen = (x) => Array.from({ length: 150 }, (_, i) => image.alpha(x, 50 + i)).filter(Boolean).length < 15;
    expect(columns.some(isOpen)).toBe(true);
  });

  test("points that a file repeats are as large as without their copies", async () => {
    const points = square(3000, -1, 1);
    const image = await picture(cloudFile(points.flatMap((point) => Array(8).fill(point))), FRONT);
    expect(mean(image, 0.15, 0.15, 0.85, 0.85)[3]).toBeGreaterThan(0.97 * 255);
  });

  test("large points are framed whole", async () => {
    const image = await picture(cloudFile(SPHERE.slice(0, 60)), { ...BARE, camera: { margin: 0.02 } });
    const { left, top, right, bottom } = image.bounds();
    expect(Math.min(left, top, image.width - right, image.height - bottom)).toBeGreaterThanOrEqual(2);
  });

  test.each([1, 2, 7, 40])("%i points show, in one place or apart", async (count) => {
    for (const points of [SPHERE.slice(0, count), Array(count).fill([1, 2, 3])])
      expect((await picture(cloudFile(points), BARE)).count()).toBeGreaterThan(0);
  });
});

describe("eye-dome lighting", () => {
  const STEP = cloudFile([...square(9000, -1, 0, 0.5), ...square(9001, 0, 1)], GREY);

  test("darkens the foot of a step, and neither level", async () => {
    const image = await picture(STEP, FRONT);
    const [[upper], [foot], [lower]] = [0.3, 0.515, 0.7].map((x) => mean(image, x, 0.2, x + 0.015, 0.8));
    expect(Math.abs(upper - lower)).toBeLessThan(2);
    expect(foot).toBeLessThan(0.85 * lower);
  });

  test("lights a ball from the upper left, and keeps its colour on average", async () => {
    const image = await picture(cloudFile(SPHERE, GREY), BARE);
    expect(mean(image, 0.25, 0.25, 0.35, 0.35)[0]).toBeGreaterThan(mean(image, 0.65, 0.65, 0.75, 0.75)[0] + 15);
    expect(Math.abs(mean(image, 0.25, 0.25, 0.75, 0.75)[0] - 150)).toBeLessThan(15);
  });

  test.each([{ lights: [{ type: "ambient" }] }, { material: { type: "unlit", color: "white" } }])(
    "is off with %j",
    async (options) => {
      const image = await picture(STEP, { ...FRONT, ...options });
      expect(image.count(([r, , , alpha]) => alpha === 255 && r !== 150)).toBe(0);
      expect(image.count(([r]) => r === 150)).toBeGreaterThan(1000);
    },
  );

  test("leaves a mesh beside the cloud as it was", async () => {
    const box = { geometry: { type: "box" }, transform: { position: [-1.5, 0, 0] } };
    const cloud = { geometry: { type: "model", file: "a.ply" }, transform: { position: [1.5, 0, 0] } };
    const camera = { position: [0, 2, 9], target: [0, 0, 0] };
    const options = { ...BARE, camera, environment: "none", objects: [box, cloud] };
    const files = { "a.ply": cloudFile(SPHERE, GREY) };
    const [both, alone] = await Promise.all(
      [options, { ...options, objects: [box] }].map(async (each) =>
        Pixels.decode((await render({ files }, each)).bytes),
      ),
    );
    expect(mean(both, 0, 0, 0.45, 1)).toEqual(mean(alone, 0, 0, 0.45, 1).map((x) => expect.closeTo(x, 0)));
    expect(mean(both, 0.75, 0.45, 0.85, 0.55)[3]).toBeGreaterThan(250);
  });
});

describe("colour", () => {
  const WALL = square(5000, -1, 1);

  test("without any, runs from blue at the bottom to orange at the top", async () => {
    const image = await picture(cloudFile(WALL), FRONT);
    const [top, bottom] = [0.12, 0.83].map((y) => mean(image, 0.2, y, 0.8, y + 0.05));
    expect(top[0]).toBeGreaterThan(top[2] + 60);
    expect(bottom[2]).toBeGreaterThan(bottom[0] + 60);
  });

  test("follows intensity, of any scale, where a file has it", async () => {
    const rows = WALL.map(([x, y]) => `${x} ${y} 0 ${x < 0 ? -2000 : 900}`);
    const header = `FIELDS x y z intensity\nSIZE 4 4 4 4\nTYPE F F F F\nWIDTH 5000\nHEIGHT 1\nPOINTS 5000\nDATA ascii\n`;
    const image = await picture(Buffer.from(`VERSION 0.7\n${header}${rows.join("\n")}\n`), { ...FRONT, upAxis: "y" });
    expect(mean(image, 0.6, 0.2, 0.8, 0.8)[1]).toBeGreaterThan(mean(image, 0.2, 0.2, 0.4, 0.8)[1] + 100);
  });

  test("is the request's, if it gives one", async () => {
    const image = await picture(cloudFile(WALL), { ...FRONT, material: { color: "#c00000" } });
    expect(image.count(([r, g, b, alpha]) => alpha === 255 && (r === 0 || g + b > 0))).toBe(0);
  });
});

describe("strays", () => {
  const FILE = cloudFile([[900, 0, 0], ...SPHERE, [0, -4000, 50]], GREY);

  test("do not move the framing, and are reported", async () => {
    const [image, clean] = await Promise.all([FILE, cloudFile(SPHERE, GREY)].map((file) => picture(file, BARE)));
    expect(image.bounds()).toEqual(clean.bounds());
    expect(image.warnings).toEqual([expect.stringMatching(/2 stray points.*advisory/)]);
    expect(clean.warnings).toEqual([]);
  });

  test("stay for a placed camera", async () => {
    const image = await picture(FILE, { ...BARE, camera: { position: [900, 0, 5], target: [900, 0, 0] } });
    expect(image.count()).toBeGreaterThan(0);
  });

  test("must be farther from a cloud of few points", async () => {
    const warningsWith = async (x) => (await picture(cloudFile([...SPHERE.slice(0, 100), [x, 0, 0]]), BARE)).warnings;
    expect(await warningsWith(6)).toEqual([]);
    expect(await warningsWith(60)).toHaveLength(1);
  });

  test("are not a second, smaller subject", async () => {
    const moon = SPHERE.slice(0, 400).map(([x, y, z]) => [x / 4 + 9, y / 4, z / 4]);
    expect((await picture(cloudFile([...SPHERE, ...moon]), BARE)).warnings).toEqual([]);
  });
});
