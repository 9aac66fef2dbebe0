import { describe, expect, test } from "vitest";
import { readDae } from "../../server/formats/dae/index.js";
import { listReferences } from "../../server/formats/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { zipOf } from "../support/zip.js";
import { boxOf, dae, INSTANCE, input, primitive, readFiles, source } from "./dae-files.js";
import { atCorners, expectToSurviveDamage, sideFiles } from "./damage.js";
import { corners, outcome, read } from "./support.js";

const box = async (text) => boxOf(await read(text));

test.each([
  ["triangles", "<p>0 1 2 0 2 3</p>", 16],
  ["polylist", "<vcount>2 4</vcount><p>0 1 0 1 2 3</p>", 16],
  ["trifans", "<p>0 1 2 3</p>", 16],
  ["tristrips", "<p>0 1 3 2</p>", 16],
  ["polygons", "<ph><p>0 1 2 3</p><h>7 6 5 4</h></ph>", 12],
])("COLLADA's %s have the right signed area", async (kind, body, area) => {
  const model = await read(dae({ faces: primitive(kind, body) }));
  const points = corners(model);
  let sum = 0;
  for (let at = 0; at < points.length; at += 3) {
    const [a, b, c] = points.slice(at, at + 3);
    sum += ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
  }
  expect([sum, model.unit, model.upAxis]).toEqual([area, "inch", "z"]);
});

test.each([
  ["<translate>1 0 0</translate><scale>2 1 1</scale>", [1, 0, 0, 9, 4, 0]],
  ["<rotate>0 0 1 90</rotate>", [-4, 0, 0, 0, 4, 0]],
  ["<matrix>1 0 0 5 0 1 0 6 0 0 1 7 0 0 0 1</matrix>", [5, 6, 7, 9, 10, 7]],
  ["<lookat>1 0 0 0 0 0 0 1 0</lookat>", [1, 0, -4, 1, 4, 0]],
  ["<skew>45 0 1 0 1 0 0</skew>", [0, 0, 0, 8, 4, 0]],
])("a node is placed by %s", async (transform, expected) => {
  expect(await box(dae({ node: transform + INSTANCE }))).toEqual(expected);
});

const SKINNED = dae({
  more: `<controller id="m"><morph source="#g" method="RELATIVE">${source("t", "g", 1, "IDREF")}${source("k", 0.5, 1)}
    <targets>${input("MORPH_TARGET", "t")}${input("MORPH_WEIGHT", "k")}</targets></morph></controller>
    <controller id="c"><skin source="#m">${source("j", "bone", 1, "Name")}${source("w", 1, 1)}
    ${source("i", "1 0 0 0 0 1 0 0 0 0 1 -1 0 0 0 1", 16)}<joints>${input("JOINT", "j")}${input("INV_BIND_MATRIX", "i")}</joints>
    <vertex_weights>${input("JOINT", "j")}${input("WEIGHT", "w")}<vcount>1 1 1 1</vcount><v>0 0 0 0</v></vertex_weights>
    </skin></controller>`,
  node: `<node id="hip" sid="bone"><translate sid="t">0 0 3</translate></node>
    <node><translate>50 0 0</translate><instance_controller url="#c"/></node>`,
});

test("a morphed skin follows its joints, and not its own node", async () => {
  expect(await box(SKINNED)).toEqual([0, 0, 2, 6, 6, 2]);
});

test("a node that instances itself is refused", async () => {
  expect(await outcome(read(dae({ node: `${INSTANCE}<instance_node url="#n"/>` })))).toMatch(/contains itself/);
});

test.each([
  ["lines", "<p>0 1 1 2</p>"],
  ["linestrips", "<p>0 1 2</p>"],
])("%s are drawn as lines", async (kind, body) => {
  const [{ mesh }] = (await read(dae({ faces: primitive(kind, body) }))).parts;
  expect([mesh.kind, atCorners(mesh, "positions").join(" ")]).toEqual(["lines", "0,0,0 4,0,0 4,0,0 4,4,0"]);
});

test("instances of a node share one mesh", async () => {
  const node = `<instance_node url="#part"/><node><translate>0 0 2</translate><instance_node url="#part"/></node>`;
  const model = await read(dae({ node, more: `<library_nodes><node id="part">${INSTANCE}</node></library_nodes>` }));
  expect(boxOf(model)).toEqual([0, 0, 0, 4, 4, 2]);
  expect(model.parts[0].mesh).toBe(model.parts[1].mesh);
});

test("instances that multiply past the limits are refused before they are placed", async () => {
  const level = (_, at) => `<node id="l${at + 1}">${`<instance_node url="#l${at}"/>`.repeat(10)}</node>`;
  const more = `<node id="l0">${INSTANCE}</node>${Array.from({ length: 12 }, level).join("")}`;
  expect(await outcome(read(dae({ more, node: `<instance_node url="#l12"/>` })))).toMatch(/^limit_exceeded/);
});

test("an entity is not expanded", async () => {
  const text = `<!DOCTYPE COLLADA [<!ENTITY far "9">]>${dae({ node: `<translate>&far; 0 0</translate>${INSTANCE}` })}`;
  expect(await outcome(read(text))).toMatch(/entit/i);
});

test("a camera's horizontal angle and aspect ratio give its vertical angle", async () => {
  const more = `<camera id="eye"><optics><technique_common><perspective><xfov>90</xfov>
    <aspect_ratio>${Math.sqrt(3)}</aspect_ratio></perspective></technique_common></optics></camera>`;
  const { cameras } = await read(dae({ more, node: `${INSTANCE}<instance_camera url="#eye"/>` }));
  expect(cameras[0].lens.fov).toBeCloseTo(60);
});

describe("other files", () => {
  const millimetersYUp = (node) => dae({ asset: `<unit meter="0.001"/>`, node });

  test.each([`<instance_node url="my%20parts/a.dae#n"/>`, `<instance_geometry url="my%20parts/a.dae#g"/>`])(
    "%s is brought to the model's unit and axes",
    async (node) => {
      const model = await readFiles({ "top.dae": millimetersYUp(node), "my parts/a.dae": dae() });
      expect(boxOf(model)).toEqual([0, 0, -101.6, 101.6, 0, 0]);
      const { named } = await listReferences(Buffer.from(millimetersYUp(node)), false);
      expect(named).toEqual([{ readings: ["my parts/a.dae"], isModel: true }]);
    },
  );

  test("one that is missing is a warning", async () => {
    const { warnings } = await read(dae({ node: `${INSTANCE}<instance_node url="b.dae#n"/>` }));
    expect(warnings.join()).toMatch(/"b.dae#n".*its file is missing/);
  });

  test("two that instance each other are refused", async () => {
    const [a, b] = ["b", "a"].map((other) => dae({ node: `${INSTANCE}<instance_node url="${other}.dae#n"/>` }));
    expect(await outcome(readFiles({ "a.dae": a, "b.dae": b }))).toMatch(/contains itself/);
  });
});

describe("archives", () => {
  const placed = (href, more = "") => `<Placemark><Model>${more}<Link><href>${href}</href></Link></Model></Placemark>`;
  const other = dae({ node: `<translate>9 9 9</translate>${INSTANCE}` });

  test.each([
    ["manifest.xml", "<dae_root>./models/b.dae</dae_root>"],
    ["doc.kml", `<kml>${placed("models/b.dae")}</kml>`],
  ])("%s names the model", async (name, index) => {
    expect(await box(zipOf({ "a.dae": other, [name]: index, "models/b.dae": dae() }))).toEqual([0, 0, 0, 4, 4, 0]);
  });

  test("a KML places several models in metres, with headings that run clockwise", async () => {
    const where = "<Location><altitude>7</altitude></Location><Orientation><heading>90</heading></Orientation>";
    const kml = `<kml>${placed("a.dae")}${placed("a.dae", where)}</kml>`;
    expect(await box(zipOf({ "doc.kml": kml, "a.dae": dae() }))).toEqual([0, -0.1016, 0, 0.1016, 0.1016, 7]);
  });

  test("a KMZ of placemarks says why nothing is drawn", async () => {
    expect(await outcome(read(zipOf({ "doc.kml": "<kml><Placemark/></kml>" })))).toMatch(/^empty_model.*no COLLADA/);
  });
});

/** Keys at 0 and 2 seconds. `tangents` are those that leave the first key and that arrive at the second. */
function animation(id, target, values, interpolation = "LINEAR", [leaving, arriving] = ["", ""]) {
  const arrays = {
    INPUT: "0 2",
    OUTPUT: values,
    OUT_TANGENT: `${leaving} ${leaving}`,
    IN_TANGENT: `${arriving} ${arriving}`,
  };
  const sources = Object.entries(arrays).map(([semantic, numbers]) => source(id + semantic, numbers, 1));
  const inputs = [...Object.keys(arrays), "INTERPOLATION"].map((semantic) => input(semantic, id + semantic));
  return `<library_animations><animation id="${id}">${sources.join("")}
    ${source(`${id}INTERPOLATION`, `${interpolation} ${interpolation}`, 1, "Name")}
    <sampler id="${id}s">${inputs.join("")}</sampler><channel source="#${id}s" target="${target}"/>
    </animation></library_animations>`;
}

describe("animation", () => {
  const REST = "1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1";
  const node = `<translate sid="t">0 0 0</translate><rotate sid="r">0 0 1 0</rotate><matrix sid="m">${REST}</matrix>`;
  const posed = (more, pose) => readFiles({ "a.dae": dae({ more, node: node + INSTANCE }) }, pose);
  const raised = (z) => [0, 0, z, 4, 4, z];

  test.each([
    [["n/t", "0 0 0 0 0 8"], 0.5, raised(2)],
    [["n/t.Z", "0 8"], 9, raised(8)],
    [["n/t(2)", "1 8", "STEP"], 1.9, raised(1)],
    [["n/m(3)(2)", "0 8"], 1, raised(4)],
    [["n/r.ANGLE", "0 180"], 1, [-4, 0, 0, 0, 4, 0]],
    // Half of a quarter turn, at full size.
    [["n/m", `${REST} 0 -1 0 0 1 0 0 0 0 0 1 0 0 0 0 1`], 1, [-2.8284, 0, 0, 2.8284, 5.6569, 0]],
    // With these control points the time is 2s³, and the value is 8s³ + 24s²(1 − s).
    [["n/t.Z", "0 8", "BEZIER", ["0 0", "0 8"]], 0.25, raised(4)],
    [["n/t.Z", "0 8", "HERMITE", ["2 8", "2 0"]], 1, raised(5)],
  ])("%j at %d s", async (channel, time, expected) => {
    expect(boxOf(await posed(animation("a", ...channel), { time }))).toEqual(expected);
  });

  test("a clip plays its own animations from its start, and without one the model is at rest", async () => {
    const more = `${animation("a", "n/t.X", "5 8")}${animation("b", "n/t.Z", "0 8")}<library_animation_clips>
      <animation_clip name="rise" start="1"><instance_animation url="#b"/></animation_clip></library_animation_clips>`;
    const rest = await posed(more, {});
    expect([boxOf(rest), rest.animations]).toEqual([raised(0), [{ name: "rise", duration: 1 }]]);
    expect(boxOf(await posed(more, { animation: "rise", time: 0.5 }))).toEqual(raised(6));
    expect(await outcome(posed(more, { animation: "fall" }))).toMatch(/no animation "fall".*"rise"/);
  });

  test("what is not animated is a warning", async () => {
    expect((await posed(animation("a", "lamp/color", "0 1"), { time: 1 })).warnings.join()).toMatch(/Only the anim/);
    expect((await posed("", { time: 1 })).warnings.join()).toMatch(/no animations/);
  });

  const channels = animation("a", "k(0)", "0 2") + animation("b", "hip/t.Z", "0 8", "BEZIER", ["0 0", "2 8"]);
  const ANIMATED = SKINNED.replace("<geometry", `${channels}$&`);

  test("joints and morph weights move", async () => {
    expect(boxOf(await readFiles({ "a.dae": ANIMATED }, { time: 1 }))).toEqual([0, 0, 3, 8, 8, 3]);
  });

  test("a damaged file is posed or refused", () => {
    expectToSurviveDamage(ANIMATED, (bytes) => readDae(bytes, DEFAULT_LIMITS, { ...sideFiles(), time: 1 }));
  });
});

test("an accessor starts at its offset, and skips a param without a name", async () => {
  const params = `<param name="X"/><param/><param name="Y"/><param name="Z"/>`;
  const text = dae({ faces: primitive("triangles", "<p>0 1 2</p>") })
    .replace(/(<float_array id="pa">)[^<]*/, "$1 7 0 7 0 0 1 7 0 0 0 7 2 3")
    .replace(`stride="4"/>`, `stride="4" offset="1">${params}</accessor>`);
  expect(await box(text)).toEqual([0, 0, 0, 1, 2, 3]);
});
