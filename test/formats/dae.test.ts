import { expect, test } from "vitest";
import { readAmf } from "../../server/formats/amf/index.js";
import { readDae } from "../../server/formats/dae/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";
import { expectToSurviveDamage, sideFiles } from "./damage.js";
import { bounds, corners, outcome, read } from "./support.js";

const source = (id, values, stride, kind = "float") =>
  `<source id="${id}"><${kind}_array id="${id}a">${values}</${kind}_array>
  <technique_common><accessor source="#${id}a" stride="${stride}"/></technique_common></source>`;
const input = (semantic, id, offset = 0) => `<input semantic="${semantic}" source="#${id}" offset="${offset}"/>`;
const primitive = (kind, body) => `<${kind} material="s">${input("VERTEX", "v")}${body}</${kind}>`;
// A square of side 4, and one of side 2 inside it. Each fourth number is padding.
const POINTS = "0 0 0 9 4 0 0 9 4 4 0 9 0 4 0 9 1 1 0 9 3 1 0 9 3 3 0 9 1 3 0 9";
const INSTANCE = `<instance_geometry url="#g"/>`;
const dae = ({ faces = primitive("trifans", "<p>0 1 2 3</p>"), node = INSTANCE, more = "" }) =>
  `<COLLADA><asset><unit meter="0.0254"/><up_axis>Z_UP</up_axis></asset>${more}<geometry id="g"><mesh>
  ${source("p", POINTS, 4)}<vertices id="v">${input("POSITION", "p")}</vertices>${faces}</mesh></geometry>
  <visual_scene><node id="n">${node}</node></visual_scene></COLLADA>`;
const box = async (text) => {
  const { min, max } = bounds(corners(await read(text)));
  return [...min, ...max].map((value) => Math.round(value * 1e4) / 1e4 + 0);
};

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
  node: `<node sid="bone"><translate>0 0 3</translate></node>
    <node><translate>50 0 0</translate><instance_controller url="#c"/></node>`,
});

test("a morphed skin follows its joints, and not its own node", async () => {
  expect(await box(SKINNED)).toEqual([0, 0, 2, 6, 6, 2]);
});

test.each([
  [`opaque="A_ONE"`, "1 1 1 0.5", 0.5, 0.25],
  [`opaque="RGB_ZERO"`, "0.25 0.25 0.25 1", 1, 0.75],
  ["", "1 1 1 1", 0, 1],
])("transparency with %s, %s and %d", async (mode, color, factor, opacity) => {
  const more = `<material id="s"><instance_effect url="#e"/></material><effect id="e"><profile_COMMON><technique><phong>
    <transparent ${mode}><color>${color}</color></transparent><transparency><float>${factor}</float></transparency>
    </phong></technique></profile_COMMON></effect>`;
  const [{ material }] = (await read(dae({ more }))).parts;
  expect([material.color[3], material.isFallback]).toEqual([opacity, undefined]);
});

test("a node that instances itself is refused", async () => {
  expect(await outcome(read(dae({ node: `${INSTANCE}<instance_node url="#n"/>` })))).toMatch(/contains itself/);
});

const vertex = (x, y) => `<vertex><coordinates><x>${x}</x><y>${y}</y><z>0</z></coordinates></vertex>`;
const AMF = `<amf unit="feet"><object id="1"><color><r>1</r><g>0</g><b>0</b></color><mesh>
  <vertices>${vertex(0, 0)}${vertex(2, 0)}${vertex(0, 1)}</vertices><volume><color><r>0</r><g>1</g><b>0</b><a>0</a></color>
  <triangle><v1>0</v1><v2>1</v2><v3>2</v3></triangle></volume></mesh></object>
  <constellation id="2"><instance objectid="1"><deltax>5</deltax><rz>90</rz></instance></constellation></amf>`;

test("an AMF constellation turns and then moves, and a volume's colour wins over its object's", async () => {
  const { unit, parts } = await read(AMF);
  expect([unit, parts[0].material.color, await box(AMF)]).toEqual(["foot", [0, 1, 0, 1], [4, 0, 0, 5, 2, 0]]);
});

test.each([
  ["COLLADA", SKINNED, readDae],
  ["AMF", AMF, readAmf],
])("damaged %s is read or refused", (_, text, reader) => {
  expectToSurviveDamage(text, (bytes) => reader(bytes, DEFAULT_LIMITS, sideFiles()));
});
