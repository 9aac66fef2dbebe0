/** Cuts a prim's points, faces and primvars into a mesh for each of its materials. */

import type { Shape } from "../../../mesh/solids/polygons.js";
import { toParts } from "../../../mesh/surface/parts.js";
import { rowStart } from "../../../mesh/surface/rows.js";
import { type Channel, flipUvs, type Surface } from "../../../mesh/surface/surface.js";
import { quote } from "../../../scene/errors.js";
import { DEFAULT_MATERIAL } from "../../../scene/materials.js";
import type { Mesh } from "../../../scene/model.js";
import { tileOfFace } from "../../face-tiles.js";
import type { Prim } from "../compose/prim.js";
import type { Numbers } from "../layer.js";
import type { Reading } from "../reading.js";
import { type Primvar, resized, spread } from "./primvars.js";
import { readTopology } from "./topology.js";

/** A control mesh stands for a smooth surface, but a box's sides would look dented if they were smoothed. */
const SUBDIVISION_CREASE_ANGLE = 70;

/** The faces that one material is bound to. The first group has no `faces`, and takes all that the others leave. */
export interface Group {
  faces?: Numbers;
  hasTiles: boolean;
  hasColors: boolean;
}

export interface Channels {
  normals?: Primvar;
  uvs?: Primvar;
  uvs2?: Primvar;
  color?: Primvar;
  opacity?: Primvar;
}

export interface Piece extends Shape {
  group: number;
  tile?: number;
}

export function cutPieces(prim: Prim, channels: Channels, groups: Group[], reading: Reading): Piece[] {
  const surface = readTopology(prim, reading);
  if (!surface) return [];
  addChannels(surface, prim, channels, reading);
  if (prim.type === "Mesh" && prim.text("orientation") === "leftHanded") reverseFaces(surface);
  const labels = labelFaces(surface, groups, prim.numbers("holeIndices"));
  const labelOf = new Map<Mesh, number>();
  const note = (label: number, mesh: Mesh) => {
    labelOf.set(mesh, label);
    return DEFAULT_MATERIAL;
  };
  const scheme = prim.text("subdivisionScheme");
  const isSmooth = prim.type === "Mesh" && scheme !== "none" && scheme !== "bilinear";
  return toParts([surface], note, reading.limits).flatMap(({ mesh, matrix }) => {
    const label = labels[labelOf.get(mesh) ?? 0];
    if (!label) return [];
    if (!groups[label.group].hasColors) mesh.colors = undefined;
    if (isSmooth && !mesh.normals) mesh.defaultCreaseAngle = SUBDIVISION_CREASE_ANGLE;
    return { mesh, matrix, ...label };
  });
}

function addChannels(surface: Surface, prim: Prim, channels: Channels, reading: Reading): void {
  const { budget } = reading;
  const topology = { ...surface, pointCount: surface.positions.length / 3 };
  const channel = (primvar: Primvar | undefined, size: number): Channel | undefined => {
    if (!primvar) return undefined;
    const spreading = spread(primvar, topology, budget);
    if (spreading) return { ...spreading, values: resized(primvar, size, budget) };
    const warning = `${quote(primvar.name)} of ${quote(prim.path)} is left out, because it has too few values.`;
    reading.warnOnce(primvar.name, warning);
    return undefined;
  };
  surface.normals = channel(channels.normals, 3);
  surface.uvs = channel(channels.uvs, 2);
  surface.uvs2 = channel(channels.uvs2, 2);
  for (const uvs of [surface.uvs, surface.uvs2]) if (uvs) flipUvs(uvs.values);
  const [color, opacity] = [channel(channels.color, 3), channel(channels.opacity, 1)];
  if (color || opacity) surface.colors = joinColors(surface, color, opacity, reading);
}

/** The two may be interpolated differently. If either has indices, each corner gets a colour of its own. */
function joinColors(surface: Surface, color: Channel | undefined, opacity: Channel | undefined, reading: Reading) {
  const { corners, positions } = surface;
  const isByCorner = Boolean(color?.indices || opacity?.indices);
  const count = isByCorner ? corners.length : positions.length / 3;
  const values = reading.budget.floats(4 * count).fill(1);
  const copy = (source: Channel, size: number, offset: number): void => {
    const indices = isByCorner ? (source.indices ?? corners) : undefined;
    for (let item = 0; item < count; item++) {
      for (let at = 0; at < size; at++) {
        const value = source.values[size * (indices ? indices[item] : item) + at];
        if (value < 1) values[4 * item + offset + at] = Math.max(value, 0);
      }
    }
  };
  if (color) copy(color, 3, 0);
  if (opacity) copy(opacity, 1, 3);
  return { values, indices: isByCorner ? corners.map((_, at) => at) : undefined };
}

/** Each face keeps its first corner, and so a quad keeps its diagonal. */
function reverseFaces(surface: Surface): void {
  surface.corners = surface.corners.slice();
  const { corners, faces, normals, uvs, uvs2, colors } = surface;
  for (const list of [corners, normals?.indices, uvs?.indices, uvs2?.indices, colors?.indices]) {
    if (!list) continue;
    for (let face = 0; face < faces.count; face++) {
      for (let low = rowStart(faces, face) + 1, high = rowStart(faces, face + 1) - 1; low < high; low++, high--) {
        [list[low], list[high]] = [list[high], list[low]];
      }
    }
  }
}

type Label = Pick<Piece, "group" | "tile"> | undefined;

/** Sets the surface's `materials` to indices into the result, in which holes have no label. */
function labelFaces(surface: Surface, groups: Group[], holes: Numbers | undefined): Label[] {
  const labels: Label[] = groups.map((_, group) => ({ group }));
  if (groups.length === 1 && !groups[0].hasTiles && !holes?.length) return labels;
  const materials = new Uint32Array(surface.faces.count);
  surface.materials = materials;
  for (const [group, { faces }] of groups.entries()) for (const face of faces ?? []) materials[face] = group;
  const hole = labels.push(undefined) - 1;
  for (const face of holes ?? []) materials[face] = hole;
  if (!groups.some(({ hasTiles }) => hasTiles)) return labels;
  const tiled = new Map<number, number>();
  for (const [face, group] of materials.entries()) {
    const tile = groups[group]?.hasTiles ? tileOfFace(surface, face)?.tile : undefined;
    if (tile === undefined) continue;
    const key = tile * groups.length + group;
    if (!tiled.has(key)) tiled.set(key, labels.push({ group, tile }) - 1);
    materials[face] = tiled.get(key) as number;
  }
  return labels;
}
