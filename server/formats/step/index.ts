/** STEP: assemblies, colours and tessellated bodies are read here, and OpenCASCADE meshes the exact bodies. */

import { elementCount } from "../../mesh/counts.js";
import { Budget } from "../../parsing/budget.js";
import { checkParts, checkTriangles, missingFile, WHERE_FILES_GO } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import type { Matrix, Model } from "../../scene/model.js";
import { unitOf } from "../../scene/units.js";
import type { ReadContext } from "../format.js";
import { Assembly, type Body } from "./assembly.js";
import { meshBodies } from "./brep.js";
import { type ColoredMesh, gatherFaces, PartList } from "./faces.js";
import { nothingMeshed } from "./problems.js";
import { TessellatedReader } from "./tessellated.js";

export async function readStep(bytes: Uint8Array, limits: Limits, context: ReadContext): Promise<Model> {
  const { instances, missing, unit, warnings: skipped } = new Assembly(bytes, context);
  if (instances.length === 0 && missing.size > 0) throw missingFile([...missing][0], context.fileNames);
  const budget = context.budget ?? new Budget(limits);
  const meshes = new Map<Body, ColoredMesh[]>();
  const exact = instances.filter(({ body }) => !body.isTessellated);
  const problems = await meshBodies(exact, { unit, limits, context }, (body, faces) => {
    meshes.set(body, gatherFaces(faces, 1 / unit, budget));
  });
  const tessellated = new TessellatedReader(budget);
  const list = new PartList();
  let triangles = 0;
  for (const { body, matrix, color } of instances) {
    const own = meshes.get(body) ?? gatherFaces(tessellated.read(body), body.unit / unit, budget);
    meshes.set(body, own);
    for (const { mesh } of own) triangles += elementCount(mesh);
    checkTriangles(triangles, limits);
    checkParts(list.parts.length + own.length);
    list.add(own, inUnit(matrix, unit), color);
  }
  const warnings = [
    ...[...missing].map((name) => `The part ${quote(name)} is missing. ${WHERE_FILES_GO}`),
    ...problems,
    ...skipped,
  ];
  if (triangles === 0) throw nothingMeshed("STEP", warnings);
  return { parts: list.parts, upAxis: "z", unit: unitOf(unit / 1000), warnings };
}

function inUnit(matrix: Matrix, unit: number): Matrix {
  return matrix.map((value, at) => (at >= 12 && at < 15 ? value / unit : value));
}
