import { readFileSync } from "node:fs";
import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { PRESETS } from "../../server/render/environment/presets.js";
import { render } from "../../server/render/index.js";
import { grid, hdrFile } from "../support/hdr.js";
import { Pixels } from "../support/pixels.js";

const SIDE = 41;
const ENGINES = ["tiled", "scanline", "raytrace", "pathtrace"];
const RADIANS = Math.PI / 180;
const SPECK = { geometry: { type: "sphere", radius: 0.01 } };
const PLAIN = {
  width: SIDE,
  samples: 4,
  background: "environment",
  environment: { file: "sky" },
  transfer: "linear",
  toneMapping: "none",
  groundShadow: false,
  ambientOcclusion: false,
  objects: [SPECK],
};

async function request(scene, sky) {
  const files = sky ? [{ name: "sky", bytes: sky.slice() }] : [];
  return render({ scene: Buffer.from(JSON.stringify({ ...PLAIN, ...scene })), files });
}

const draw = async (scene, sky) => Pixels.decode((await request(scene, sky)).bytes);
const standing = (azimuth, fov = 60) => ({
  position: [5 * Math.sin(azimuth * RADIANS), 0, 5 * Math.cos(azimuth * RADIANS)],
  fov,
});

/** Through a pixel's centre, for a level camera at this azimuth. */
function direction(x, y, azimuth, fov) {
  const [right, up] = [x + 0.5 - SIDE / 2, SIDE / 2 - y - 0.5].map(
    (t) => (2 * t * Math.tan((fov / 2) * RADIANS)) / SIDE,
  );
  const [sin, cos] = [Math.sin(azimuth * RADIANS), Math.cos(azimuth * RADIANS)];
  return [right * cos - sin, up, -right * sin - cos].map((t) => t / Math.hypot(right, up, 1));
}

function panorama(height, radiance) {
  return grid(2 * height, height, (x, y) => {
    const [longitude, fromTop] = [((x + 0.5) / height - 1) * Math.PI, ((y + 0.5) / height) * Math.PI];
    return radiance([
      Math.sin(fromTop) * Math.sin(longitude),
      Math.cos(fromTop),
      -Math.sin(fromTop) * Math.cos(longitude),
    ]);
  });
}

/** In levels, over the pixels of a frame that are not near its middle. */
function worstError(pixels, expected, left = 0) {
  const errors = grid(SIDE, SIDE, (x, y) =>
    Math.hypot(x - 20, y - 20) < 6
      ? []
      : [...expected(x, y), 1].map((value, c) => Math.abs(pixels.at(left + x, y)[c] - 255 * Math.min(value, 1))),
  );
  return Math.max(...errors.flat(2));
}

const colorOf = (toward) => toward.map((t) => 0.5 + 0.5 * t);
const COMPASS = hdrFile(panorama(64, colorOf));

describe("the environment as the background", () => {
  it.each(ENGINES)("shows each pixel its own direction, across the seam too: %s", async (engine) => {
    for (const azimuth of [0, 70, 180]) {
      const pixels = await draw({ engine, camera: standing(azimuth) }, COMPASS);
      expect(worstError(pixels, (x, y) => colorOf(direction(x, y, azimuth, 60)))).toBeLessThan(2);
    }
  });

  it.each(ENGINES)("takes rotation, intensity and exposure: %s", async (engine) => {
    const environment = { file: "sky", rotation: 50, intensity: 0.25 };
    const pixels = await draw({ engine, camera: standing(70), environment, exposure: 2 }, COMPASS);
    expect(worstError(pixels, (x, y) => colorOf(direction(x, y, 20, 60)).map((value) => value / 2))).toBeLessThan(2);
  });

  it("is tone mapped", async () => {
    const pixels = await draw({ camera: standing(0), toneMapping: "neutral" }, hdrFile(grid(2, 1, () => [1, 1, 1])));
    // Khronos PBR Neutral, for a grey of 1.
    expect(worstError(pixels, () => Array(3).fill(1 - 0.24 ** 2 / (0.96 + 0.24 - 0.76)))).toBeLessThan(1);
  });

  it("is seen through a lens of 30° by an orthographic camera", async () => {
    const pixels = await draw(
      { camera: { ...standing(70), fov: undefined, type: "orthographic", height: 3 } },
      COMPASS,
    );
    expect(worstError(pixels, (x, y) => colorOf(direction(x, y, 70, 30)))).toBeLessThan(2);
  });

  it("passes by in a turntable", async () => {
    const { bytes } = await request({ camera: standing(0), turntable: { frames: 2 }, quality: 100 }, COMPASS);
    const blues = [];
    for (const page of [0, 1]) blues.push((await sharp(bytes, { page }).raw().toBuffer())[2]);
    expect(blues[0]).toBeLessThan(40);
    expect(blues[1]).toBeGreaterThan(215);
  });

  it("shows a preset, which turns with the camera", async () => {
    const pixels = await draw({ environment: "soft", camera: standing(70) });
    expect(worstError(pixels, (x, y) => PRESETS.soft.radiance(direction(x, y, 0, 60)))).toBeLessThan(3);
  });

  describe("with stripes one texel wide", async () => {
    const data = Uint8Array.from({ length: 2048 * 4 }, (_, i) => 255 * (i & 1));
    const stripes = await sharp(data, { raw: { width: 2048, height: 4, channels: 1 } })
      .png()
      .toBuffer();
    const row = (pixels) => Array.from({ length: SIDE }, (_, x) => pixels.at(x, 3)[0]);

    it("is as sharp as the file", async () => {
      const seen = row(await draw({ camera: standing(0, 1) }, stripes));
      expect(Math.max(...seen) - Math.min(...seen)).toBeGreaterThan(230);
    });

    it("averages what is finer than a pixel", async () => {
      for (const level of row(await draw({ camera: standing(0, 60) }, stripes)))
        expect(Math.abs(level - 127.5)).toBeLessThan(16);
    });
  });

  it("is the same from a file stored by columns", async () => {
    const rows = panorama(64, colorOf);
    const columns = hdrFile(
      grid(64, 128, (y, x) => rows[y][127 - x]),
      { size: "-X 128 -Y 64\n" },
    );
    expect((await draw({ camera: standing(70, 120) }, columns)).data).toEqual(
      (await draw({ camera: standing(70, 120) }, COMPASS)).data,
    );
  });

  it.each(ENGINES)("shows through tinted glass: %s", async (engine) => {
    const material = { type: "pbr", color: [1, 0.5, 0.25], metallic: 0, roughness: 0, transmission: 1, ior: 1 };
    const pane = { geometry: { type: "plane", size: 20 }, material, transform: { rotation: [90, 0, 0] } };
    const pixels = await draw(
      { engine, ...(engine === "pathtrace" && { samples: 256, denoise: false }), camera: standing(0), objects: [pane] },
      COMPASS,
    );
    const tinted = (x, y) => colorOf(direction(x, y, 0, 60)).map((value, c) => value * material.color[c]);
    expect(worstError(pixels, tinted)).toBeLessThan(5);
  });

  it.each(["tiled", "pathtrace"])("takes the ground shadow, and stays opaque: %s", async (engine) => {
    const scene = {
      engine,
      samples: 16,
      objects: [{ geometry: { type: "sphere" } }],
      camera: { margin: 0.2 },
      groundShadow: true,
    };
    const grey = hdrFile(grid(2, 1, () => [0.5, 0.5, 0.5]));
    const [clear, shown] = [await draw({ ...scene, background: "transparent" }, grey), await draw(scene, grey)];
    const shadow = clear.where(([red, , , alpha]) => red === 0 && alpha > 20);
    expect(shadow.length).toBeGreaterThan(10);
    for (const [x, y] of shadow) expect(Math.abs(shown.at(x, y)[0] - (255 - clear.alpha(x, y)) / 2)).toBeLessThan(1.5);
    expect(shown.count(([, , , alpha]) => alpha < 255)).toBe(0);
  });

  it("comes from OpenEXR, and is gone from the next picture", async () => {
    const exr = new Uint8Array(readFileSync(new URL("../images/exr/piz.exr", import.meta.url)));
    expect((await draw({}, exr)).alpha(0, 0)).toBe(255);
    expect((await draw({ background: "transparent" }, exr)).alpha(0, 0)).toBe(0);
  });

  it("warns, and is transparent, when there is no environment", async () => {
    const { bytes, warnings } = await request({ environment: "none" });
    expect(warnings).toEqual([expect.stringContaining('"background" does nothing when there is no environment')]);
    expect((await Pixels.decode(bytes)).alpha(0, 0)).toBe(0);
  });
});
