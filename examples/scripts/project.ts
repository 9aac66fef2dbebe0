// Writes examples/printing/project.3mf, laid out as Bambu Studio saves a project: a tag with inlaid letters and a
// negative volume on one plate, and a painted pot on another. Run it with `npx tsx examples/scripts/project.ts`.

import { writeFile } from "node:fs/promises";
import { meshObject, pack3mf } from "./3mf.js";
import { cap, circle, type Loop, type Point, polar, type Triangle, wall } from "./solid.js";

const FILAMENTS = ["#1F6F8B", "#F4EFE6", "#F2A03D"];
const TAG_TOP = 4;
const PAINT_DEPTH = 5;

/** Loops climb outside, and may then descend inside. */
function solid(loops: Loop[]): Triangle[] {
  return [...wall(loops), ...cap("down", loops[0], []), ...cap("up", loops[loops.length - 1], [])];
}

function tagOutline(radius: number, z: number): Loop {
  const end = (x: number, start: number): Loop =>
    Array.from({ length: 25 }, (_, i) => polar(radius, start + (i * Math.PI) / 24, z)).map(([dx, y]) => [x + dx, y, z]);
  return [...end(15, -Math.PI / 2), ...end(-15, Math.PI / 2)];
}

/** A letter from its outline, as x, y, x, y… counter-clockwise. Its top is flush with the tag's. */
function letter(left: number, outline: number[]): Triangle[] {
  const loop = (z: number): Loop =>
    Array.from({ length: outline.length / 2 }, (_, i) => [left + outline[2 * i], outline[2 * i + 1] - 7, z]);
  return solid([loop(TAG_TOP - 1), loop(TAG_TOP)]);
}

const tag = solid([tagOutline(14, 0), tagOutline(14, TAG_TOP - 0.8), tagOutline(13.2, TAG_TOP)]);
const letters = [
  ...letter(-12, [0, 0, 3, 0, 3, 5, 7, 0, 10.5, 0, 5, 7, 10.5, 14, 7, 14, 3, 9, 3, 14, 0, 14]),
  ...letter(0.5, [0, 0, 9, 0, 9, 3, 3, 3, 3, 5.5, 8, 5.5, 8, 8.5, 3, 8.5, 3, 11, 9, 11, 9, 14, 0, 14]),
  ...letter(11, [4.5, 0, 7.5, 0, 7.5, 6, 12, 14, 8.7, 14, 6, 9, 3.3, 14, 0, 14, 4.5, 6]),
];
const hole = solid([-2, 8].map((z) => circle(3.5, z, 32).map(([x, y]): Point => [x - 20, y, z])));
const POT_PROFILE = [
  [16, 0],
  [19, 12],
  [22, 24],
  [24, 32],
  [22, 32],
  [14.5, 2],
];
const pot = solid(POT_PROFILE.map(([radius, z]) => circle(radius, z, 48)));

/** The filament of a point on the pot, or 0 for the pot's own: two waves round the outside. */
function brush([x, y, z]: Point): number {
  if (Math.hypot(x, y) < 15.5 + z / 4) return 0;
  const height = z - 3 * Math.sin(6 * Math.atan2(y, x));
  return height < 10 ? 1 : height > 14 && height < 19 ? 2 : 0;
}

const middle = (a: Point, b: Point): Point => a.map((value, k) => (value + b[k]) / 2) as Point;

/** The digits are read from the last to the first, so a split's own digit follows its children's. */
function paintTree([a, b, c]: Triangle, depth = PAINT_DEPTH): string {
  const [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
  if (depth === 0) return (4 * brush(middle(a, bc))).toString(16);
  const quarters = [
    [a, ab, ca],
    [ab, b, bc],
    [bc, c, ca],
    [ab, bc, ca],
  ];
  const children = quarters.map((quarter) => paintTree(quarter, depth - 1));
  return children.every((child) => child.length === 1 && child === children[0]) ? children[0] : `${children.join("")}3`;
}

const assembly = (id: number, parts: number[]): string =>
  `<object id="${id}" type="model"><components>${parts.map((part) => `<component objectid="${part}"/>`).join("")}</components></object>`;
const setting = (key: string, value: string | number): string => `<metadata key="${key}" value="${value}"/>`;
const part = (id: number, extruder: number, subtype = "normal_part"): string =>
  `<part id="${id}" subtype="${subtype}">${setting("extruder", extruder)}</part>`;
const plate = (number: number, name: string, object: number): string =>
  `<plate>${setting("plater_id", number)}${setting("plater_name", name)}
<model_instance>${setting("object_id", object)}${setting("instance_id", 0)}</model_instance></plate>`;
const item = (id: number, x: number): string => `<item objectid="${id}" transform="1 0 0 0 1 0 0 0 1 ${x} 128 0"/>`;

const resources = [
  meshObject(1, tag),
  meshObject(2, letters),
  meshObject(3, hole),
  meshObject(4, pot, paintTree),
  assembly(5, [1, 2, 3]),
  assembly(6, [4]),
];
const project = pack3mf(resources.join("\n"), item(5, 128) + item(6, 128 + 1.2 * 256), "", {
  "Metadata/model_settings.config": `<config>
<object id="5">${part(1, 1)}${part(2, 2)}${part(3, 1, "negative_part")}</object>
<object id="6">${part(4, 3)}</object>
${plate(1, "Tag", 5)}${plate(2, "Pot", 6)}</config>`,
  "Metadata/project_settings.config": JSON.stringify({
    filament_colour: FILAMENTS,
    printable_area: ["0x0", "256x0", "256x256", "0x256"],
  }),
});
await writeFile(new URL("../printing/project.3mf", import.meta.url), project);
