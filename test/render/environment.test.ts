import { describe, expect, it } from "vitest";
import { render } from "../../server/render/index.js";
import { grid, hdrFile } from "../support/hdr.js";
import { Pixels } from "../support/pixels.js";

const SIDE = 65;
const MIDDLE = 32;
const MATTE = { type: "phong", color: [1, 1, 1] };
const MIRROR = { type: "pbr", color: [1, 1, 1], metallic: 1, roughness: 0 };
const FILE = { file: "sky.hdr" };
const PLAIN = { width: SIDE, transfer: "linear", toneMapping: "none", ambientOcclusion: false, groundShadow: false };

const ball = (material: object) => ({ geometry: { type: "sphere", segments: 128 }, material });
const from = (azimuth: number, elevation = 0) => ({ type: "orthographic", azimuth, elevation });

async function draw(scene: object, hdr?: Uint8Array) {
  const body = new TextEncoder().encode(JSON.stringify({ ...PLAIN, ...scene }));
  const files = hdr ? [{ name: "sky.hdr", bytes: hdr.slice() }] : [];
  return Pixels.decode((await render({ scene: body, files })).bytes);
}

function reds(pixels: Pixels) {
  return pixels.where(([, , , alpha]) => alpha === 255).map(([x, y]) => pixels.at(x, y)[0]);
}

describe("a white furnace", () => {
  const white = hdrFile(grid(16, 8, () => [1, 1, 1]));
  const cases = [0, 1].flatMap((metallic) => [0, 0.2, 0.5, 0.75, 1].map((roughness) => ({ metallic, roughness })));

  // At 0.8, a gain is not hidden by clamping.
  it.each(cases)("gives no light and takes at most 5%%: %j", async (surface) => {
    const objects = [ball({ ...MIRROR, ...surface })];
    const seen = reds(await draw({ objects, environment: { ...FILE, intensity: 0.8 } }, white));
    expect(Math.max(...seen)).toBeLessThanOrEqual(204);
    expect(Math.min(...seen)).toBeGreaterThanOrEqual(0.95 * 204);
  });
});

describe("a caller's environment", () => {
  // Red round +x, green round −z, and blue overhead.
  const compass = hdrFile(
    grid(64, 32, (x, y) => (y < 8 ? [0, 0, 1] : [Number(Math.abs(x - 47.5) < 4), Number(Math.abs(x - 31.5) < 4), 0])),
  );

  it.each([
    [90, 0, 0, [255, 0, 0]],
    [180, 0, 0, [0, 255, 0]],
    [0, 0, 0, [0, 0, 0]],
    [0, 90, 0, [0, 0, 255]],
    [180, 0, 90, [255, 0, 0]],
    [0, 0, -90, [255, 0, 0]],
  ])("stays in the world: from %d, %d, turned by %d", async (azimuth, elevation, rotation, color) => {
    const scene = { objects: [ball(MIRROR)], camera: from(azimuth, elevation), environment: { ...FILE, rotation } };
    // With lights given, specular anti-aliasing does not blur so small a mirror.
    const seen = (await draw({ ...scene, lights: [] }, compass)).at(MIDDLE, MIDDLE);
    for (const c of [0, 1, 2]) expect(Math.abs(seen[c] - color[c])).toBeLessThanOrEqual(5);
  });

  it.each([
    [1000, 500, 123, 170],
    [1024, 512, 700, 40],
  ])("keeps the energy of a one-pixel sun (%d × %d)", async (width, height, column, row) => {
    const sun = 2 ** 16;
    const hdr = hdrFile(grid(width, height, (x, y) => (x === column && y === row ? [sun, sun, sun] : [0, 0, 0])));
    const fromTop = ((row + 0.5) / height) * Math.PI;
    const solidAngle = Math.sin(fromTop) * (Math.PI / height) ** 2;
    const camera = from(360 - (360 * (column + 0.5)) / width, 90 - (180 * (row + 0.5)) / height);
    const [seen] = (await draw({ objects: [ball(MATTE)], camera, environment: FILE }, hdr)).at(MIDDLE, MIDDLE);
    expect(Math.abs(seen - (255 * sun * solidAngle) / Math.PI)).toBeLessThan(2);
  });

  it("is refused by name when it is missing or broken", async () => {
    const scene = { objects: [ball(MATTE)], environment: FILE };
    const detail = expect.stringContaining('"sky.hdr"');
    await expect(draw(scene)).rejects.toMatchObject({ status: 422, code: "missing_file", detail });
    await expect(draw(scene, compass.subarray(0, 200))).rejects.toMatchObject({ status: 422, detail });
  });
});

describe.each(["studio", "soft", "outdoor"])("the %s preset", (environment) => {
  it("leaves no black in a mirror", async () => {
    expect(Math.min(...reds(await draw({ objects: [ball(MIRROR)], environment })))).toBeGreaterThan(20);
  });

  it("turns with the camera, and lights a model from below", async () => {
    for (const camera of [from(0), from(140, 20), from(250, 90), from(30, -90)]) {
      const [facing] = (await draw({ objects: [ball(MATTE)], environment, camera })).at(MIDDLE, MIDDLE);
      expect(facing).toBeGreaterThan(0.7 * 255);
    }
  });
});

it("keeps grey neutral in the studio, and tells a box's three faces apart", async () => {
  const box = await draw({ objects: [{ geometry: { type: "box" }, material: { color: [0.6, 0.6, 0.6] } }] });
  const [top, left, right] = [box.at(32, 12), box.at(22, 36), box.at(50, 34)];
  for (const [r, g, b] of [top, left, right]) expect([g, b]).toEqual([r, r]);
  expect(top[0]).toBeGreaterThan(1.2 * left[0]);
  expect(left[0]).toBeGreaterThan(1.2 * right[0]);
});
