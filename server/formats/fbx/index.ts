/** Reads FBX, binary or text, from version 6100 to 7700. */

import type { Reference, References } from "../../files/references.js";
import { Budget } from "../../parsing/budget.js";
import { quoteAll } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import type { Model, Part, UpAxis } from "../../scene/model.js";
import { unitOf } from "../../scene/units.js";
import type { ReadContext } from "../format.js";
import { TextureFinder } from "../texture-finder.js";
import { listAnimations, pose } from "./animation.js";
import { Document, type FbxObject, type Properties } from "./document.js";
import { Materials, paletteOf } from "./materials.js";
import { placeNodes } from "./nodes.js";
import { PartList } from "./parts.js";
import { Textures } from "./textures.js";

const CENTIMETERS_A_METER = 100;
/** The subtypes of nodes whose geometry is no mesh. */
const UNDRAWN = /^(Nurb|TrimNurb|Patch|Line$|Subdiv)/;

export function readFbx(bytes: Uint8Array, limits: Limits, context: ReadContext): Model {
  const budget = context.budget ?? new Budget(limits);
  const isPosed = context.animation !== undefined || context.time !== undefined;
  const document = new Document(bytes, (size) => budget.spend(size), isPosed);
  const warnings: string[] = [];
  if (isPosed) pose(document, context, warnings);
  const placements = placeNodes(document);
  const materials = new Materials(document, new Textures(document, new TextureFinder(context, warnings), warnings));
  const list = new PartList(document, placements, materials, limits);

  const nodes = [...placements].filter(([node, { isCoarse }]) => !isCoarse && meshesOf(node).length > 0);
  const shown = nodes.filter(([node, { isVisible }]) => isVisible && node.properties.number("Show", 1) !== 0);
  // A file with nothing visible was exported from a hidden layer, and is still meant to be seen.
  for (const [node] of shown.length > 0 ? shown : nodes) list.add(node, meshesOf(node));
  const hidden = shown.length > 0 ? nodes.length - shown.length : 0;
  if (hidden > 0) warnings.push(`${hidden} hidden ${hidden === 1 ? "mesh is" : "meshes are"} not drawn.`);
  const undrawn = [...placements.keys()].filter(({ subtype }) => UNDRAWN.test(subtype)).map(({ name }) => name);
  if (undrawn.length > 0) {
    warnings.push(`NURBS, patches and curves are not drawn: ${quoteAll(undrawn)}. Convert them to polygons.`);
  }
  if (document.ofType("Deformer").some(({ subtype }) => subtype === "VertexCacheDeformer")) {
    warnings.push("Vertex caches are not read, so their meshes are drawn as the file stores them.");
  }
  return {
    parts: neverInvisible(list.parts),
    upAxis: upAxisOf(document.settings),
    unit: unitOf(document.settings.number("UnitScaleFactor", 1) / CENTIMETERS_A_METER),
    animations: listAnimations(document),
    warnings,
  };
}

/** Goes through each node's textures, and notes the images that they ask for. */
export function fbxReferences(bytes: Uint8Array): References {
  const document = new Document(bytes, () => {});
  const asked = new Map<string, Reference>();
  const finder = {
    find: (readings: string[]) => void asked.set(readings.join("\n"), { readings }),
    embedded: (_key: unknown, name: string) => ({ name, bytes: new Uint8Array() }),
  };
  const materials = new Materials(document, new Textures(document, finder, []));
  for (const node of document.ofType("Model")) materials.uvSets(paletteOf(node));
  return { named: [...asked.values()] };
}

function meshesOf(node: FbxObject): FbxObject[] {
  const meshes = [...new Set(node.connected("Geometry", "Mesh"))];
  return meshes[0]?.record === node.record ? [meshes[0]] : meshes;
}

/** Where every surface has no opacity, the exporter has mixed it up with transparency. */
function neverInvisible(parts: Part[]): Part[] {
  if (parts.some(({ material }) => material.color[3] > 0)) return parts;
  for (const { material } of parts) material.color[3] = 1;
  return parts;
}

function upAxisOf(settings: Properties): UpAxis {
  const axis = (["x", "y", "z"] as const)[settings.number("UpAxis", 1)] ?? "y";
  return settings.number("UpAxisSign", 1) < 0 ? `-${axis}` : axis;
}
