/** Rhino's 3DM files, parsed by rhino3dm. It cannot mesh NURBS, so surfaces are drawn by their saved render meshes. */

import { flattenTree } from "../../mesh/node-tree.js";
import { Budget } from "../../parsing/budget.js";
import { cutOff, unreadable } from "../../parsing/problems.js";
import { RequestError } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import type { Model } from "../../scene/model.js";
import { unitOf } from "../../scene/units.js";
import { advisory } from "../../scene/warnings.js";
import type { ReadContext } from "../format.js";
import { TextureFinder } from "../texture-finder.js";
import { hasEndMark } from "./chunks.js";
import { Mesher } from "./geometry.js";
import { type Of, type Rhino, rhino3dm } from "./library.js";
import { Materials } from "./materials.js";
import { Objects } from "./objects.js";

const SAVE_MESHES = 'In Rhino, switch to a shaded view, and save without "Save small".';

const METERS = {
  Angstroms: 1e-10,
  Nanometers: 1e-9,
  Microns: 1e-6,
  Millimeters: 1e-3,
  Centimeters: 0.01,
  Decimeters: 0.1,
  Meters: 1,
  Dekameters: 10,
  Hectometers: 100,
  Kilometers: 1000,
  Microinches: 2.54e-8,
  Mils: 2.54e-5,
  Inches: 0.0254,
  Feet: 0.3048,
  Yards: 0.9144,
  Miles: 1609.344,
  NauticalMiles: 1852,
};

export function read3dm(bytes: Uint8Array, limits: Limits, context: ReadContext): Promise<Model> {
  return rhino3dm.use((rhino) => {
    const file: Of<"File3dm"> | null = rhino.File3dm.fromByteArray(bytes);
    if (file) return toModel(rhino, file, limits, context);
    throw hasEndMark(bytes)
      ? unreadable("The 3DM data is damaged, or is from a version after Rhino 8.")
      : cutOff("it has no end mark");
  });
}

function toModel(rhino: Rhino, file: Of<"File3dm">, limits: Limits, context: ReadContext): Model {
  const warnings: string[] = [];
  const materials = new Materials(rhino, file, new TextureFinder(context, warnings));
  const objects = new Objects(rhino, file, materials, warnings);
  const mesher = new Mesher(rhino, limits, context.budget ?? new Budget(limits));
  let [wires, annotations] = [0, 0];
  const surfaces = objects.tree((geometry) => {
    if (mesher.isWire(geometry)) wires++;
    if (isAnnotation(rhino, geometry)) annotations++;
    return mesher.surface(geometry);
  });
  let parts = flattenTree(surfaces, limits);

  if (mesher.unmeshed > 0 && parts.length === 0) {
    const cause = "The file was saved without render meshes, and its NURBS surfaces cannot be drawn without them.";
    throw new RequestError("unreadable_model", `${cause} ${SAVE_MESHES} Or export it as STEP.`);
  }
  if (mesher.unmeshed > 0) {
    warnings.push(`Surfaces with no render mesh are left out, in ${mesher.unmeshed} of the objects. ${SAVE_MESHES}`);
  }
  if (parts.length === 0) {
    const curvesAndPoints = objects.tree((geometry) => mesher.wire(geometry));
    parts = flattenTree(curvesAndPoints, limits);
  } else if (wires > 0) warnings.push(advisory("Curves and points are left out of a file that has surfaces."));
  if (annotations > 0) warnings.push(advisory("Text, dimensions and hatches are left out."));
  if (parts.length === 0 && objects.hidden > 0) warnings.push("Hidden objects and layers are not drawn.");
  return { parts, upAxis: "z", unit: unitOfFile(rhino, file), warnings };
}

function isAnnotation({ ObjectType }: Rhino, { objectType }: Of<"GeometryBase">): boolean {
  return [ObjectType.Annotation, ObjectType.TextDot, ObjectType.Hatch].includes(objectType);
}

function unitOfFile({ UnitSystem }: Rhino, file: Of<"File3dm">): string | undefined {
  const system = file.settings().modelUnitSystem;
  return unitOf(Object.entries(METERS).find(([name]) => UnitSystem[name as keyof typeof METERS] === system)?.[1]);
}
