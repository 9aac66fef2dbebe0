import { describe, expect, it } from "vitest";
import { ENGINES } from "./engines.js";
import { drawEdited, imageOf, materialWith } from "./parts.js";

const TINT = [1, 0.5, 0.25];
const box = (transform = {}, size = 1) => ({ geometry: { type: "box", size }, transform });
const wall = (color) => ({ ...box({ position: [0, 0, -20], scale: [10, 10, 1] }), material: { type: "unlit", color } });

/** Looks down −z at glass objects before a wall. The picture is 8 pixels and `height` units across. */
function throughGlass(engine, objects, keys = {}, pbr = {}, { color = [1, 1, 1], height = 0.1, ...options } = {}) {
  const camera = { type: "orthographic", height, position: [0, 0, 20] };
  const material = materialWith(
    { type: "pbr", color: [1, 1, 1, 1], transmission: 1, side: "front", ...keys },
    { roughness: 0, ...pbr },
  );
  return drawEdited(
    { engine, width: 8, transfer: "linear", lights: [], camera, objects: [wall(color), ...objects], ...options },
    (parts) => {
      for (const [index, object] of objects.entries()) if (!object.material) parts[index + 1].material = material;
    },
  );
}

/** The share of each colour that absorption leaves, at one column. */
async function absorbed(engine, objects, keys, pbr, options = {}, x = 4) {
  const clear = await throughGlass(engine, objects, keys, { ...pbr, attenuation: [1, 1, 1] }, options);
  const tinted = await throughGlass(
    engine,
    objects,
    keys,
    { attenuation: TINT, attenuationDistance: 2, ...pbr },
    options,
  );
  return [0, 1, 2].map((k) => tinted.at(x, 4)[k] / clear.at(x, 4)[k]);
}

const beerLambert = (distance) => TINT.map((left) => expect.closeTo(left ** (distance / 2), 1.7));

/** Fresnel's equations for unpolarised light that enters glass. */
function reflectance(degrees, ior = 1.5) {
  const outside = Math.cos((degrees * Math.PI) / 180);
  const inside = Math.sqrt(1 - (1 - outside ** 2) / ior ** 2);
  const squared = (a, b) => ((a - b) / (a + b)) ** 2;
  return (squared(outside, ior * inside) + squared(inside, ior * outside)) / 2;
}

describe.each(ENGINES)("absorption (%s)", (engine) => {
  it.each(["front", "double"])("follows Beer and Lambert once, with side %s", async (side) => {
    expect(await absorbed(engine, [box({}, 2)], { side }, { thickness: 2 })).toEqual(beerLambert(2));
  });

  it.each([
    [[3, 3, 3], 3],
    [[5, 5, 0.5], 0.5],
    [[1, 1, -4], 4],
  ])("follows a scale of %j", async (scale, distance) => {
    expect(await absorbed(engine, [box({ scale })], {}, { thickness: 1 })).toEqual(beerLambert(distance));
  });

  it("follows a mesh in other units", async () => {
    const objects = [box({ scale: [1e-4, 1e-4, 1e-4] }, 1e4)];
    expect(await absorbed(engine, objects, {}, { thickness: 1e4 })).toEqual(beerLambert(1));
  });

  it("follows each node's scale where they share a material", async () => {
    const objects = [box({ position: [-2, 0, 0], scale: [2, 2, 1] }), box({ position: [2, 0, 0], scale: [3, 3, 3] })];
    expect(await absorbed(engine, objects, {}, {}, { height: 8 }, 1)).toEqual(beerLambert(1));
    expect(await absorbed(engine, objects, {}, {}, { height: 8 }, 6)).toEqual(beerLambert(3));
  });

  it("applies under Gouraud shading, and with an index of refraction of 1", async () => {
    expect(await absorbed(engine, [box()], { ior: 1 }, {}, { shading: "gouraud" })).toEqual(beerLambert(1));
  });

  it("takes the green of a thickness texture, unless a ray measures the solid", async () => {
    const keys = { textures: { thickness: { image: await imageOf(2, () => [255, 102, 0]) } } };
    expect(await absorbed(engine, [box()], keys, { thickness: 5 })).toEqual(beerLambert(engine === "raytrace" ? 1 : 2));
    const options = { background: "white", ...(engine === "raytrace" && { bounces: 0 }) };
    expect(await absorbed(engine, [box()], keys, { thickness: 5 }, options)).toEqual(beerLambert(2));
  });

  it("leaves a thin wall clear", async () => {
    expect(await absorbed(engine, [box()], {}, { thickness: 0 })).toEqual([1, 1, 1]);
  });

  it("stops a colour wholly where its attenuation is 0", async () => {
    expect(await absorbed(engine, [box()], {}, { attenuation: [1, 0, 0] })).toEqual([1, 0, 0]);
  });
});

describe("ray-traced glass", () => {
  it.each([0, 30, 60, 75])("passes what Fresnel's equations leave at two faces, at %d°", async (degrees) => {
    const slab = box({ scale: [20, 20, 0.5], rotation: [0, degrees, 0] });
    for (const side of ["front", "double"]) {
      const picture = await throughGlass("raytrace", [slab], { side }, {}, { color: [1, 0, 0] });
      const [red, green] = picture.at(4, 4);
      const R = reflectance(degrees);
      // Between one pass, and all the passes that internal reflection adds. glTF takes Schlick's approximation.
      expect(red / 255).toBeGreaterThan((1 - R) ** 2 - 0.035);
      expect(red / 255).toBeLessThan((1 - R) / (1 + R) + 0.035);
      expect(green).toBe(0);
    }
  });

  it("absorbs over the refracted ray's length, whatever thickness is stated", async () => {
    const slab = box({ scale: [20, 20, 2], rotation: [0, 45, 0] });
    const distance = 2 / Math.sqrt(1 - 0.5 / 1.5 ** 2);
    expect(await absorbed("raytrace", [slab], {}, { thickness: 0.01 })).toEqual(beerLambert(distance));
  });

  it("absorbs only as far as an object inside it", async () => {
    const inner = { ...box(), material: { type: "unlit", color: [1, 1, 1] } };
    expect(await absorbed("raytrace", [box({}, 4), inner], {}, {})).toEqual(beerLambert(1.5));
  });

  it("goes on absorbing past a clear solid and a half-transparent one inside it", async () => {
    const bubble = {
      ...box({ position: [0, 0, 1] }),
      material: { type: "pbr", color: [1, 1, 1], roughness: 0, transmission: 1 },
    };
    const veil = { ...box({ position: [0, 0, -1] }), material: { type: "unlit", color: [0, 0, 0], opacity: 0.1 } };
    expect(await absorbed("raytrace", [box({}, 4), bubble, veil], {}, {}, { bounces: 8 })).toEqual(beerLambert(3));
  });

  it("takes the stated thickness when it is out of bounces", async () => {
    expect(await absorbed("raytrace", [box()], {}, {}, { bounces: 0, background: "white" })).toEqual(beerLambert(1));
  });
});
