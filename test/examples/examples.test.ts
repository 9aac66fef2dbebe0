import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { render } from "../../server/render/index.js";
import { picture } from "../support/picture.js";
import { Pixels } from "../support/pixels.js";

const example = (name: string) => readFileSync(new URL(`../../examples/${name}`, import.meta.url));

it.each([
  "part.stl",
  "scene.json",
  "kettle.glb",
  "flask.glb",
  "bearing.glb",
  "printing/project.3mf",
  "printing/vase.gcode",
  "printing/lattice.3mf",
  "captures/cactus.spz",
  "captures/hill.las.gz",
  "captures/hill-bare.las.gz",
])("draws %s without a warning", async (name) => {
  const image = await picture(example(name), { width: 64, height: 64, background: "transparent" });
  expect(image.warnings).toEqual([]);
  expect(image.count()).toBeGreaterThan(name.includes("/") ? 500 : 1000);
});

it.each(readdirSync(new URL("../../examples/shading", import.meta.url)))(
  "draws shading/%s without a warning",
  async (name) => {
    const image = await picture(example(`shading/${name}`), { width: 40, height: 32, background: "transparent" });
    expect(image.warnings).toEqual([]);
    expect(image.count()).toBeGreaterThan(80);
  },
);

it("draws terrace.json without a warning, with the sky in its arches", async () => {
  const files = ["coast.exr", "kettle.glb", "flask.glb", "bearing.glb"].map((name) => ({ name, bytes: example(name) }));
  const query = { width: "64", height: "28", samples: "4" };
  const { bytes, warnings } = await render({ scene: example("terrace.json"), files, query });
  expect(warnings).toEqual([]);
  expect((await Pixels.decode(bytes)).count(([red, , blue]) => blue > red + 40)).toBeGreaterThan(200);
});

it("part.stl is watertight: each edge is walked once in each direction", () => {
  const stl = example("part.stl");
  const edges: string[][] = [];
  for (let start = 96; start < stl.length; start += 50) {
    const [a, b, c] = [0, 12, 24].map((offset) => stl.toString("hex", start + offset, start + offset + 12));
    edges.push([a, b], [b, c], [c, a]);
  }
  const walked = new Set(edges.map(String));
  expect(walked.size).toBe(3 * stl.readUInt32LE(80));
  expect(edges.filter(([from, to]) => !walked.has(`${to},${from}`))).toEqual([]);
});
