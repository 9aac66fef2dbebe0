import { describe, expect, it } from "vitest";
import { allocateSplats, SPLAT_MATERIAL } from "../../server/mesh/splats.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { IDENTITY } from "../../server/scene/matrix.js";
import { drawSplats } from "../reference/splats.js";
import { expectSamePicture } from "../support/compare.js";
import { Pixels } from "../support/pixels.js";
import { Random, seeds } from "../support/random.js";
import { ENGINES } from "./engines.js";
import { drawEdited, materialWith } from "./parts.js";

const CODEBOOK = Float32Array.from({ length: 256 }, (_, code) => (code - 128) / 256);
const BACKGROUND = [51, 102, 204, 255];
const PERSPECTIVE = { position: [1, 2, 6], target: [0, 0, 0], fov: 35 };
const ORTHOGRAPHIC = { type: "orthographic", position: [0, 0, 9], target: [0, 0, 0], height: 4 };

function randomSet(seed, { count = 61, degree = 0, sizes = [0.003, 0.5], ...keys } = {}) {
  const random = new Random(seed);
  const splats = Array.from({ length: count }, () => ({
    centre: random.triple(-1.8, 1.8),
    scale: random.triple(Math.log(sizes[0]), Math.log(sizes[1])).map(Math.exp),
    rotation: [...random.triple(-2, 2), random.between(-2, 2)],
    color: random.triple(-0.1, 1),
    opacity: random.pick([1, random.next(), random.next() ** 4]),
    sh: Array.from({ length: degree * (degree + 2) }, () => [0, 1, 2].map(() => CODEBOOK[random.integer(90, 166)])),
  }));
  return { splats, degree, matrix: IDENTITY, ...keys };
}

const ball = (keys) => ({
  ...{ centre: [0, 0, 0], scale: [50, 50, 50], rotation: [0, 0, 0, 1], color: [0.5, 0.5, 0.5], opacity: 1, sh: [] },
  ...keys,
});
const setOf = (splats, keys = {}) => ({ splats, degree: 0, matrix: IDENTITY, ...keys });

function partOf({ splats, degree, matrix, hasCodes, ...flags }) {
  const mesh = allocateSplats(splats.length, degree, DEFAULT_LIMITS, hasCodes ? CODEBOOK : undefined);
  mesh.positions.set(splats.flatMap(({ centre }) => centre));
  mesh.splats.scales.set(splats.flatMap(({ scale }) => scale));
  mesh.splats.rotations.set(splats.flatMap(({ rotation }) => rotation));
  mesh.splats.colors.set(splats.flatMap(({ color, opacity }) => [...color, opacity]));
  mesh.splats.sh?.set(splats.flatMap(({ sh }) => sh.flat()).map((value) => (hasCodes ? 256 * value + 128 : value)));
  Object.assign(mesh.splats, flags);
  return { mesh, material: SPLAT_MATERIAL, matrix };
}

const sceneWith = (keys = {}) => ({
  ...{ width: 71, height: 45, camera: PERSPECTIVE, lights: [], background: "#3366cc", groundShadow: false },
  objects: [{ geometry: { type: "box" } }],
  ...keys,
});

const draw = (sets, scene) => drawEdited(scene, (parts) => parts.splice(0, parts.length, ...sets.map(partOf)));

function filled({ width, height }, pixel) {
  const picture = new Pixels(width, height);
  for (const [x, y] of picture.where(() => true)) picture.set(x, y, pixel);
  return picture;
}

/** A splat ends abruptly at d = 3, where rounding may put a pixel on either side. */
const TOLERANCE = { levels: 1, outliers: 3 };

async function expectEquations(sets, keys = {}) {
  const scene = sceneWith(keys);
  await expectSamePicture(await draw(sets, scene), drawSplats(sets, scene, filled(scene, BACKGROUND)), TOLERANCE);
}

describe("splats follow the equations", () => {
  it.each([0, 1, 2, 3])("with harmonics of degree %i, as floats and as codes", async (degree) => {
    await expectEquations([randomSet(degree, { degree })]);
    await expectEquations([randomSet(degree, { degree, hasCodes: true })], { camera: ORTHOGRAPHIC });
  });

  it.each(seeds(4))("in several sets, under any affine matrices (seed %i)", async (seed) => {
    const random = new Random(seed);
    const matrix = () => [0, 0, 0, 1].flatMap((w) => [...random.triple(-0.8, 0.8), w]);
    await expectEquations([1, 2, 3].map((degree) => randomSet(seed + degree, { degree, count: 30, matrix: matrix() })));
  });

  it.each([
    [1, 1],
    [3, 97],
    [530, 9],
  ])("at %i × %i, large enough to close every pixel", (width, height) =>
    expectEquations([randomSet(5, { count: 150, sizes: [0.05, 30] })], { width, height }),
  );

  it("in a crowd that hides most of itself", () =>
    expectEquations([randomSet(14, { count: 4000, sizes: [0.1, 0.4] })], { width: 26, height: 37 }));

  it("round a camera that is among them", () =>
    expectEquations([randomSet(6, { count: 200, degree: 1 })], {
      camera: { ...PERSPECTIVE, position: [0.3, 0.2, 1] },
    }));

  it("as discs and as needles a million pixels long", () => {
    const { splats } = randomSet(7, { count: 12 });
    const scaleOf = (i) => (i % 2 ? [0.4, 0.3, 0] : [1e5, 0, 0]);
    return expectEquations([setOf(splats.map((splat, i) => ({ ...splat, scale: scaleOf(i) })))]);
  });

  it("sorted by distance", () => expectEquations([randomSet(8, { sizes: [0.2, 0.8], sortsByDistance: true })]));

  it("trained with antialiasing", () => expectEquations([randomSet(9, { isAntialiased: true })]));

  it("on a transparent background", async () => {
    const sets = [randomSet(10)];
    const scene = sceneWith({ background: "transparent" });
    const picture = await draw(sets, scene);
    expect(picture.count()).toBeLessThan(scene.width * scene.height);
    for (const [x, y] of picture.where(() => true)) {
      const pixel = picture.at(x, y);
      picture.set(x, y, [...pixel.slice(0, 3).map((value) => Math.round(255 - ((255 - value) * pixel[3]) / 255)), 255]);
    }
    await expectSamePicture(picture, drawSplats(sets, scene, filled(scene, [255, 255, 255, 255])), { levels: 2 });
  });
});

describe.each([...ENGINES, "pathtrace"])("splats beside a mesh (%s)", (engine) => {
  // The wall covers the left half of the picture, at a depth of 9.
  const wall = { geometry: { type: "box", size: [20, 20, 1e-4] }, transform: { position: [-10, 0, 0] } };
  const unlit = { type: "unlit", color: [1, 0, 0, 1] };
  const glass = materialWith({ type: "pbr" }, { transmission: 1, metallic: 0, roughness: 0.3 });
  const sets = [randomSet(11)];

  it.each([
    ["an opaque wall", 1, unlit],
    ["an opaque wall", 16, unlit],
    ["the solid part of a mask", 4, { ...unlit, alphaMode: "mask" }],
    ["a wall behind glass", 4, unlit, glass],
  ])("are hidden by %s, at %i samples", async (_, samples, material, pane = undefined) => {
    const objects = pane
      ? [wall, { geometry: { type: "box", size: [1, 1, 0.1] }, transform: { position: [-2, 1, 3] } }]
      : [wall];
    const scene = sceneWith({ engine, samples, width: 70, camera: ORTHOGRAPHIC, objects });
    const drawWith = (added) =>
      drawEdited(scene, (parts) => {
        parts[0].material = materialWith(material);
        if (pane) parts[1].material = pane;
        parts.push(...added.map(partOf));
      });
    const under = await drawWith([
      setOf(
        sets[0].splats.map((splat) => ({ ...splat, scale: [0, 0, 0] })),
        { isAntialiased: true },
      ),
    ]);
    const expected = drawSplats(sets, scene, under, (x) => (x < 35 ? 9 : Infinity));
    await expectSamePicture(await drawWith(sets), expected, TOLERANCE);
  });
});

describe("splats' colours", () => {
  const centreOf = async (sets, keys) =>
    (await draw(sets, sceneWith({ background: "transparent", ...keys }))).at(35, 22);
  const grey = (level) => [level, level, level, 252];

  it("are left alone by the studio's tone curve and by the shading", async () => {
    const sets = [setOf([ball({ color: [0.8, 0.8, 0.8] })])];
    for (const shading of ["phong", "wireframe", "normals"])
      expect(await centreOf(sets, { lights: undefined, shading })).toEqual(grey(204));
  });

  it("take an exposure that is asked for, in linear light", async () => {
    // sRGB 0.5 is 0.214, and twice that is sRGB 0.686.
    expect(await centreOf([setOf([ball()])], { exposure: 2, toneMapping: "none" })).toEqual(grey(175));
  });

  it("are decoded for a linear picture", async () => {
    expect(await centreOf([setOf([ball()])], { transfer: "linear" })).toEqual(grey(55));
  });

  it("blend as linear light if they are linear, unless they are among others", async () => {
    const pair = [ball({ centre: [0, 0, 1], color: [0.2, 0.2, 0.2], opacity: 0.5 }), ball({ color: [0, 0, 0] })];
    // Half of 0.2 is sRGB 0.349, and half of 0.2's own sRGB number is 0.242.
    expect((await centreOf([setOf(pair, { isLinear: true })]))[0]).toBe(89);
    expect((await centreOf([setOf([pair[0]], { isLinear: true }), setOf([pair[1]])]))[0]).toBe(62);
  });
});

it.each([NaN, Infinity, -Infinity])("a splat with %f in its shape is left out", async (bad) => {
  const set = randomSet(12);
  const damaged = ["centre", "scale", "rotation"].flatMap((key) =>
    ball()[key].map((_, at) => ball({ [key]: ball()[key].with(at, bad) })),
  );
  const scene = sceneWith();
  const expected = drawSplats([set], scene, filled(scene, BACKGROUND));
  await expectSamePicture(await draw([setOf([...damaged, ...set.splats])], scene), expected, TOLERANCE);
});

it.each([NaN, Infinity, -Infinity])("a colour of %f stays within its splat", async (bad) => {
  const set = randomSet(13);
  const small = ball({ centre: [0, 0, 2], scale: [0.01, 0.01, 0.01], color: [bad, bad, bad] });
  const scene = sceneWith();
  const expected = drawSplats([set], scene, filled(scene, BACKGROUND));
  await expectSamePicture(await draw([setOf([small, ...set.splats])], scene), expected, { levels: 1, outliers: 16 });
});
