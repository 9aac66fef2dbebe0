import { describe, expect, it } from "vitest";
import { render } from "../../server/render/index.js";
import { toNormalMap } from "../../server/render/stage/bump.js";
import { failsStrict } from "../../server/scene/warnings.js";
import { expectSamePicture } from "../support/compare.js";
import { Pixels } from "../support/pixels.js";
import { Random } from "../support/random.js";
import { ENGINES } from "./engines.js";
import { drawEdited, imageOf, materialWith } from "./parts.js";

const SIZE = 32;
const SQUARE = {
  positions: Float32Array.of(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0),
  uvs: Float32Array.of(0, 1, 1, 1, 1, 0, 0, 0),
  indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
};
const BROKEN = { name: "broken.png", bytes: Uint8Array.of(1, 2, 3) };
const grey = (level) => [level, level, level];
/** Four waves, from black to white. */
const wave = (at) => Math.round(127.5 + 127.5 * Math.sin((8 * Math.PI * (at + 0.5)) / 256));

describe.each(ENGINES)("maps (%s)", (engine) => {
  /** A white square that fills the picture, lit from the direction L. */
  const drawSquare = (keys, pbr = {}, L = [0.6, 0, 0.8], mesh = SQUARE) =>
    drawEdited(
      {
        engine,
        width: SIZE,
        transfer: "linear",
        lights: [{ type: "directional", direction: L.map((x) => -x) }],
        camera: { type: "orthographic", height: 2, position: [0, 0, 5] },
        objects: [{ geometry: { type: "box" } }],
      },
      ([part]) => Object.assign(part, { mesh, material: materialWith({ color: [1, 1, 1, 1], ...keys }, pbr) }),
    );

  it.each(["normal", "bump"])("lights Phong by a normal map in the slot %s", async (slot) => {
    const image = await imageOf(4, () => [51, 128, 230]);
    const picture = await drawSquare({ textures: { [slot]: { image } } });
    // (−0.6, 0, 0.8) · (0.6, 0, 0.8)
    expect(Math.abs(picture.at(16, 16)[0] - 255 * 0.28)).toBeLessThan(2);
  });

  it.each([
    ["across", 1, [0.6, 0, 0.8]],
    ["across", 2, [0.6, 0, 0.8]],
    ["across", -1, [0.6, 0, 0.8]],
    ["down", 1, [0, -0.6, 0.8]],
  ])("lights waves of height that run %s by their slope, at strength %d", async (way, normalScale, L) => {
    const image = await imageOf(256, (x, y) => grey(wave(way === "across" ? x : y)));
    const picture = await drawSquare({ textures: { bump: { image } } }, { normalScale }, L);
    for (let at = 0; at < SIZE; at++) {
      const slope = normalScale * (1 / 40) * 4 * Math.PI * Math.cos((8 * Math.PI * (at + 0.5)) / SIZE);
      const [level] = way === "across" ? picture.at(at, 16) : picture.at(16, at);
      expect(Math.abs(level - (255 * (0.8 - 0.6 * slope)) / Math.hypot(1, slope))).toBeLessThan(
        7 * Math.abs(normalScale),
      );
    }
  });

  it("prefers a normal map to a bump map, unless it cannot be read", async () => {
    const bump = { image: await imageOf(256, (x) => grey(wave(x))) };
    const normal = { image: await imageOf(4, () => [51, 128, 230]) };
    await expectSamePicture(
      await drawSquare({ textures: { bump, normal } }),
      await drawSquare({ textures: { normal } }),
    );
    const fallback = await drawSquare({ textures: { bump, normal: { image: BROKEN } } });
    await expectSamePicture(fallback, await drawSquare({ textures: { bump } }));
    expect(fallback.warnings).toEqual([expect.stringContaining("broken.png")]);
    expect(fallback.warnings.filter(failsStrict)).toEqual([]);
  });

  it("stays smooth under an even height, even where the uvs have no area", async () => {
    const textures = { bump: { image: await imageOf(1, () => grey(200)) } };
    for (const uvs of [SQUARE.uvs, new Float32Array(8)]) {
      const picture = await drawSquare({ textures }, {}, undefined, { ...SQUARE, uvs });
      await expectSamePicture(picture, await drawSquare({}), { levels: 1 });
    }
  });

  it("multiplies by metallic and roughness maps of different sizes, each in its channel", async () => {
    const metallic = { image: await imageOf(16, (x) => [x < 8 ? 255 : 51, 0, 0]) };
    const roughness = { image: await imageOf(64, (_, y) => [0, 0, 0, y < 32 ? 102 : 204]), channel: "a" };
    const picture = await drawSquare({ type: "pbr", textures: { metallic, roughness } }, { metallic: 1, roughness: 1 });
    for (const [x, y, metallic, roughness] of [
      [8, 8, 1, 0.4],
      [24, 8, 0.2, 0.4],
      [8, 24, 1, 0.8],
      [24, 24, 0.2, 0.8],
    ]) {
      expect(picture.at(x, y)).toEqual((await drawSquare({ type: "pbr" }, { metallic, roughness })).at(x, y));
    }
  });

  it("is no metal when the metallic map cannot be read", async () => {
    const picture = await drawSquare({ type: "pbr", textures: { metallic: { image: BROKEN } } }, { metallic: 1 });
    await expectSamePicture(picture, await drawSquare({ type: "pbr" }));
  });

  it.each([
    ["r", 51],
    ["b", 153],
    ["a", 204],
  ])("reads opacity from channel %s", async (channel, alpha) => {
    const opacity = { image: await imageOf(2, () => [51, 102, 153, 204]), channel };
    expect((await drawSquare({ textures: { opacity } })).alpha(16, 16)).toBe(alpha);
  });
});

it("draws an MTL's bump map on its Phong material", async () => {
  const obj =
    "mtllib m.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4";
  const files = [
    { name: "m.obj", bytes: Buffer.from(obj) },
    { name: "m.mtl", bytes: Buffer.from("newmtl m\nKd 1 1 1\nmap_Bump map.png") },
    await imageOf(4, () => [51, 128, 230]),
  ];
  const lights = JSON.stringify([{ type: "directional", direction: [-0.6, 0, -0.8] }]);
  const { bytes } = await render({ files, query: { width: "32", transfer: "linear", lights } });
  expect(Math.abs((await Pixels.decode(bytes)).at(16, 16)[0] - 255 * 0.28)).toBeLessThan(2);
});

describe("a bump map's pixels", () => {
  const random = new Random(1);
  const noisy = (color, by) => color.map((byte) => Math.min(255, Math.max(0, byte + random.integer(-by, by))));
  const rasterOf = (texel) => {
    const pixels = Uint8Array.from(Array.from({ length: 256 * 256 }, (_, i) => texel(i % 256)).flat());
    return { width: 256, height: 256, channels: 3 as const, hasAlphaChannel: false, pixels };
  };

  it.each([
    ["flat", () => [128, 128, 255]],
    ["rough and not normalised", () => [...noisy([128, 128], 90), 255]],
    ["an atlas that is mostly black", (x) => (x < 200 ? grey(0) : noisy([128, 128, 250], 20))],
  ])("are normals when %s", (_, texel) => {
    const raster = rasterOf(texel);
    expect(toNormalMap(raster)).toBe(raster);
  });

  it.each([
    ["a grey that is of unit length as a vector", () => noisy(grey(201), 4)],
    ["beige", () => noisy([215, 200, 175], 8)],
    ["pale blue", () => noisy([180, 200, 215], 4)],
    ["brick red", () => noisy([150, 70, 50], 30)],
    ["navy", () => noisy([20, 30, 140], 10)],
  ])("are heights when %s", (_, texel) => {
    const raster = rasterOf(texel);
    expect(toNormalMap(raster)).not.toBe(raster);
  });

  it("give moderate slopes when they are noise", () => {
    const { pixels } = toNormalMap(rasterOf(() => grey(random.integer(0, 255))));
    let sum = 0;
    for (let at = 2; at < pixels.length; at += 3) sum += (127.5 / (pixels[at] - 127.5)) ** 2 - 1;
    expect(Math.sqrt(sum / 256 ** 2)).toBeCloseTo(0.4, 1);
  });
});
