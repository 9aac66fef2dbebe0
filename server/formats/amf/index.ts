/** The Additive Manufacturing File Format (ISO/ASTM 52915), plain or zipped. */

import { isZip, openZip } from "../../files/zip/index.js";
import { flattenTree, type TreeNode } from "../../mesh/node-tree.js";
import { Budget } from "../../parsing/budget.js";
import { Tokenizer } from "../../parsing/xml/tokenizer.js";
import { parseXml } from "../../parsing/xml/tree.js";
import { quote } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { multiply, rotation, scaling, translation } from "../../scene/matrix.js";
import type { Matrix, Model } from "../../scene/model.js";
import { asciiCompatible } from "../../scene/text.js";
import { MILLIMETERS } from "../../scene/units.js";
import type { ReadContext } from "../format.js";
import { amfEntry } from "./detect.js";
import { AmfObjects } from "./objects.js";
import { AmfParser } from "./parser.js";
import { AmfTextures } from "./textures.js";
import type { Amf } from "./types.js";

const PIECE_BYTES = 1 << 20;

export function readAmf(sent: Uint8Array, limits: Limits, context: ReadContext): Model {
  const budget = context.budget ?? new Budget(limits);
  // A zip of one zipped AMF looks just like a zipped AMF.
  const bytes = asciiCompatible(unzip(unzip(sent, budget), budget));
  const parser = new AmfParser(limits, budget);
  const tokenizer = new Tokenizer(context.name, parser.visitRoot, /(?:)/);
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) tokenizer.write(bytes.subarray(at, at + PIECE_BYTES));
  tokenizer.end();
  const amf = parser.finish();

  // The stream keeps only the start of an element's text, so a file with textures is read again as a tree.
  const isTextured = [...amf.objects.values()].some(({ volumes }) => volumes.some(({ maps }) => maps.size > 0));
  const elements = isTextured ? parseXml(context.name, bytes).all("texture") : [];
  const byId = new Map(elements.map((element) => [element.attribute("id") ?? "", element]));
  const objects = new AmfObjects(amf, new AmfTextures(byId, budget, amf.warnings), limits);
  const parts = flattenTree(arrange(amf, objects), limits);
  return { parts, upAxis: "z", unit: unitOf(amf), warnings: [...amf.warnings] };
}

function unzip(bytes: Uint8Array, budget: Budget): Uint8Array {
  if (!isZip(bytes)) return bytes;
  const zip = openZip(bytes);
  const { name, size } = amfEntry(zip) ?? { name: "model.amf", size: 0 };
  budget.spend(size);
  return zip.read(name);
}

function unitOf({ unit, warnings }: Amf): string | undefined {
  const name = unit.toLowerCase().replace("feet", "foot").replace("metre", "meter").replace("micrometer", "micron");
  if (name === "" || MILLIMETERS.has(name)) return name || "millimeter";
  warnings.add(`The unit ${quote(unit)} is not known.`);
  return undefined;
}

/** What is drawn is every object and constellation that no constellation holds. */
function arrange(amf: Amf, objects: AmfObjects): TreeNode {
  const meshes = new Map([...amf.objects].map(([id, object]) => [id, { parts: objects.parts(id, object) }]));
  const groups = new Map<string, TreeNode>([...amf.constellations.keys()].map((name) => [name, { name }]));
  const held = new Set<TreeNode>();
  for (const [name, group] of groups) {
    group.children = (amf.constellations.get(name) ?? []).flatMap(({ id, values }) => {
      // Slic3r gives its constellation the id 1, which one of its objects may have too.
      const target = meshes.get(id) ?? groups.get(id);
      if (target) held.add(target);
      else amf.warnings.add(`An instance of ${quote(id)} is left out, because the file has no such object.`);
      return target ? [{ matrix: placement(values), children: [target] }] : [];
    });
  }
  const roots = [...meshes.values(), ...groups.values()].filter((node) => !held.has(node));
  const reached = new Set<TreeNode>(roots);
  for (const node of reached) for (const child of node.children ?? []) reached.add(child);
  // Constellations that no root leads to hold one another, which `flattenTree` reports.
  return { children: [...roots, ...[...groups.values()].filter((group) => !reached.has(group))] };
}

function placement(values: number[]): Matrix {
  const [x = 0, y = 0, z = 0, rx = 0, ry = 0, rz = 0, scale = 1, sx = 1, sy = 1, sz = 1, mx = 1, my = 1, mz = 1] =
    values;
  // Slic3r, which alone writes scales, writes its angles in radians.
  const degrees = values.length > 6 ? 180 / Math.PI : 1;
  const turn = rotation([rx * degrees, ry * degrees, rz * degrees]);
  return [translation([x, y, z]), turn, scaling([scale * sx * mx, scale * sy * my, scale * sz * mz])].reduce(multiply);
}
