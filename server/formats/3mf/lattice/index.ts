/** Beam lattices: data.ts scans one, shapes.ts makes its beams round, clip.ts clips them and writer.ts joins them. */

import { withBooleans } from "../../../mesh/boolean/index.js";
import { BooleanFailure } from "../../../mesh/boolean/work.js";
import { narrowPositions } from "../../../mesh/narrow.js";
import { IDENTITY, multiply, scaling, translation } from "../../../scene/matrix.js";
import type { Matrix } from "../../../scene/model.js";
import type { MeshData } from "../mesh-data.js";
import type { ModelObject, ModelPart } from "../model-part.js";
import type { ReadState } from "../read-state.js";
import type { Surface } from "../surfaces.js";
import { clipBeams } from "./clip.js";
import { type Beam, ball, type LatticeData } from "./data.js";
import { Shapes } from "./shapes.js";
import { type Piece, writeSurfaces } from "./writer.js";

/** A file's beams get the most sides that keep them near this many triangles. Clipping costs more for each. */
const TRIANGLES = { whole: 1_500_000, clipped: 300_000 };
const SIDES = [32, 24, 16, 12, 8];
const FEWEST_SIDES = 6;

export async function buildLattice(object: ModelObject, part: ModelPart, state: ReadState): Promise<Surface[]> {
  const { lattice, mesh } = object;
  if (!lattice || !mesh) return [];
  const { positions, matrix } = narrowPositions(mesh.coordinates());
  const beams = listBeams(object, lattice, mesh, state);
  // The matrix only moves and scales evenly.
  const scale = matrix[0];
  for (const beam of scale === 1 ? [] : beams) Object.assign(beam, { r1: beam.r1 / scale, r2: beam.r2 / scale });

  const isClipped = lattice.clippingMode !== "none";
  const target = Math.min(isClipped ? TRIANGLES.clipped : TRIANGLES.whole, state.limits.maxTriangles / 4);
  // A beam has 4n triangles, and a ball n² / 2. About two beams share a ball.
  const shapes = new Shapes(positions, SIDES.find((n) => state.beams * (4 * n + n ** 2 / 4) <= target) ?? FEWEST_SIDES);
  state.countTriangles(beams.reduce((sum, beam) => sum + shapes.of(beam).indices.length / 3, 0));

  const clipped = isClipped ? await clip(beams, shapes, lattice, part, matrix, state) : { whole: beams, cut: [] };
  if (clipped instanceof BooleanFailure) {
    state.warn(`The lattice of object ${object.id} is not clipped, because ${clipped.message}.`);
  }
  const { whole, cut } = clipped instanceof BooleanFailure ? { whole: beams, cut: [] } : clipped;
  const place = shapes.place.bind(shapes);
  const pieces = whole.map((beam): Piece => {
    const { vertices, indices } = shapes.of(beam);
    return { beam, vertexCount: vertices.length, indices, place };
  });
  return writeSurfaces(pieces.concat(cut), matrix, { object, properties: part.properties, state });
}

/** The beams that count, and then a ball for each vertex that has a ball or a sphere cap: the largest hides the rest. */
function listBeams({ id }: ModelObject, lattice: LatticeData, mesh: MeshData, state: ReadState): Beam[] {
  const p = mesh.coordinates();
  const isVertex = (v: number): boolean => Number.isFinite(Math.fround(p[3 * v] + p[3 * v + 1] + p[3 * v + 2]));
  const hasVertices = ({ v1, v2 }: Beam): boolean => {
    if (isVertex(v1) && isVertex(v2)) return true;
    state.warn(`Beams or balls of object ${id} are not at any of its ${mesh.vertexCount} vertices, and are left out.`);
    return false;
  };
  const beams = lattice.beams.filter(hasVertices).filter(({ v1, v2, r1, r2 }) => {
    const length = Math.hypot(p[3 * v1] - p[3 * v2], p[3 * v1 + 1] - p[3 * v2 + 1], p[3 * v1 + 2] - p[3 * v2 + 2]);
    return length > 0 && length >= lattice.minLength && r1 + r2 > 0;
  });
  const balls = new Map(lattice.balls.filter(hasVertices).map((listed) => [listed.v1, listed]));
  for (const { v1, v2 } of lattice.ballMode === "all" ? beams : []) {
    for (const vertex of [v1, v2]) {
      if (!balls.has(vertex)) balls.set(vertex, ball(vertex, lattice.ballRadius || 0, lattice.pid, lattice.pindex));
    }
  }
  const addCap = (vertex: number, radius: number, pid: number, property: number): void => {
    if (radius >= (balls.get(vertex)?.r1 ?? 0)) balls.set(vertex, ball(vertex, radius, pid, property));
  };
  for (const { v1, v2, r1, r2, cap1, cap2, pid, p1, p2 } of beams) {
    if (cap1 === "sphere") addCap(v1, r1, pid, p1);
    if (cap2 === "sphere") addCap(v2, r2, pid, p2);
  }
  return beams.concat([...balls.values()].filter(({ r1 }) => r1 > 0));
}

async function clip(beams: Beam[], shapes: Shapes, lattice: LatticeData, part: ModelPart, m: Matrix, state: ReadState) {
  const mesh = part.objects.get(lattice.clippingMesh)?.mesh;
  if (!mesh) return new BooleanFailure("its clipping mesh is missing");
  const { positions, matrix } = narrowPositions(mesh.coordinates());
  const intoLattice =
    m === IDENTITY ? m : multiply(scaling([1 / m[0], 1 / m[0], 1 / m[0]]), translation([-m[12], -m[13], -m[14]]));
  const clipping = {
    shell: { positions, indices: mesh.indices() },
    matrix: multiply(intoLattice, matrix),
    keepsInside: lattice.clippingMode === "inside",
  };
  return withBooleans(state.booleanWork, (booleans) => clipBeams(beams, shapes, clipping, booleans));
}
