import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { RequestError } from "../../server/scene/errors.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { parseScene } from "../../server/scene/parse.js";
import { sceneSchema } from "../../server/scene/schema.js";
import { refusal } from "./refusal.js";

const parse = (scene) => parseScene(scene, DEFAULT_LIMITS);
const withGeometry = (geometry) => ({ objects: [{ geometry }] });
const mesh = (keys) => withGeometry({ type: "mesh", positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], ...keys });
const placed = (transform) => ({ objects: [{ geometry: { type: "box" }, transform }] });
const area = (samples) => ({ type: "area", position: [0, 0, 0], u: [1, 0, 0], v: [0, 1, 0], samples });
const RING = [0, 1, 2];
const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

describe("defaults", () => {
  test("are the documented ones", () => {
    expect(parse({})).toEqual({
      width: 512,
      height: 512,
      format: "png",
      quality: 85,
      background: [0, 0, 0, 0],
      samples: 4,
      showsEnvironment: false,
      denoise: true,
      engine: "tiled",
      shading: "phong",
      overlay: [],
      shadows: false,
      environment: "studio",
      ambientOcclusion: true,
      groundShadow: true,
      toneMapping: "neutral",
      exposure: 1,
      toneMapsUnlit: false,
      bounces: 4,
      repairTJunctions: false,
      strict: false,
      transfer: "srgb",
      objects: [],
      camera: {
        type: "perspective",
        fov: 30,
        azimuth: 30,
        elevation: 20,
        margin: 0.06,
        target: [0, 0, 0],
        up: [0, 1, 0],
      },
    });
  });

  test("one side given alone sets both", () => {
    expect(parse({ width: 7 })).toMatchObject({ width: 7, height: 7 });
    expect(parse({ height: 9 })).toMatchObject({ width: 9, height: 9 });
  });

  test("shadows follow the engine unless they are given", () => {
    expect(parse({ engine: "raytrace" }).shadows).toBe(true);
    expect(parse({ engine: "raytrace", shadows: false }).shadows).toBe(false);
  });

  test("a material holds only the keys that were given", () => {
    expect(parse({ material: { shininess: 5 } }).material).toStrictEqual({ shininess: 5 });
  });
});

describe("colours", () => {
  test("a CSS string is decoded by the sRGB curve", () => {
    const decode = (v) => (v / 255 <= 0.04045 ? v / 255 / 12.92 : ((v / 255 + 0.055) / 1.055) ** 2.4);
    const byte = fc.integer({ min: 0, max: 255 });
    const property = fc.property(fc.tuple(byte, byte, byte, byte), (bytes) => {
      const { background } = parse({ background: `#${Buffer.from(bytes).toString("hex")}` });
      const expected = [...bytes.slice(0, 3).map(decode), bytes[3] / 255];
      expect(background).toEqual(expected.map((value) => expect.closeTo(value, 9)));
    });
    fc.assert(property, { seed: 1 });
  });

  test.each([" RED ", "#F00", "ff0000", "rgb(255, 0, 0)", "hsl(0 100% 50%)"])("%s is red", (background) => {
    expect(parse({ background }).background).toEqual([1, 0, 0, 1]);
  });
});

test.each([
  { format: "jpg" },
  { format: "png", quality: 50 },
  { material: { emissive: [4, 4, 4] } },
  { camera: { position: [0, 5, 0], up: [0, 1, 0] } },
  { camera: { type: "orthographic", position: [0, 0, 5] } },
  { camera: { type: "orthographic", height: 2, elevation: -90 } },
  withGeometry({ type: "box", size: [1, 2, 3] }),
  withGeometry({ type: "plane", size: [1, 2], segments: 4 }),
  placed({ matrix: IDENTITY }),
])("accepts %j", (scene) => {
  expect(() => parse(scene)).not.toThrow();
});

test.each([
  [{ widht: 3 }, "widht", 'Did you mean "width"'],
  [{ zzzzzz: 3 }, "zzzzzz", "The keys here are width"],
  [{ shadows: "yes" }, "shadows", "true or false"],
  [{ overlay: ["edges", "dots"] }, "overlay[1]", "edges, normals"],
  [{ bounces: 33 }, "bounces", "32"],
  [{ lights: [area(257)] }, "lights[0].samples", "256"],
  [{ material: { transmission: 2 } }, "material.transmission", "1"],
  [mesh({ faces: [0, 1, 2] }), "objects[0].geometry.faces[0]", '"indices"'],
  [mesh({ faces: [[0, 1]] }), "objects[0].geometry.faces[0]", "at least 3"],
  [mesh({ faces: [RING, [0, 3, 2]] }), "objects[0].geometry.faces[1][1]", "3 vertices"],
  [mesh({ faces: [[RING, [0, 1, 0.5]]] }), "objects[0].geometry.faces[0][1][2]", "whole number"],
  [mesh({ faces: [RING], indices: RING }), "objects[0].geometry.faces", "not both"],
  [mesh({ uvs: [0, 0] }), "objects[0].geometry.uvs", "two for each vertex"],
  [mesh({ sharpEdges: RING }), "objects[0].geometry.sharpEdges", "multiple of 2"],
  [mesh({ sharpEdges: [[0, 3]] }), "objects[0].geometry.sharpEdges[0][1]", "3 vertices"],
  [mesh({ sharpEdges: [0, 1], normals: Array(9).fill(1) }), "objects[0].geometry.sharpEdges", "normals"],
  [{ lights: [{ type: "point", positon: [0, 0, 1] }] }, "lights[0].positon", 'Did you mean "position"'],
  [{ lights: [{ type: "laser" }] }, "lights[0].type", "one of ambient, directional"],
  [{ lights: [{ type: "directional", direction: [0, 0, 0] }] }, "lights[0].direction", "cannot be"],
  [{ lights: [{ type: "point", position: [0, 0, 0], attenuation: [0, 0, 0] }] }, "lights[0].attenuation", "above 0"],
  [{ width: 1.5 }, "width", "a whole number, not 1.5"],
  [{ samples: 2 }, "samples", "1, 4, 16, 64"],
  [{ background: "reddish" }, "background", "not a CSS colour"],
  [{ background: "constructor" }, "background", "not a CSS colour"],
  [{ material: { emissive: [1, 0, 0, 0.5] } }, "material.emissive", "transparent"],
  [{ material: { type: "unlit", specular: "red" } }, "material.specular", "unlit"],
  [{ camera: { position: [0, 0, 0] } }, "camera.position", "target"],
  [{ camera: { position: [0, 0, 1], near: 2, far: 2 } }, "camera.near", "far"],
  [{ camera: { position: [0, 0, 1], azimuth: 0 } }, "camera.azimuth", "framed"],
  [{ camera: { target: [0, 0, 1] } }, "camera.target", "placed"],
  [{ camera: { type: "orthographic", fov: 20 } }, "camera.fov", "height"],
  [{ camera: { height: 2 } }, "camera.height", "orthographic"],
  [{ objects: [{}] }, "objects[0].geometry", "Missing"],
  [placed({ matrix: IDENTITY, scale: 2 }), "objects[0].transform.scale", "matrix"],
  [placed({ matrix: IDENTITY.with(3, 5) }), "objects[0].transform.matrix", "by columns"],
  [withGeometry({ type: "model" }), "objects[0].geometry", "exactly one"],
  [withGeometry({ type: "mesh" }), "objects[0].geometry.positions", "flat array"],
  [mesh({ indices: [0, 1, 2, 0, 1, 2, 0, 3, 1] }), "objects[0].geometry.indices[7]", "3 vertices"],
  [mesh({ indices: [0, -1, 2] }), "objects[0].geometry.indices[1]", "whole number"],
  [mesh({ positions: [0, 0, null] }), "objects[0].geometry.positions[2]", "finite"],
  [mesh({ positions: [[0, 0, 0]] }), "objects[0].geometry.positions[0]", "flat"],
  [mesh({ positions: [0, 0, 0] }), "objects[0].geometry.positions", "threes"],
  [mesh({ normals: [0, 0, 1] }), "objects[0].geometry.normals", "9 numbers"],
])("refuses %j", (scene, path, words) => {
  const { code, errors } = refusal(() => parse(scene));
  expect(code).toBe("invalid_request");
  expect(errors[0]).toEqual({ path, message: expect.stringContaining(words) });
});

test.each([
  ["side", (n) => ({ width: n, height: 1 }), 16384],
  ["WebP side", (n) => ({ width: 1, height: n, format: "webp" }), 16383],
  ["pixels", (n) => ({ width: n }), 8192],
  ["lights", (n) => ({ lights: Array(n).fill({ type: "ambient" }) }), 64],
  ["light samples", (n) => ({ lights: [...Array(4).fill(area(250)), area(n)] }), 24],
  ["objects", (n) => ({ objects: Array(n).fill({ geometry: { type: "box" } }) }), 100_000],
  ["segments", (n) => withGeometry({ type: "cone", segments: n }), 4096],
])("the limit on %s is exact", (_, make, limit) => {
  parse(make(limit));
  expect(refusal(() => parse(make(limit + 1))).code).toBe("limit_exceeded");
});

test("any JSON in any place is accepted or refused, and never crashes", () => {
  const places = [
    (v) => ({ background: v, camera: v, material: v, lights: v, objects: v }),
    (v) => ({ camera: { position: v, target: v, up: v }, material: { color: v } }),
    (v) => ({ lights: [v, { type: "point", position: v, attenuation: v }, { type: "directional", direction: v }] }),
    (v) => mesh({ positions: v, indices: v, colors: v }),
    (v) => mesh({ faces: v }),
    (v) => mesh({ faces: [[RING, v]], sharpEdges: v }),
    (v) => placed({ matrix: v, scale: v }),
  ];
  const property = fc.property(fc.constantFrom(...places), fc.jsonValue(), (place, value) => {
    try {
      return parse(place(value)).width === 512;
    } catch (error) {
      return error instanceof RequestError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("every key has a description", () => {
  const keys = [];
  JSON.stringify(z.toJSONSchema(sceneSchema, { io: "input" }), (key, value) => {
    if (key === "properties") keys.push(...Object.entries(value));
    return value;
  });
  expect(keys.length).toBeGreaterThan(50);
  expect(keys.filter(([, shape]) => !shape.description)).toEqual([]);
});

test.each(["size", "Size", "resolution", "w"])("points %s to width", (key) => {
  expect(() => parseScene({ [key]: 256 }, DEFAULT_LIMITS)).toThrow('Did you mean "width"?');
});
