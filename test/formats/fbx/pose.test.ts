import { describe, expect, test } from "vitest";
import { expectToSurviveDamage } from "../damage.js";
import { node, parse, points, triangle } from "./support.js";
import { binary, doubles, floats, integers, object, text } from "./write.js";

const SECOND = 46_186_158_000;
const [CONSTANT, LINEAR, AUTO, USER, WEIGHTED] = [0x2, 0x4, 0x108, 0x408, 0x3000000];
const posed = (file, pose) => parse(file, {}, {}, pose);

/** The node's z is 0, 8 and 10 at 1, 3 and 4 seconds, in a stack that starts at 1. */
function animated(flags, data = [0, 0, 0, 0], objects = [], links = []) {
  const keys = [
    doubles("KeyTime", [SECOND, 3 * SECOND, 4 * SECOND]),
    doubles("KeyValueFloat", [0, 8, 10]),
    integers("KeyAttrFlags", [flags]),
    floats("KeyAttrDataFloat", data),
    integers("KeyAttrRefCount", [3]),
  ];
  return triangle({
    own: { "Lcl Translation": [5, 6, 7] },
    objects: [
      object("AnimationStack", 3, "", { LocalStart: SECOND, LocalStop: 4 * SECOND }),
      object("AnimationLayer", 4, ""),
      object("AnimationCurveNode", 5, "", { "d|Y": 2 }),
      object("AnimationCurve", 6, "", {}, ...keys),
      ...objects,
    ],
    links: [[4, 3], [5, 4], [5, 1, "Lcl Translation"], [6, 5, "d|Z"], ...links],
  });
}

const weights = (right, left) => new Float32Array(Uint16Array.of(right * 10_000, left * 10_000).buffer)[0];

describe.each([
  ["text", text],
  ["binary", binary],
])("an animation in %s", (_name, write) => {
  test.each([
    ["held", CONSTANT, undefined, 1.5, 0],
    ["linear", LINEAR, undefined, 2.5, 9],
    ["past the last key", LINEAR, undefined, 9, 10],
    // Midway, a Hermite spline is its ends' mean plus span × (m₀ − m₁) / 8.
    ["cubic", USER, [6, 2, 0, 0], 1, 5],
    ["cubic with automatic slopes", AUTO, undefined, 1, 4 - 10 / 3 / 4],
    // At t = ½ the Bézier curve through (0, 0), (1.6, 0), (1.6, 8) and (2, 8) is at (1.45, 4).
    ["weighted", USER | WEIGHTED, [0, 0, weights(0.8, 0.2), 0], 1.45, 4],
  ])("%s", (_kind, flags, data, time, z) => {
    expect(points(posed(write(animated(flags, data)), { time }))[0]).toEqual([6, 2, expect.closeTo(z, 3)]);
  });

  test("survives damage", () => {
    expectToSurviveDamage(write(animated(USER)), (file) => posed(file, { time: 1 }));
  });
});

test("animations are listed, and chosen by name", () => {
  const file = text(animated(LINEAR, undefined, [object("AnimationStack", 7, "")]));
  expect(parse(file).animations).toEqual([
    { name: "n3", duration: 3 },
    { name: "n7", duration: 0 },
  ]);
  expect(points(parse(file))[0]).toEqual([6, 6, 7]);
  expect(points(posed(file, { animation: "n3" }))[0]).toEqual([6, 2, 0]);
  expect(posed(file, { animation: 1 }).warnings).toEqual(['The animation "n7" moves nothing.']);
  expect(() => posed(file, { animation: "walk" })).toThrow(/"n3".*"n7"/);
});

test("further layers, and animations before version 7000, are warned of", () => {
  const file = text(
    animated(
      LINEAR,
      undefined,
      [object("AnimationLayer", 7, "")],
      [
        [7, 3],
        [5, 7],
      ],
    ),
  );
  expect(posed(file, { time: 0 }).warnings.join()).toMatch(/Only the first layer/);
  expect(posed(file.replace("7400", "6100"), { time: 0 }).warnings.join()).toMatch(/before FBX 2011/);
});

// Two bones at (3, 0, 0) turn about z by ±120°, so the shorter way between them passes through 180°.
test.each([
  ["Linear", 4],
  ["DualQuaternion", 5],
  ["Blend", 4.25],
])("%s skinning takes (1, 0, 0) to x = %d", (type, x) => {
  const bind = doubles("Transform", [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -3, 0, 0, 1]);
  const objects = [
    object(
      "Deformer",
      3,
      "Skin",
      {},
      ["SkinningType", [type]],
      integers("Indexes", [0]),
      doubles("BlendWeights", [0.25]),
    ),
    ...[4, 5].map((id) =>
      object("Deformer", id, "Cluster", {}, integers("Indexes", [0]), doubles("Weights", [0.5]), bind),
    ),
    node(6, { "Lcl Translation": [3, 0, 0], "Lcl Rotation": [0, 0, 120] }, "LimbNode"),
    node(7, { "Lcl Translation": [3, 0, 0], "Lcl Rotation": [0, 0, -120] }, "LimbNode"),
  ];
  const links = [
    [3, 2],
    [4, 3],
    [5, 3],
    [6, 4],
    [7, 5],
  ];
  expect(points(parse(text(triangle({ objects, links })))).join(" ")).toBe(`${x},0,0 0,1,0 0,0,1`);
});

test.each([
  [170, 20, 30],
  [10, 170, 20],
  [20, 10, 170],
  [10, 20, 30],
])("one mirrored bone turned by %d, %d, %d poses alike in both methods", (...angles) => {
  const [linear, dual] = ["Linear", "DualQuaternion"].map((type) => {
    const bind = doubles("Transform", [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1]);
    const objects = [
      object("Deformer", 3, "Skin", {}, ["SkinningType", [type]]),
      object("Deformer", 4, "Cluster", {}, integers("Indexes", [0, 1, 2]), doubles("Weights", [1, 1, 1]), bind),
      node(5, { "Lcl Rotation": angles, "Lcl Scaling": [2, -3, 4] }, "LimbNode"),
    ];
    return points(
      parse(
        text(
          triangle({
            objects,
            links: [
              [3, 2],
              [4, 3],
              [5, 4],
            ],
          }),
        ),
      ),
    ).flat();
  });
  expect(dual).toEqual(linear.map((value) => expect.closeTo(value, 3)));
});
