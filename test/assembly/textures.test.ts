import sharp from "sharp";
import { expect, it } from "vitest";
import type { Rgba } from "../support/pixels.js";
import { type Draw, describeEngines } from "./engines.js";

const SIZE = 32;
/** The picture spans −1 to 1 both ways. */
const STAGE = {
  width: SIZE,
  samples: 1,
  transfer: "linear",
  background: "black",
  lights: [],
  camera: { type: "orthographic", height: 2, position: [0, 0, 5] },
};
const SAMPLER = { nearest: 9728, linear: 9729, trilinear: 9987, repeat: 10497, clamp: 33071, mirror: 33648 };
const COLUMNS = Array.from({ length: SIZE }, (_, x) => x);

const base64 = (data) => Buffer.from(data).toString("base64");
const model = (data) => ({ geometry: { type: "model", data: base64(data) } });
const centre = (column: number) => ((column + 0.5) / SIZE) * 2 - 1;
const grey = (level: number): Rgba => [level, level, level, 255];

/** An upright rectangle from its left edge to its right, each given as [x, z]. */
function wall([x0, z0] = [-1, 0], [x1, z1] = [1, 0]) {
  return { positions: [x0, -1, z0, x1, -1, z1, x1, 1, z1, x0, 1, z0], indices: [0, 1, 2, 0, 2, 3] };
}

const sheet = (shape, material) => ({ geometry: { type: "mesh", ...shape }, material: { type: "unlit", ...material } });

function png(width: number, height: number, texel: (x: number, y: number) => Rgba) {
  const texels = Array.from({ length: width * height }, (_, i) => texel(i % width, Math.floor(i / width)));
  return sharp(Uint8Array.from(texels.flat()), { raw: { width, height, channels: 4 } })
    .png()
    .toBuffer();
}

/** A white, unlit glTF wall with an image on it. */
function textured(
  image: Uint8Array,
  { shape = wall(), u: [u0, u1] = [0, 1], uvs = [u0, 1, u1, 1, u1, 0, u0, 0], sampler = {}, material = {} } = {},
) {
  const buffer = new Uint8Array(
    Float32Array.from([
      ...shape.indices.flatMap((i) => shape.positions.slice(i * 3, i * 3 + 3)),
      ...shape.indices.flatMap((i) => uvs.slice(i * 2, i * 2 + 2)),
    ]).buffer,
  );
  const unlit = { pbrMetallicRoughness: { baseColorTexture: { index: 0 } }, extensions: { KHR_materials_unlit: {} } };
  const gltf = {
    asset: { version: "2.0" },
    extensionsUsed: ["KHR_materials_unlit"],
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, material: 0 }] }],
    materials: [{ ...unlit, ...material }],
    textures: [{ source: 0, sampler: 0 }],
    samplers: [sampler],
    images: [{ name: "wallpaper", uri: `data:image/png;base64,${base64(image)}` }],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 6, type: "VEC3" },
      { bufferView: 0, byteOffset: 6 * 12, componentType: 5126, count: 6, type: "VEC2" },
    ],
    bufferViews: [{ buffer: 0, byteLength: buffer.length }],
    buffers: [{ byteLength: buffer.length, uri: `data:application/octet-stream;base64,${base64(buffer)}` }],
  };
  return model(JSON.stringify(gltf));
}

/** Checks the middle row against red, green and blue for each column. */
function expectRow(picture, expected: (column: number) => number[], levels = 1) {
  for (const x of COLUMNS) {
    const [actual, wanted] = [picture.at(x, SIZE / 2), expected(x)];
    const error = Math.max(...[0, 1, 2].map((k) => Math.abs(actual[k] - wanted[k])));
    expect(error, `column ${x} is ${actual}, not ${wanted}`).toBeLessThanOrEqual(levels);
  }
}

const inSrgb = (draw: Draw, object, options = {}) =>
  draw({ ...STAGE, transfer: "srgb", objects: [object], ...options });

describeEngines("textures", (draw) => {
  it("minifies a checkerboard to half the light", async () => {
    const checkerboard = await png(256, 256, (x, y) => grey(255 * ((x + y) % 2)));
    // Pixel centres fall all over the texels, so that bilinear filtering alone would not average them.
    expectRow(await inSrgb(draw, textured(checkerboard, { u: [0, 0.93] })), () => grey(188));
  });

  it.each([
    ["nearest", "linear", 1],
    ["linear", "linear", 3 / 4],
    ["linear", "nearest", 3 / 4],
    ["trilinear", "nearest", 1 / 8],
  ])("minifies by a %s minFilter, with a %s magFilter", async (min, mag, light) => {
    // A pixel spans eight texels, and its centre is a quarter of a texel from that of the only white one.
    const stripes = await png(8 * SIZE, 1, (x) => grey(x % 8 === 4 ? 255 : 0));
    const shift = 1 / 4 / (8 * SIZE);
    const sampler = { minFilter: SAMPLER[min], magFilter: SAMPLER[mag] };
    const picture = await inSrgb(draw, textured(stripes, { u: [shift, 1 + shift], sampler }));
    expectRow(picture, () => grey(255 * (1.055 * light ** (1 / 2.4) - 0.055)));
  });

  it("interpolates uvs with perspective correction", async () => {
    const ramp = textured(await png(256, 1, grey), {
      shape: wall([-1, -1], [3, -3]),
      sampler: { wrapS: SAMPLER.clamp },
    });
    const picture = await inSrgb(draw, ramp, { camera: { position: [0, 0, 0], target: [0, 0, -1], fov: 90 } });
    // The ray of slope s meets the wall where (4u − 1) / (2u + 1) = s.
    const u = (s: number) => (1 + s) / (4 - 2 * s);
    expectRow(picture, (x) => grey(256 * u(centre(x)) - 0.5), 2);
  });

  it.each([
    ["repeat", (u) => u - Math.floor(u)],
    ["clamp", (u) => Math.min(Math.max(u, 0), 0.999)],
    ["mirror", (u) => Math.abs(u - 2 * Math.round(u / 2))],
  ])("wraps by %s", async (wrap, fold) => {
    const steps = await png(4, 1, (x) => grey(80 * x));
    const sampler = { wrapS: SAMPLER[wrap], magFilter: SAMPLER.nearest };
    const picture = await inSrgb(draw, textured(steps, { u: [-2, 2], sampler }));
    expectRow(picture, (x) => grey(80 * Math.floor(4 * fold(2 * centre(x)))));
  });

  it("warns of an image that cannot be decoded, and draws the surface without it", async () => {
    const picture = await inSrgb(draw, textured(Buffer.from("not a picture")));
    expect(picture.warnings).toEqual([expect.stringContaining("wallpaper")]);
    expectRow(picture, () => grey(255));
  });
});

describeEngines("a texture at a grazing angle", (draw) => {
  const SIDE = 512;
  /** A pixel covers 2 texels up the wall, and 12 along it. */
  const [MINOR, MAJOR] = [2, 12];
  const DEPTH = Math.sqrt((MAJOR / MINOR) ** 2 - 1);
  const STUDIO = { ...STAGE, lights: undefined, groundShadow: false };
  const camera = { ...STAGE.camera, position: [0, 0, 20] };

  /** Two waves, in pixels from the centre. That along the wall has a period of one pixel, so it must average out. */
  const upward = (y: number) => 0.25 * Math.cos((2 * Math.PI * y) / 12 + 1);
  const along = (x: number) => 0.2 * Math.cos(2 * Math.PI * (x + 0.5));
  /** The mean of the first over a pixel, as a share of its value at the centre. */
  const SINC = Math.sin(Math.PI / 12) / (Math.PI / 12);

  /** The largest error, in levels, with the wall's axes turned by an angle in the image. */
  async function errorAt(degrees: number, stage: object) {
    const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
    const image = await png(SIDE, SIDE, (column, row) => {
      const [s, t] = [column + 0.5 - SIDE / 2, row + 0.5 - SIDE / 2];
      const light = 0.5 + along((s * cos + t * sin) / MAJOR) + upward((t * cos - s * sin) / MINOR);
      return grey(Math.round(255 * (1.055 * light ** (1 / 2.4) - 0.055)));
    });
    const uvAt = (x: number, y: number) =>
      [x * MAJOR * cos - y * MINOR * sin, x * MAJOR * sin + y * MINOR * cos].map((at) => 0.5 + (at * SIZE) / 2 / SIDE);
    const uvs = [uvAt(-1, -1), uvAt(1, -1), uvAt(1, 1), uvAt(-1, 1)].flat();
    const objects = [textured(image, { shape: wall([-1, DEPTH], [1, -DEPTH]), uvs })];
    const picture = await draw({ ...stage, camera, objects });
    const errors = COLUMNS.map((y) => picture.at(y, y)[0] - 255 * (0.5 + SINC * upward(SIZE / 2 - y - 0.5)));
    return Math.max(...errors.map(Math.abs));
  }

  it.each([0, 30, 90, 125])("is the mean over each pixel in the studio look, turned by %d°", async (degrees) => {
    expect(await errorAt(degrees, STUDIO)).toBeLessThan(4);
  });

  it("stays trilinear, and so blurred, in the plain equation", async () => {
    expect(await errorAt(30, STAGE)).toBeGreaterThan(30);
  });
});

describeEngines("alpha", (draw) => {
  it("blends two sheets that cut through each other by depth, in either order", async () => {
    const red = sheet(wall([-1, 1], [1, -1]), { color: [1, 0, 0], opacity: 0.6 });
    const blue = sheet(wall([-1, -1], [1, 1]), { color: [0, 0, 1], opacity: 0.6 });
    const [near, far] = [255 * 0.6, 255 * 0.4 * 0.6];
    for (const objects of [
      [red, blue],
      [blue, red],
    ]) {
      expectRow(await draw({ ...STAGE, objects }), (x) => (centre(x) < 0 ? [near, 0, far] : [far, 0, near]));
    }
  });

  it("cuts a mask away below its cutoff, and leaves the rest opaque", async () => {
    const fading = await png(4, 1, (x) => [255, 0, 0, [0, 150, 200, 255][x]]);
    const material = { alphaMode: "MASK", alphaCutoff: 0.7 };
    const mask = textured(fading, { material, sampler: { magFilter: SAMPLER.nearest } });
    const behind = sheet(wall([-1, -1], [1, -1]), { color: [0, 1, 0] });
    expectRow(await draw({ ...STAGE, objects: [mask, behind] }), (x) => (centre(x) < 0 ? [0, 255, 0] : [255, 0, 0]));
  });

  it("lets half the light through a half-opaque sheet", async () => {
    const lit = sheet(wall(), { type: "phong", color: [1, 1, 1] });
    // Out of view, with its shadow on the right half.
    const shade = sheet(wall([2, 2], [4, 2]), { opacity: 0.5 });
    const lights = [{ type: "directional", direction: [-1, 0, -1] }];
    const picture = await draw({ ...STAGE, shadows: true, lights, objects: [lit, shade] });
    expectRow(picture, (x) => grey(255 * Math.SQRT1_2 * (centre(x) < 0 ? 1 : 0.5)));
  });
});

describeEngines("lines and points", (draw) => {
  const ROW = 8;
  const ends = `v ${centre(4)} ${-centre(ROW)} 0\nv ${centre(27)} ${-centre(ROW)} 0\n`;
  const redColumns = async (element: string, ...others) => {
    const marks = { ...model(`${ends}${element} 1 2\n`), material: { type: "unlit", color: [1, 0, 0] } };
    const picture = await draw({ ...STAGE, samples: 4, objects: [marks, ...others] });
    expect(picture.where(([red]) => red > 0).filter(([, y]) => Math.abs(y - ROW) > 4)).toEqual([]);
    return COLUMNS.filter((x) => picture.at(x, ROW)[0] > 127);
  };
  const rightHalfAt = (z: number) => sheet(wall([0, z], [1, z]), { color: [0, 0, 1] });

  it.each([
    ["a line", "l", COLUMNS.slice(5, 27), [0, 31]],
    ["points", "p", [4, 27], [15, 16]],
  ])("draws %s, hidden by a nearer surface only", async (_, element, covered, clear) => {
    const alone = await redColumns(element);
    expect(alone).toEqual(expect.arrayContaining(covered));
    expect(alone.filter((x) => clear.includes(x))).toEqual([]);
    expect(await redColumns(element, rightHalfAt(-1))).toEqual(alone);
    expect(await redColumns(element, rightHalfAt(1))).toEqual(alone.filter((x) => centre(x) < 0));
  });
});
