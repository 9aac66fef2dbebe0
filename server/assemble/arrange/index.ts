/** Places several models in one space: as they are if they fit together, and otherwise side by side. */

import type { LoadedModel } from "../../formats/index.js";
import { boundsOf } from "../../mesh/bounds.js";
import { type Box, emptyBox, expandByBox } from "../../scene/box.js";
import { IDENTITY, multiply, scaling, translation, upright } from "../../scene/matrix.js";
import type { Matrix, UpAxis, Vec3 } from "../../scene/model.js";
import { packInRows } from "../../scene/rows.js";
import { millimetersIn } from "../../scene/units.js";
import { times } from "../../scene/vector.js";
import { diagonal, findCollisions, type Solid } from "./collisions.js";

export interface Arrangement {
  /** Each matrix goes from the model's own space to the shared one. */
  members: { model: LoadedModel; matrix: Matrix }[];
  /** Of the shared space. */
  upAxis: UpAxis;
  unit?: string;
  isMoved: boolean;
}

/** Models that are spread over this many times the room that they need would be specks. */
const MAX_SPREAD = 8;

/** The shared space has the first model's up axis and the first unit that is named. `upAxis` overrides every file's. */
export function arrange(models: LoadedModel[], upAxis?: UpAxis): Arrangement {
  const space = { upAxis: upAxis ?? models[0].upAxis, unit: models.find((model) => model.unit)?.unit };
  if (models.length === 1) return { ...space, members: [{ model: models[0], matrix: IDENTITY }], isMoved: false };

  const rotations = models.map((model) => upright(upAxis ?? model.upAxis));
  const boxes = models.map((model, at) => boundsOf(placed(model, rotations[at])));
  const scales = scalesTo(space.unit, models, boxes);
  const matrices = scales.map((scale, at) => multiply(scaling([scale, scale, scale]), rotations[at]));
  const solids = models.map((model, at) => ({
    parts: placed(model, matrices[at]),
    box: { min: times(boxes[at].min, scales[at]), max: times(boxes[at].max, scales[at]) },
  }));
  const moves = findMoves(solids.filter(({ box }) => Number.isFinite(diagonal(box))));
  const toSharedAxes = transposed(upright(space.upAxis));
  const members = models.map((model, at) => {
    const move = translation(moves.get(solids[at]) ?? [0, 0, 0]);
    return { model, matrix: multiply(toSharedAxes, multiply(move, matrices[at])) };
  });
  return { ...space, members, isMoved: moves.size > 0 };
}

function placed({ parts }: LoadedModel, matrix: Matrix): LoadedModel["parts"] {
  return parts.map((part) => ({ ...part, matrix: multiply(matrix, part.matrix) }));
}

function transposed(matrix: Matrix): Matrix {
  return matrix.map((_, at) => matrix[4 * (at % 4) + (at >> 2)]);
}

/**
 * Files with no unit are in millimetres, as printers have it, or else in a unit that another file names: whichever
 * brings the files of their format nearer in size to those with a unit.
 */
function scalesTo(unit: string | undefined, models: LoadedModel[], boxes: Box[]): number[] {
  if (unit === undefined) return models.map(() => 1);
  const scaleOf = (name = "millimeter") => millimetersIn(name) / millimetersIn(unit);
  const sizes = models.map((model, at) => diagonal(boxes[at]) * (model.unit ? scaleOf(model.unit) : 1));
  const known = median(sizes.filter((_, at) => models[at].unit));
  const choices = [...new Set([scaleOf(), ...models.map((model) => scaleOf(model.unit))])];
  return models.map((model) => {
    if (model.unit) return scaleOf(model.unit);
    const size = median(sizes.filter((_, at) => models[at].format === model.format));
    const mismatch = (scale: number) => Math.max((size * scale) / known, known / (size * scale));
    return choices.reduce((best, scale) => (mismatch(scale) < mismatch(best) ? scale : best));
  });
}

function median(values: number[]): number {
  return values.filter(Number.isFinite).sort((a, b) => a - b)[values.length >> 1] ?? values[0];
}

/** The translation of each solid. Empty if all stay where they are. */
function findMoves(solids: Solid[]): Map<Solid, Vec3> {
  const assembly = findAssembly(solids);
  if (assembly.size === solids.length) return new Map();
  const loose = solids.filter((solid) => !assembly.has(solid)).map((solid) => [solid]);
  const groups = assembly.size > 0 ? [[...assembly], ...loose] : loose;
  const moves = packInRows(groups.map((group) => union(group.map(({ box }) => box))));
  return new Map(groups.flatMap((group, at) => group.map((solid) => [solid, moves[at]] as const)));
}

/** The solids that fit together as they are. Empty unless they are the majority, since a few may fit by chance. */
function findAssembly(solids: Solid[]): Set<Solid> {
  const collisions = findCollisions(solids);
  if (!collisions) return new Set();
  const kept = new Set(solids.keys());
  while (2 * kept.size > solids.length) {
    const worst = [...kept].reduce((a, b) => (collisions[b].size >= collisions[a].size ? b : a));
    if (collisions[worst].size === 0) {
      const assembly = [...kept].map((index) => solids[index]);
      return new Set(isScattered(assembly.map(({ box }) => box)) ? [] : assembly);
    }
    kept.delete(worst);
    for (const other of collisions[worst]) collisions[other].delete(worst);
  }
  return new Set();
}

function isScattered(boxes: Box[]): boolean {
  return diagonal(union(boxes)) > MAX_SPREAD * diagonal(union(boxes, packInRows(boxes)));
}

function union(boxes: Box[], moves: Vec3[] = []): Box {
  const whole = emptyBox();
  for (const [at, box] of boxes.entries()) expandByBox(whole, box, translation(moves[at] ?? [0, 0, 0]));
  return whole;
}
