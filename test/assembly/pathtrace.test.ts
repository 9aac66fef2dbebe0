import { describe, expect, test } from "vitest";
import { grid, hdrFile } from "../support/hdr.js";
import { appendixB, unit } from "./brdf.js";
import { drawEdited, imageOf, materialWith } from "./parts.js";
import { mean, tracePaths } from "./paths.js";
import { cube, floor, square } from "./shapes.js";

const UNIFORM = [{ type: "ambient", intensity: 1 }];
/** The share of a point's light that comes from a square of side 2, at a height of 1 over it. */
const SQUARE_FORM_FACTOR = (4 / Math.PI) * Math.SQRT1_2 * Math.atan(Math.SQRT1_2);
const MATTE = { specularFactor: 0, metallic: 0 };
const GLASS = { metallic: 0, roughness: 0, thickness: 1 };

const at = (geometry, position = [0, 0, 0]) => ({ geometry, transform: { position }, material: { type: "pbr" } });
/** A narrow view of the origin. */
const peek = (position, target = [0, 0, 0]) => ({ type: "orthographic", height: 0.01, position, target });
const pbr = (keys, factors) =>
  materialWith({ type: "pbr", color: [1, 1, 1, 1], alphaMode: "opaque", ...keys }, factors);
const grey = (value) => [value, value, value, 1];
const lamp = (value) => pbr({ color: grey(0), emissive: [value, value, value] }, MATTE);

/** Gives the parts these materials, in order. */
const dressed = (...materials) => ({
  edit(parts) {
    for (const [i, part] of parts.entries()) part.material = materials[Math.min(i, materials.length - 1)];
  },
});

function expectNear(value, expected, tolerance) {
  expect(Math.abs(value / expected - 1), `${value} is not ${expected}`).toBeLessThan(tolerance);
}

describe("a white furnace", () => {
  const scene = {
    width: 16,
    bounces: 32,
    camera: { position: [2, 3, 6], target: [0, 0, 0], fov: 30 },
    objects: [at({ type: "torus" }), at({ type: "box", size: 0.7 }, [0, 0.9, 0])],
  };
  const white = hdrFile(grid(16, 8, () => [1, 1, 1]));

  test.each([
    ["Phong's white", materialWith({ color: grey(1) })],
    ["matte white", pbr({}, MATTE)],
    ["a mirror", pbr({}, { metallic: 1, roughness: 0 })],
    ["clear glass", pbr({ transmission: 1 }, GLASS)],
    ["thin glass", pbr({ transmission: 1 }, { ...GLASS, thickness: 0 })],
    // glTF's rough reflection loses what the microfacets mask, so it is left out here.
    ["frosted glass that reflects only totally", pbr({ transmission: 1 }, { ...GLASS, ...MATTE, roughness: 0.3 })],
    ["glass that disperses", pbr({ transmission: 1 }, { ...GLASS, dispersion: 5 })],
    ["a veil", pbr({ color: [1, 1, 1, 0.4], alphaMode: "blend" }, MATTE)],
  ])("hides %s", async (_, material) => {
    for (const [lights, sky] of [[UNIFORM], [[], white]]) {
      const picture = await tracePaths({ ...scene, lights }, { ...dressed(material), sky });
      expect(picture.mean("alpha")).toBeGreaterThan(0.1);
      // The panorama's format rounds by up to 1 part in 256.
      expectNear(picture.mean("green"), picture.mean("alpha"), 0.015);
    }
  });

  test.each([0, 1, 3, 16])("of glowing grey walls sums a geometric series over %d bounces", async (bounces) => {
    const camera = { position: [0, 0, 0.5], target: [0.3, 0.2, 0] };
    const walls = pbr({ color: grey(0.5), emissive: [1, 1, 1], side: "double" }, MATTE);
    const picture = await tracePaths({ width: 8, bounces, camera, lights: [], objects: [at(cube())] }, dressed(walls));
    expectNear(picture.mean("red"), 2 - 0.5 ** (bounces + 1), 0.01);
  });
});

describe("direct light", () => {
  const lights = {
    directional: [{ type: "directional", direction: [-1, -2, -0.5], intensity: 0.8 }],
    point: [{ type: "point", position: [1, 3, 1], intensity: 5, attenuation: [0, 0, 1] }],
    spot: [{ type: "spot", position: [1, 3, 1], direction: [-1, -3, -1], angle: 30, penumbra: 0.5, intensity: 0.8 }],
    area: [{ type: "area", position: [1, 3, 1], u: [1, 0, 0], v: [0, 0, 1], samples: 4, intensity: 0.8 }],
  };
  const surfaces = {
    phong: materialWith({ color: grey(0.5), specular: [0.3, 0.3, 0.3], shininess: 8 }),
    pbr: pbr(
      { color: grey(0.8) },
      { metallic: 0.3, roughness: 0.5, clearcoat: 1, clearcoatRoughness: 0.4, sheenColor: [0.5, 0.5, 0.5] },
    ),
  };
  const cases = Object.keys(lights).flatMap((light) => Object.keys(surfaces).map((surface) => [light, surface]));

  test.each(cases)("(%s) on a %s floor, with a shadow, agrees with the ray tracer", async (light, surface) => {
    const scene = {
      width: 24,
      samples: 64,
      transfer: "linear",
      toneMapping: "none",
      camera: { position: [-1, 4, -2], target: [0, 0, 0], fov: 40 },
      lights: lights[light],
      objects: [at(floor(10)), at(floor(0.3), [0.3, 1, 0.3])],
    };
    const materials = dressed(surfaces[surface], lamp(0));
    const traced = (await tracePaths({ ...scene, bounces: 0 }, materials)).all("red");
    const drawn = await drawEdited({ ...scene, engine: "raytrace" }, materials.edit);
    expect(mean(traced)).toBeGreaterThan(0.05);
    const errors = traced.map((value, i) =>
      Math.abs(255 * Math.min(value, 1) - drawn.at(i % 24, Math.floor(i / 24))[0]),
    );
    expect(mean(errors)).toBeLessThan(0.6);
  });

  test("of a glowing square follows its form factor", async () => {
    const scene = { width: 8, samples: 256, camera: peek([3, 1, 0]), lights: [] };
    const objects = [at(floor(5)), at(floor(1), [0, 1, 0])];
    const picture = await tracePaths({ ...scene, objects }, dressed(pbr({ color: grey(0.5) }, MATTE), lamp(3)));
    expectNear(picture.mean("red"), 0.5 * 3 * SQUARE_FORM_FACTOR, 0.005);
  });

  test.each([
    [0, 0.3],
    [1, 0.4],
    [1, 0.9],
  ])("of an uneven sky on metallic %d, roughness %d is the integral of glTF's BRDF", async (metallic, roughness) => {
    const V = unit([1, 1.2, 0.4]);
    const radiance = (theta) => 0.25 + 8 * Math.exp(-(((theta - 0.7) / 0.2) ** 2));
    const sky = hdrFile(grid(256, 128, (_, y) => new Array(3).fill(radiance((Math.PI * (y + 0.5)) / 128))));
    const steps = 150;
    let expected = 0;
    for (let i = 0; i < steps * steps; i++) {
      const [theta, phi] = [(Math.PI * (Math.floor(i / steps) + 0.5)) / (2 * steps), (2 * Math.PI * i) / steps];
      const L = [Math.sin(theta) * Math.cos(phi), Math.cos(theta), Math.sin(theta) * Math.sin(phi)];
      const fCos = appendixB(0.5, metallic, roughness, [0, 1, 0], L, V);
      expected += fCos * radiance(theta) * Math.sin(theta) * (Math.PI / steps) ** 2;
    }
    const scene = { width: 8, samples: 256, camera: peek(V), lights: [], objects: [at(floor(1))] };
    const picture = await tracePaths(scene, { ...dressed(pbr({ color: grey(0.5) }, { metallic, roughness })), sky });
    expectNear(picture.mean("red"), expected, 0.01);
  });
});

describe("glass", () => {
  const wall = at(square(20), [0, 0, -3]);
  const scene = { width: 8, samples: 256, camera: peek([0, 0, 5]), lights: [], objects: [at(cube()), wall] };

  test("passes what Fresnel's and Beer's laws leave, over all its inner reflections", async () => {
    const tinted = pbr({ transmission: 1 }, { ...GLASS, attenuation: [1, 0.5, 0.25], attenuationDistance: 2 });
    const picture = await tracePaths(scene, dressed(tinted, lamp(1)));
    for (const [channel, left] of Object.entries({ red: 1, green: 0.5, blue: 0.25 }))
      expectNear(picture.mean(channel), (0.96 ** 2 * left) / (1 - (0.04 * left) ** 2), 0.005);
  });

  test.each([
    ["a solid shifts a ray by Snell's law", 1, Math.tan(Math.asin(Math.sin(Math.atan(0.5)) / 1.5))],
    ["a thin wall does not bend a ray", 0, 0.5],
  ])("as %s", async (_, thickness, slopeInside) => {
    const spot = at(square(0.03), [0.5 - 2 * slopeInside - 1, 0, -3]);
    const view = { ...scene, camera: peek([2.5, 0, 5]), objects: [at(cube()), spot] };
    const glass = pbr({ transmission: 1 }, { ...GLASS, thickness });
    expect((await tracePaths(view, dressed(glass, lamp(1)))).mean("red")).toBeGreaterThan(0.9);
  });

  test("lets a small lamp light a floor through a pane, with little noise", async () => {
    const objects = [at(floor(5)), at(floor(0.05), [0, 2, 0]), at(floor(0.5), [0, 1, 0])];
    const view = { ...scene, samples: 4, bounces: 0, camera: peek([3, 0.5, 0]), objects };
    const pane = pbr({ transmission: 1, color: grey(0.5) }, { ...GLASS, thickness: 0 });
    const picture = await tracePaths(view, dressed(pbr({ color: grey(0.1) }, MATTE), lamp(1000), pane));
    for (const value of picture.all("red"))
      expectNear(value, (0.1 / Math.PI) * 1000 * (0.1 / 2) ** 2 * 0.5 * 0.96, 0.02);
  });

  test("shows the environment, and not black, when the bounces run out inside it", async () => {
    const view = { ...scene, bounces: 0, lights: UNIFORM, objects: [at(cube())] };
    expectNear((await tracePaths(view, dressed(pbr({ transmission: 1 }, GLASS)))).mean("red"), 1, 0.005);
  });

  test("blurs what is behind it when it is rough", async () => {
    const view = { ...scene, objects: [at(square()), at(square(0.1), [0, 0, -3])] };
    const through = async (roughness) =>
      (await tracePaths(view, dressed(pbr({ transmission: 1 }, { ...GLASS, thickness: 0, roughness }), lamp(1)))).mean(
        "red",
      );
    expectNear(await through(0), 0.96, 0.005);
    // Head-on, GGX's lobe has the density 1 / (4π α²), and the lamp covers 0.2² / 3² steradians.
    expectNear(await through(0.6), (0.96 * 0.2 ** 2) / 3 ** 2 / (4 * Math.PI * 0.6 ** 4), 0.2);
  });
});

describe("other surfaces", () => {
  test("Phong's reflectivity and transmission weigh a mirrored and a refracted ray", async () => {
    const objects = [at(square()), at(square(), [0, 0, 6]), at(square(), [0, 0, -1])];
    const scene = { width: 8, camera: peek([0, 0, 5]), lights: [], objects };
    const half = materialWith({ color: grey(0), reflectivity: 0.25, transmission: 0.5 });
    const [red, green] = [
      [1, 0, 0, 1],
      [0, 1, 0, 1],
    ].map((color) => materialWith({ type: "unlit", color }));
    const picture = await tracePaths(scene, dressed(half, red, green));
    expectNear(picture.mean("red"), 0.25, 0.01);
    expectNear(picture.mean("green"), 0.5, 0.01);
  });

  test("a culled face hides nothing from the camera, but keeps light out", async () => {
    const lid = { ...at(floor(1), [0, 1, 0]), transform: { position: [0, 1, 0], rotation: [180, 0, 0] } };
    const scene = { width: 8, camera: peek([0.1, 5, 0]), lights: UNIFORM, objects: [at(floor(5)), lid] };
    const picture = await tracePaths(scene, dressed(pbr({}, MATTE), pbr({ color: grey(0), side: "front" }, MATTE)));
    expectNear(picture.mean("red"), 1 - SQUARE_FORM_FACTOR, 0.01);
  });

  test("a normal map turns the surface from the light", async () => {
    const image = await imageOf(2, () => [204, 128, 230]);
    const lights = [{ type: "directional", direction: [0, -1, 0], intensity: Math.PI }];
    const scene = { width: 4, bounces: 0, camera: peek([0, 5, 1]), lights, objects: [at({ type: "plane" })] };
    const picture = await tracePaths(scene, dressed(pbr({ textures: { normal: { image } } }, MATTE)));
    expectNear(picture.mean("red"), 0.8, 0.01);
  });
});

describe("alpha", () => {
  const scene = { width: 8, camera: peek([0, 0, 5]), lights: [], objects: [at(square()), at(square(), [0, 0, -1])] };
  const veil = (color) => materialWith({ type: "unlit", color, alphaMode: "blend" });

  test("blends layers by the over operator", async () => {
    const picture = await tracePaths(scene, dressed(veil([1, 0, 0, 0.25]), veil([0, 1, 0, 0.5])));
    expect([picture.mean("red"), picture.mean("green"), picture.mean("alpha")]).toEqual([0.25, 0.375, 0.625]);
  });

  test("cuts holes in a surface and in its shadow", async () => {
    const image = await imageOf(2, (x) => [0, 0, 0, 255 * x]);
    const mask = pbr({ alphaMode: "mask", textures: { color: { image } } }, MATTE);
    const objects = [at(floor(5)), at({ type: "plane", size: 2 }, [0, 1, 0])];
    const lights = [{ type: "directional", direction: [0, -1, 0], intensity: Math.PI }];
    const under = async (x) => {
      const view = { ...scene, bounces: 0, camera: peek([x, 5, 0.1], [x, 0, 0]), lights, objects };
      return (await tracePaths(view, dressed(pbr({}, MATTE), mask))).mean("red");
    };
    expect(await under(-0.5)).toBeCloseTo(1, 3);
    expect(await under(0.5)).toBeCloseTo(0, 3);
  });
});

describe("the floor", () => {
  const scene = { width: 16, camera: peek([3, 1, 0]), objects: [at(floor(1), [0, 1, 0])] };

  test("is shadowed by the share of its light that the model blocks, and covers nothing", async () => {
    const picture = await tracePaths({ ...scene, lights: UNIFORM }, { floor: 0 });
    expectNear(picture.mean("shadow"), SQUARE_FORM_FACTOR, 0.01);
    expect(picture.mean("alpha")).toBe(0);
  });

  test("follows the bright parts of an environment", async () => {
    // Only the upper 45° are bright, and the square hides them all. They give half of what a sky so bright would.
    const sky = hdrFile(grid(256, 128, (_, y) => new Array(3).fill(y < 32 ? 4 : 1)));
    const picture = await tracePaths({ ...scene, lights: [] }, { floor: 0, sky });
    expectNear(picture.mean("shadow"), (SQUARE_FORM_FACTOR + 3 / 2) / (1 + 3 / 2), 0.01);
  });

  test("has a faint shadow under glass", async () => {
    const lights = [{ type: "directional", direction: [0, -1, 0] }];
    const picture = await tracePaths({ ...scene, lights }, { ...dressed(pbr({ transmission: 1 }, GLASS)), floor: 0 });
    expect(picture.mean("shadow")).toBeCloseTo(0.2, 3);
  });

  test("fades out before the picture's border", async () => {
    const picture = await drawEdited({
      ...scene,
      width: 32,
      engine: "pathtrace",
      lights: UNIFORM,
      groundShadow: true,
      objects: [...scene.objects, at(floor(0.1), [9, 0, 9])],
    });
    expect(picture.at(16, 16)[3]).toBeCloseTo(255 * 0.554, -1);
    for (const [x, y] of [
      [0, 16],
      [31, 16],
      [16, 0],
      [16, 31],
    ])
      expect(picture.at(x, y)[3]).toBe(0);
  });

  test("is not cut by the near plane", async () => {
    const camera = { position: [0, 0.5, 4], target: [0, 0, 2], fov: 10, near: 3.5 };
    const picture = await tracePaths({ ...scene, camera, lights: UNIFORM }, { floor: 0 });
    expect(mean(picture.all("shadow").slice(-16))).toBeGreaterThan(0.005);
  });

  test("weighs each light by what it gives", async () => {
    const lights = [
      { type: "directional", direction: [0, -1, 0], intensity: 1 },
      { type: "directional", direction: [4, -3, 0], intensity: 5 },
    ];
    expectNear((await tracePaths({ ...scene, lights }, { floor: 0 })).mean("shadow"), 1 / (1 + 3), 0.01);
  });
});

describe("the estimate", () => {
  const room = {
    width: 16,
    lights: [],
    camera: { position: [0, 0, 0.9], target: [0, 0, 0], fov: 60 },
    objects: [at(cube()), at(floor(0.3), [0, 0.9, 0.5]), at({ type: "sphere", radius: 0.3 }, [0.2, -0.4, -0.5])],
  };
  const materials = dressed(
    pbr({ color: grey(0.6), side: "double" }, MATTE),
    lamp(8),
    pbr({}, { metallic: 0.5, roughness: 0.5 }),
  );

  test("has an error that falls as one over the root of the samples, or faster, and knows its variance", async () => {
    const exact = (await tracePaths({ ...room, samples: 1024 }, materials)).all("green");
    const errors = [];
    for (const samples of [4, 16, 64]) {
      const picture = await tracePaths({ ...room, samples }, materials);
      errors.push(Math.sqrt(mean(picture.all("green").map((value, i) => (value - exact[i]) ** 2))));
      // Stratified samples do a little better than their spread suggests.
      expectNear(errors.at(-1), Math.sqrt(picture.mean("variance")), 0.5);
    }
    expect(errors[0] / errors[2]).toBeGreaterThan(3.5);
    expect(errors[1] / errors[2]).toBeGreaterThan(1.7);
  }, 30_000);

  test("has the same bits however the work is cut", async () => {
    const scene = { ...room, samples: 8, lights: [{ type: "point", position: [0.5, 0, 0] }] };
    const whole = await tracePaths(scene, materials);
    const cut = await tracePaths(scene, { ...materials, pixelsPerCall: 7, samplesPerCall: 1 });
    expect(cut.floats).toEqual(whole.floats);
  });

  test("takes the denoiser's guides from what a mirror shows, and depth from the mirror", async () => {
    const objects = [at(floor(1)), at(square(), [0, 1, -1])];
    const scene = { width: 4, camera: peek([0, 3, 3]), lights: UNIFORM, objects };
    const picture = await tracePaths(
      scene,
      dressed(pbr({ color: grey(0.5) }, { metallic: 1, roughness: 0 }), pbr({ color: grey(0.4) }, MATTE)),
    );
    expect(picture.mean("albedo")).toBeCloseTo(0.2, 2);
    expect(picture.mean("normal", 2)).toBeCloseTo(1, 2);
    expect(picture.mean("depth")).toBeGreaterThan(0);
  });
});
