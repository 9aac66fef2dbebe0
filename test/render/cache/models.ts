import { readFileSync } from "node:fs";
import sharp from "sharp";
import { render } from "../../../server/render/index.js";
import { RequestError } from "../../../server/scene/errors.js";
import { DEFAULT_LIMITS } from "../../../server/scene/limits.js";
import { assembly, model, object, ROOT } from "../../formats/3mf/fixtures.js";
import { boxes, cube } from "../../formats/3mf/solid-fixtures.js";
import { withAccessors } from "../../formats/gltf/support.js";
import { Random } from "../../support/random.js";
import { zipOf } from "../../support/zip.js";

export const example = (path) => readFileSync(new URL(`../../../examples/${path}`, import.meta.url));

/** A request, on fresh copies of its files. `cache` may be undefined. */
export function draw(cache, files, options = {}, limits = DEFAULT_LIMITS) {
  const copies = Object.entries(files).map(([name, bytes]) => ({ name, bytes: new Uint8Array(Buffer.from(bytes)) }));
  return render({ files: copies, json: structuredClone({ width: 32, ...options }) }, limits, undefined, cache);
}

/** All that a caller sees of an answer, be it a picture or a refusal. */
export function seen(pending) {
  return pending.then(
    ({ bytes, warnings }) => ({ bytes: Buffer.from(bytes).toString("base64"), warnings }),
    (error) => (error instanceof RequestError ? error.toProblem() : Promise.reject(error)),
  );
}

/** Stored, not compressed, so that every seed gives a file of one length. */
function noise(seed) {
  const random = new Random(seed);
  const texels = Uint8Array.from({ length: 3 * 128 * 128 }, () => random.integer(0, 255));
  return sharp(texels, { raw: { width: 128, height: 128, channels: 3 } })
    .png({ compressionLevel: 0 })
    .toBuffer();
}

const OBJ = `mtllib a.mtl
v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 1 0 -1\nv 1 1 -0.4\nv 0 1.5 0\nv 1 1.5 0.5
vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1
usemtl wall\nf 1/1 2/2 3/3 4/4\nf 2/1 5/2 6/3 3/4
usemtl ghost\nf 4 3 7\nl 7 8\np 8`;
const mtl = (color) => `newmtl wall\nKd ${color}\nmap_Kd a.png\nnewmtl ghost\nKd 1 0 0\nd 0`;

/** One model, with side files that differ or are missing. */
export const TEXTURED = [
  { "a.obj": OBJ, "a.mtl": mtl("1 1 1"), "a.png": await noise(1) },
  { "a.obj": OBJ, "a.mtl": mtl("1 1 1"), "a.png": await noise(2) },
  { "a.obj": OBJ, "a.mtl": mtl("1 0 1"), "a.png": await noise(1) },
  { "a.obj": OBJ, "a.mtl": mtl("1 1 1"), "b.png": await noise(1) },
  { "a.obj": OBJ, "a.mtl": mtl("1 1 1"), "a.png": "damaged" },
];

/** A triangle that moves past a still one, with a variant and a camera. */
export const ANIMATED = withAccessors(
  [
    ["VEC3", [0, 0, 0, 1, 0, 0, 0, 1, 0.5]],
    ["SCALAR", [0, 1]],
    ["VEC3", [0, 0, 0.2, 2, 0, 0.2]],
  ],
  {
    scenes: [{ nodes: [0, 1, 2] }],
    nodes: [{ mesh: 0 }, { mesh: 0, translation: [0, 1, 0] }, { camera: 0, translation: [0.5, 0.5, 4] }],
    cameras: [{ type: "perspective", perspective: { yfov: 0.8, znear: 0.1 } }],
    meshes: [
      {
        primitives: [
          {
            attributes: { POSITION: 0 },
            material: 0,
            extensions: { KHR_materials_variants: { mappings: [{ material: 1, variants: [0] }] } },
          },
        ],
      },
    ],
    materials: [
      [1, 0, 0, 1],
      [0, 0, 1, 1],
    ].map((baseColorFactor) => ({ pbrMetallicRoughness: { baseColorFactor } })),
    extensions: { KHR_materials_variants: { variants: [{ name: "blue" }] } },
    animations: [
      { samplers: [{ input: 1, output: 2 }], channels: [{ sampler: 0, target: { node: 1, path: "translation" } }] },
    ],
  },
);

/** A blue cube, flush in a corner of a red one. */
export const INLAID = zipOf({
  [ROOT]: model(
    `<basematerials id="9"><base name="a" displaycolor="#FF0000"/><base name="b" displaycolor="#0000FF"/></basematerials>` +
      object(1, boxes([cube(0, 10)]), 'pid="9" pindex="0"') +
      object(2, boxes([cube(4, 10)]), 'pid="9" pindex="1"') +
      assembly(3, 'objectid="1"', 'objectid="2"'),
    ['objectid="3"'],
  ),
});

/** Six layers of a square, so that 16, 32 and 64 pixels each show the beads in their own way. */
export const GCODE = `M83\n${[1, 2, 3, 4, 5, 6]
  .map((layer) => `G0 X0 Y0 Z${0.2 * layer}\n${["X2", "Y2", "X0", "Y0"].map((to) => `G1 ${to} E0.07\n`).join("")}`)
  .join("")}`;
