import { describe, expect, it } from "vitest";
import { ENGINES } from "./engines.js";
import { drawEdited, imageOf, materialWith } from "./parts.js";

const atEachCorner = (...values) => Float32Array.from([values, values, values, values].flat());
const SQUARE = {
  positions: Float32Array.of(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0),
  normals: atEachCorner(0, 0, 1),
  uvs: Float32Array.of(0, 1, 1, 1, 1, 0, 0, 0),
  indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
};

describe.each(ENGINES)("glTF's vertex attributes (%s)", (engine) => {
  /** The square fills a picture of 8 × 8 pixels. */
  const drawSquare = (attributes, material, lights = []) =>
    drawEdited(
      {
        engine,
        width: 8,
        transfer: "linear",
        lights,
        camera: { type: "orthographic", height: 2, position: [0, 0, 5] },
        objects: [{ geometry: { type: "box" } }],
      },
      ([part]) => Object.assign(part, { mesh: { ...SQUARE, ...attributes }, material }),
    );

  // The uvs alone would give the tangent (1, 0, 0, 1).
  it.each([
    [0, 1, 1],
    [0, 1, -1],
    [1, 0, -1],
    [-0.6, 0.8, 1],
  ])("orients a normal map by TANGENT (%d, %d, 0, %d)", async (tx, ty, w) => {
    const texel = [189, 204, 209];
    const [x, y, z] = texel.map((byte) => byte / 127.5 - 1);
    // The specification's bitangent is cross(normal, tangent.xyz) · tangent.w.
    const [bx, by] = [-ty * w, tx * w];
    const N = [x * tx + y * bx, x * ty + y * by, z];
    const L = [0.28, 0.46, Math.sqrt(1 - 0.28 ** 2 - 0.46 ** 2)];
    const expected = (255 * (N[0] * L[0] + N[1] * L[1] + N[2] * L[2])) / Math.hypot(...N);

    const textures = { normal: { image: await imageOf(2, () => texel) } };
    const material = materialWith({ color: [1, 1, 1, 1], textures });
    const lights = [{ type: "directional", direction: L.map((each) => -each) }];
    const picture = await drawSquare({ tangents: atEachCorner(tx, ty, 0, w) }, material, lights);
    expect(Math.abs(picture.at(4, 4)[0] - expected)).toBeLessThan(1.5);
  });

  it.each([
    ["TEXCOORD_0", false, (x, y) => [x, y]],
    ["TEXCOORD_1", true, (x, y) => [y, x]],
  ])("reads a texture at %s when the mesh has both sets", async (_, usesUvs2, texelAt) => {
    // The second set swaps u and v.
    const uvs2 = Float32Array.of(1, 0, 1, 1, 0, 1, 0, 0);
    const image = await imageOf(2, (x, y) => [255 * x, 255 * y, 0]);
    const textures = { color: { image, usesUvs2, isPixelated: true } };
    const picture = await drawSquare({ uvs2 }, materialWith({ type: "unlit", color: [1, 1, 1, 1], textures }));
    for (const x of [0, 1]) {
      for (const y of [0, 1]) {
        expect(picture.at(2 + 4 * x, 2 + 4 * y)).toEqual([...texelAt(x, y).map((each) => 255 * each), 0, 255]);
      }
    }
  });
});
