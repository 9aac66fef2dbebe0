import { describe, expect, it } from "vitest";
import { multiply, rotation, scaling } from "../../server/scene/matrix.js";
import { ENGINES } from "../assembly/engines.js";
import { drawEdited, imageOf, materialWith } from "../assembly/parts.js";
import { expectSamePicture } from "../support/compare.js";
import { picture } from "../support/picture.js";

const BOX = { geometry: { type: "box" } };
const FAR_BOX = { ...BOX, transform: { position: [3, -20, 0] } };
const TRIANGLE = { positions: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0) };
const clearImage = await imageOf(2, () => [255, 255, 255, 0]);
const blackImage = await imageOf(2, () => [0, 0, 0]);

const wearing = (keys) => (part) => Object.assign(part, { material: materialWith(keys) });
const scaled = (scale, mesh?) => (part) => {
  part.matrix = multiply(part.matrix, multiply(rotation([10, 20, 30]), scaling(scale)));
  if (mesh) part.mesh = mesh;
};
const withVertexAlphas = (a, b) => (part) => {
  part.mesh = { ...TRIANGLE, colors: Float32Array.of(1, 1, 1, a, 1, 1, 1, a, 1, 1, 1, b) };
};

const HIDDEN = Object.entries({
  "a scale of zero": scaled([0, 0, 0]),
  "a scale of zero on two axes": scaled([0, 9, 0]),
  "a flat mesh flattened edge-on": scaled([0, 1, 1], TRIANGLE),
  "points with a scale of zero": scaled([0, 0, 0], { ...TRIANGLE, kind: "points" }),
  "a blended alpha of 0": wearing({ color: [1, 1, 1, 0], alphaMode: "blend" }),
  "an alpha below the cutoff": wearing({ color: [1, 1, 1, 0.4], alphaMode: "mask" }),
  "vertex alphas of 0": withVertexAlphas(0, 0),
  "a transparent texture": wearing({ textures: { color: { image: clearImage } } }),
  "a black opacity map": wearing({ textures: { opacity: { image: blackImage } } }),
});

const SHOWN = Object.entries({
  "a flattened box": scaled([1, 1, 0]),
  "a line on one axis": scaled([1, 0, 0], { ...TRIANGLE, kind: "lines" }),
  "an alpha of 0 that is ignored": wearing({ color: [1, 1, 1, 0], alphaMode: "opaque" }),
  "an alpha of 0 with a cutoff of 0": wearing({ color: [1, 1, 1, 0], alphaMode: "mask", alphaCutoff: 0 }),
  "one vertex that is not transparent": withVertexAlphas(0, 1),
  "clear glass": wearing({ type: "pbr", transmission: 1 }),
});

describe.each(ENGINES)("invisible parts (%s)", (engine) => {
  const options = { engine, width: 32, shadows: true, groundShadow: true, ambientOcclusion: true };

  it.each(HIDDEN)("with %s, a part changes nothing", async (_, hide) => {
    const drawn = await drawEdited({ ...options, objects: [BOX, FAR_BOX] }, (parts) => hide(parts[1]));
    await expectSamePicture(drawn, await drawEdited({ ...options, objects: [BOX] }));
    expect(drawn.warnings).toEqual([]);
  });

  it.each([
    ["transparent", { material: { opacity: 0 } }],
    ["scaled to a line", { transform: { scale: [0, 1, 0] } }],
  ])("a model that is wholly %s is blank, and says why", async (_, keys) => {
    const drawn = await picture({ ...options, objects: [{ ...BOX, ...keys }] });
    expect(drawn.count()).toBe(0);
    expect(drawn.warnings).toEqual([expect.stringContaining("Nothing in the model can be seen")]);
  });
});

it.each(SHOWN)("frames %s", async (_, edit) => {
  const scene = { width: 64, groundShadow: false, objects: [BOX, FAR_BOX] };
  expect((await drawEdited(scene, (parts) => edit(parts[1]))).count()).toBeLessThan(100);
});

it.each([{ shading: "wireframe" }, { overlay: ["edges"] }])(
  "keeps the lines of a transparent part with %j",
  async (options) => {
    const drawn = await picture({ width: 64, ...options, objects: [BOX, { ...FAR_BOX, material: { opacity: 0 } }] });
    expect(drawn.bounds().bottom).toBeGreaterThan(56);
    expect(drawn.count(([, , , alpha]) => alpha > 200)).toBeLessThan(100);
  },
);

it("keeps the texture detail of what is left to frame", async () => {
  const color = { image: await imageOf(256, (x, y) => [255 * ((x >> 3) & 1), 255 * ((y >> 3) & 1), 0]) };
  const draw = (objects, hide?) =>
    drawEdited({ width: 96, objects }, (parts) => {
      wearing({ textures: { color } })(parts[0]);
      hide?.(parts[1]);
    });
  for (const [, hide] of HIDDEN)
    await expectSamePicture(await draw([BOX, FAR_BOX], hide), await draw([BOX]), { levels: 1 });
});
