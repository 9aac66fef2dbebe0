import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { withCore } from "../../server/render/core.js";
import { ditherAlpha } from "../../server/render/dither.js";
import { render } from "../../server/render/index.js";
import { picture } from "../support/picture.js";
import { Pixels } from "../support/pixels.js";

const box = (size, position = [0, 0, 0], color = "white") => ({
  geometry: { type: "box", size },
  material: { type: "unlit", color },
  transform: { position },
});
const LOPSIDED = [box([4, 0.5, 1], [100, 7, -30]), box([0.5, 2, 0.5], [101.5, 8, -30], "red")];

async function animate(scene) {
  const { bytes, contentType } = await render({ body: Buffer.from(JSON.stringify(scene)) });
  const { pages, delay, loop } = await sharp(bytes, { animated: true }).metadata();
  const frames = [];
  for (let page = 0; page < pages; page++) {
    frames.push(await Pixels.decode(await sharp(bytes, { page }).png().toBuffer()));
  }
  return { contentType, frames, delay, loop };
}

function cell(sheet, left, top, side) {
  const part = new Pixels(side, side);
  for (const [x, y] of part.where(() => true)) part.set(x, y, sheet.at(left + x, top + y));
  return part;
}

const alphas = (image) => [...image.data.filter((_, i) => i % 4 === 3)];

describe("turntable", () => {
  it.each(["webp", "gif"])("loops as %s, with delays that add up", async (format) => {
    const turn = await animate({ objects: LOPSIDED, width: 40, format, turntable: { frames: 7, seconds: 1 } });
    expect([turn.contentType, turn.frames.length, turn.loop]).toEqual([`image/${format}`, 7, 0]);
    expect(turn.delay.reduce((a, b) => a + b)).toBe(1000);
    expect(Math.max(...turn.delay) - Math.min(...turn.delay)).toBeLessThanOrEqual(10);
  });

  it.each([
    ["perspective", 20, 120, 90],
    ["perspective", -60, 120, 60],
    ["orthographic", 35, 80, 120],
  ])("just fits the whole turn, in %s from %d°", async (type, elevation, width, height) => {
    const camera = { type, elevation, margin: 0.1 };
    const { frames } = await animate({ objects: LOPSIDED, lights: [], width, height, camera, turntable: true });
    const bounds = frames.map((frame) => frame.bounds());
    const gaps = [
      Math.min(...bounds.map(({ left, right }) => Math.min(left, width - right))) - 0.1 * width,
      Math.min(...bounds.map(({ top, bottom }) => Math.min(top, height - bottom))) - 0.1 * height,
    ];
    expect(Math.abs(Math.min(...gaps))).toBeLessThanOrEqual(1);
  });

  it("keeps a mast on the axis still", async () => {
    const objects = [box([4, 0.2, 1], [9, 0, 5]), box([0.2, 5, 0.2], [9, 2.5, 5])];
    const { frames } = await animate({ objects, lights: [], width: 100, turntable: { frames: 5 } });
    for (const frame of frames) {
      const { top } = frame.bounds();
      expect(Math.abs(top - frames[0].bounds().top)).toBeLessThanOrEqual(1);
      expect([44, 49, 50, 55].map((x) => frame.alpha(x, top + 5))).toEqual([0, 255, 255, 0]);
    }
  });

  it.each(["webp", "gif"])(
    "circles a placed camera's target, and no %s frame shows through the next",
    async (format) => {
      const scene = { objects: LOPSIDED, lights: [], width: 48, samples: 1 };
      const from = ([x, z]) => ({ position: [100 + x, 10, z - 30], target: [100, 7, -30] });
      const places = [
        [3, 9],
        [-9, 3],
        [-3, -9],
        [9, -3],
      ];
      const { frames } = await animate({ ...scene, format, camera: from(places[0]), turntable: { frames: 4 } });
      for (const [i, place] of places.entries()) {
        expect(alphas(frames[i])).toEqual(alphas(await picture({ ...scene, camera: from(place) })));
      }
    },
  );

  it("needs no more of the core's memory for more frames", async () => {
    const used = async (frames) => {
      await render({ body: Buffer.from(JSON.stringify({ objects: LOPSIDED, width: 200, turntable: { frames } })) });
      return withCore((core) => core.memory.buffer.byteLength);
    };
    const few = await used(2);
    expect(await used(60)).toBe(few);
  });
});

describe("views", () => {
  it("draws each side at one scale, centred in its cell", async () => {
    const camera = { type: "orthographic", margin: 0.1 };
    const scene = { objects: [box([4, 2, 1], [5, 6, 7])], lights: [], width: 150, height: 100, camera };
    const sheet = await picture(scene, { views: "front,right,top,back,left,bottom" });
    const sides = [
      [40, 20],
      [10, 20],
      [40, 10],
    ];
    for (let i = 0; i < 6; i++) {
      const [w, h] = sides[i % 3];
      const expected = { left: 25 - w / 2, right: 25 + w / 2, top: 25 - h / 2, bottom: 25 + h / 2 };
      expect(cell(sheet, 50 * (i % 3), 50 * Math.floor(i / 3), 50).bounds()).toEqual(expected);
    }
  });

  it.each([
    ["front", [0, 0, 1]],
    ["back", [0, 0, -1]],
    ["left", [-1, 0, 0]],
    ["right", [1, 0, 0]],
    ["top", [0, 1, 0]],
    ["bottom", [0, -1, 0]],
    ["iso", [1, 1, 1]],
  ])("looks from the %s", async (view, place) => {
    const objects = [box(1), box(0.3, place, "red")];
    expect((await picture({ objects, lights: [], width: 32, views: [view] })).at(16, 16)).toEqual([255, 0, 0, 255]);
  });

  it("fills spare cells and odd pixels with the background", async () => {
    const sheet = await picture({ objects: LOPSIDED, width: 41, background: "#336699" }, { views: "front,top,iso" });
    expect([sheet.width, sheet.height]).toEqual([41, 41]);
    for (const [x, y] of [
      [0, 0],
      [30, 30],
      [40, 3],
    ])
      expect(sheet.at(x, y)).toEqual([0x33, 0x66, 0x99, 255]);
  });

  it.each(["tiled", "scanline", "raytrace"])(
    "gives a view the same picture wherever it stands, in %s",
    async (engine) => {
      const objects = [{ geometry: { type: "torus" }, material: { metallic: 0.5 } }];
      const sheet = (views) => picture({ objects, engine, width: 96, height: 48, views });
      expect(cell(await sheet(["iso", "front"]), 0, 0, 48)).toEqual(cell(await sheet(["front", "iso"]), 48, 0, 48));
    },
  );
});

describe("a GIF's alpha", () => {
  it.each([32, 128, 192])("covers the share of an area that an alpha of %d does", (alpha) => {
    const pixels = new Uint8Array(4 * 64).fill(alpha);
    ditherAlpha(pixels, 8, 8);
    expect(new Pixels(8, 8, pixels).count((pixel) => pixel[3] === 255)).toBe(alpha / 4);
  });

  it("has a clean outline and no shadow by default", async () => {
    const scene = { objects: [{ geometry: { type: "sphere" } }], width: 48 };
    const cut = alphas(await picture({ ...scene, groundShadow: false })).map((alpha) => (alpha >= 128 ? 255 : 0));
    expect(alphas(await picture({ ...scene, format: "gif" }))).toEqual(cut);
  });
});
