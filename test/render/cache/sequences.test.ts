import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ModelCache } from "../../../server/render/cache/index.js";
import { Random, seeds } from "../../support/random.js";
import { describeWithSamples } from "../../support/samples.js";
import { ANIMATED, draw, example, GCODE, INLAID, seen, TEXTURED } from "./models.js";

/** Each entry lists the values that one option, or one group of options, may take beside its default. */
const VIEW_OPTIONS = [
  [{ width: 16 }, { width: 64 }, { width: 40, height: 20 }],
  [
    { camera: { azimuth: 200, elevation: -20 } },
    { camera: { type: "orthographic", height: 3 } },
    { camera: { position: [1, 2, 4] } },
    { camera: { position: [-30, 20, 25] } },
    { turntable: { frames: 2 }, format: "gif" },
    { views: ["front", "top"] },
  ],
  [{ engine: "scanline" }, { engine: "raytrace", samples: 1 }, { engine: "pathtrace", samples: 1 }, { shadows: true }],
  [{ shading: "flat" }, { shading: "wireframe" }, { shading: "normals" }, { shading: "gouraud" }],
  [{ overlay: ["outline"] }, { overlay: ["edges"] }],
  [{ creaseAngle: 0 }, { creaseAngle: 100 }],
  [{ strict: true }, { groundShadow: false }, { background: "#336699" }],
];
const MODEL_OPTIONS = [
  [{ upAxis: "x" }, { upAxis: "-z" }],
  [{ material: { color: "#00ff00" } }, { material: { type: "pbr", transmission: 1, roughness: 0.3 } }],
  [{ lights: [{ type: "directional", direction: [-1, -2, -3] }] }, { repairTJunctions: true }],
];
const mesh = (x) => ({ geometry: { type: "mesh", positions: [0, 0, 0, x, 0, 0, 0, 1, 0] } });

const MODELS = [
  { versions: TEXTURED, own: [] },
  {
    versions: [{ a: ANIMATED }],
    own: [[{ variant: "blue" }], [{ time: 0.3 }, { animation: 0 }], [{ camera: { name: 0 } }]],
  },
  { versions: [{ a: INLAID }], own: [] },
  { versions: [{ "a.gcode": GCODE }], own: [] },
  { versions: [{ a: example("printing/project.3mf") }], own: [[{ plate: 2 }, { plate: "all" }]] },
  { versions: [{ a: example("flask.glb") }], own: [] },
  { versions: [{}], own: [[1, 2].map((x) => ({ objects: [mesh(x), { geometry: { type: "torus" } }] }))] },
];

/** Each request differs from its model's last in about one choice, which is how a stale step would show. */
async function expectSameAnswers(random, models, maxBytes, length) {
  const cache = new ModelCache(maxBytes);
  const states = models.map(({ versions, own }) => ({
    versions,
    files: versions[0],
    groups: [...VIEW_OPTIONS, ...VIEW_OPTIONS.slice(0, 2), ...MODEL_OPTIONS, ...own, ...own],
    chosen: new Map(own.slice(0, 1).map((group) => [group, group[0]])),
  }));
  let state = states[0];
  const requests = Array.from({ length }, () => {
    if (random.chance(0.25)) state = random.pick(states);
    if (random.chance(0.15)) state.files = random.pick(state.versions);
    const group = random.pick(state.groups);
    state.chosen.set(group, state.chosen.get(group) && random.chance(0.6) ? undefined : random.pick(group));
    return [state.files, Object.assign({}, ...state.chosen.values())];
  });
  // The plain answers come first, since drawing one would overwrite what the cache leaves in the core.
  const expected = [];
  for (const [files, options] of requests) expected.push(await seen(draw(undefined, files, options)));
  let hits = 0;
  for (const [index, [files, options]] of requests.entries()) {
    const pending = draw(cache, files, options);
    expect(await seen(pending), `request ${index}: ${JSON.stringify(options)}`).toEqual(expected[index]);
    hits += await pending.then(
      ({ isModelCached }) => Number(isModelCached),
      () => 0,
    );
    expect(cache.bytes).toBeLessThanOrEqual(maxBytes);
  }
  return hits;
}

it.each(seeds(14))("answers as without a cache, whatever came before (seed %i)", async (seed) => {
  const random = new Random(seed);
  const models = [MODELS[seed % MODELS.length], random.pick(MODELS)];
  // A small cache evicts as it goes.
  const maxBytes = seed % 5 === 0 ? 400_000 : 64 << 20;
  expect(await expectSameAnswers(random, models, maxBytes, 30)).toBeGreaterThan(2);
});

describeWithSamples("real files", (folder) => {
  const read = (sample) => {
    const paths = readdirSync(join(folder, sample), { recursive: true }).map((name) => [
      name,
      join(folder, sample, name),
    ]);
    const files = paths.filter(([, path]) => statSync(path).isFile()).map(([name, path]) => [name, readFileSync(path)]);
    return { versions: [Object.fromEntries(files)], own: [] };
  };
  it.each([
    ["gltf-fox", "stl-featuretype"],
    ["gltf-anisotropy-barn-lamp-ktx-basis-u", "obj-spider"],
  ])("answers as without a cache for %s and %s", async (...samples) => {
    expect(await expectSameAnswers(new Random(1), samples.map(read), 256 << 20, 10)).toBeGreaterThan(2);
  });
});
