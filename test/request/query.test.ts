import { expect, test } from "vitest";
import { applyQuery } from "../../server/request/query.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { parseScene } from "../../server/scene/parse.js";
import { refusal } from "../scene/refusal.js";

function merged(query, scene = {}) {
  applyQuery(scene, query);
  return scene;
}

test.each([
  [
    { width: "256", samples: "16" },
    { width: 256, samples: 16 },
  ],
  [{ overlay: "edges" }, { overlay: ["edges"] }],
  [{ overlay: "edges, normals" }, { overlay: ["edges", "normals"] }],
  [{ overlay: '["normals"]' }, { overlay: ["normals"] }],
  [
    { shadows: "True", repairTJunctions: "0" },
    { shadows: true, repairTJunctions: false },
  ],
  [{ width: ["8", "8"] }, { width: 8 }],
  [
    { background: "123456", file: "[1]" },
    { background: "123456", file: "[1]" },
  ],
  [
    { background: "[1,0,0]", lights: "[]" },
    { background: [1, 0, 0], lights: [] },
  ],
  [{ "camera.position": "[0,0,3]", "camera.fov": " 4.5e1" }, { camera: { position: [0, 0, 3], fov: 45 } }],
  [{ "camera.fov": "10", camera: '{"fov":20,"azimuth":5}' }, { camera: { fov: 10, azimuth: 5 } }],
])("%j is read as the schema expects", (query, expected) => {
  expect(merged(query)).toEqual(expected);
});

test("a dotted name wins over the body and keeps its other keys", () => {
  expect(merged({ "camera.fov": "10" }, { camera: { fov: 20, azimuth: 5 } })).toEqual({
    camera: { fov: 10, azimuth: 5 },
  });
});

test.each([
  [{ width: ["1", "2"] }, "Give it once"],
  [{ width: "" }, 'not ""'],
  [{ width: "0x10" }, 'not "0x10"'],
  [{ background: "" }, "%23"],
  [{ "camera.azimut": "4" }, 'Did you mean "azimuth"'],
  [{ "camra.azimuth": "4" }, 'Did you mean "camera"'],
  [{ "camera.position": "[0,0" }, "column 5"],
  [{ "lights.0.type": "ambient" }, "write an array as JSON"],
  [{ "__proto__.polluted": "1" }, "Unknown key"],
  [{ "constructor.prototype.polluted": "1" }, "Unknown key"],
])("%j is refused", (query, words) => {
  const problem = refusal(() => parseScene(merged(query), DEFAULT_LIMITS));
  expect(problem).toMatchObject({ status: 400, detail: expect.stringContaining(words) });
  expect({}).not.toHaveProperty("polluted");
});
