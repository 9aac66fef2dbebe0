import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseOverDefaults } from "../../server/request/defaults.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { parseScene } from "../../server/scene/parse.js";
import { BOX, picture, useService } from "../http/service.js";

const parse = (own, defaults) => parseOverDefaults(own, defaults, DEFAULT_LIMITS);

test.each([
  [{}, { width: 64, background: "red" }, { width: 64, background: "red" }],
  [{ height: 9 }, { width: 64, height: 32 }, { height: 9 }],
  [{ camera: { fov: 9 } }, { camera: { fov: 50, azimuth: 5 } }, { camera: { fov: 9, azimuth: 5 } }],
  [{ lights: [] }, { lights: [{ type: "ambient" }] }, { lights: [] }],
  [
    { camera: { position: [0, 0, 3] } },
    { camera: { azimuth: 5, fov: 50 }, samples: 16 },
    { camera: { position: [0, 0, 3], fov: 50 }, samples: 16 },
  ],
  [{ turntable: true }, { format: "jpeg", quality: 50 }, { turntable: true, quality: 50 }],
  [{ views: ["top"] }, { turntable: { frames: 9 } }, { views: ["top"] }],
])("%j over %j is %j", (own, defaults, expected) => {
  expect(parse(own, defaults)).toEqual(parseScene(expected, DEFAULT_LIMITS, own));
});

test("a request's own fault is still reported", () => {
  expect(() => parse({ samples: 3 }, { samples: 4, width: 9 })).toThrow("samples");
});

test("no defaults make a valid request invalid, or change a value that it gives", () => {
  const options = fc
    .record(
      {
        width: fc.constantFrom(8, 8192),
        format: fc.constantFrom("png", "gif", "jpeg"),
        turntable: fc.constant({ frames: 4 }),
        views: fc.constant(["top", "iso"]),
        camera: fc.constantFrom({ azimuth: 1 }, { position: [1, 1, 1] }, { type: "orthographic" }, { fov: 9 }),
        material: fc.constantFrom({ type: "unlit" }, { shininess: 2 }, { type: "pbr", metallic: 1 }),
      },
      { requiredKeys: [] },
    )
    .filter((scene) => {
      try {
        return Boolean(parseScene(scene, DEFAULT_LIMITS));
      } catch {
        return false;
      }
    });
  const property = fc.property(options, options, (own, defaults) => {
    expect(parse(own, defaults)).toMatchObject(own);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

describe("SHADELINE_DEFAULTS", () => {
  const { post } = useService({ SHADELINE_DEFAULTS: '{"format": "jpeg", "background": "red"}' });

  test("lie under the body and the query", async () => {
    const explicit = await picture(post(BOX, "format=jpeg&background=red"));
    expect((await picture(post(BOX))).equals(explicit)).toBe(true);
    expect((await post({ ...BOX, format: "webp" })).headers.get("content-type")).toBe("image/webp");
    expect((await post(BOX, "format=png")).headers.get("content-type")).toBe("image/png");
  });
});
