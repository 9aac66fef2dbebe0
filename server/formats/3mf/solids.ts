/** Cuts negative volumes out of their object, and carries out the boolean extension's operations. */

import { joinMeshes, meshOf, type Source, sortFragments } from "../../mesh/boolean/fragments.js";
import { type Booleans, NOT_CLOSED, type Operation, type Solid, withBooleans } from "../../mesh/boolean/index.js";
import { BooleanFailure } from "../../mesh/boolean/work.js";
import { elementCount } from "../../mesh/counts.js";
import { narrowPositions } from "../../mesh/narrow.js";
import { IDENTITY, multiply, translation } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import { advisory } from "../../scene/warnings.js";
import { NO_COLOR } from "./colors.js";
import type { MeshData } from "./mesh-data.js";
import type { ReadState } from "./read-state.js";
import type { Volume } from "./slicer.js";
import type { Surface } from "./surfaces.js";

/** The surfaces of one closed mesh. They share a matrix, which leads into the space of the object being made. */
export type Body = Surface[];

export function bodiesOf(surfaces: Surface[], matrix: Matrix = IDENTITY): Body[] {
  const bodies = new Map<unknown, Body>();
  for (const surface of surfaces) {
    const placed = matrix === IDENTITY ? surface : { ...surface, matrix: multiply(matrix, surface.matrix) };
    const key = surface.overlaps ? "overlaps" : surface.volume;
    if (!bodies.get(key)?.push(placed)) bodies.set(key, [placed]);
  }
  return [...bodies.values()];
}

/** PrusaSlicer's negative volumes, which are runs of the object's own triangles. */
export function negativeBodies(data: MeshData | undefined, volumes: Volume[]): Body[] {
  const negatives = volumes.filter(({ isNegative }) => isNegative);
  if (!data || negatives.length === 0) return [];
  const { positions, matrix } = narrowPositions(data.coordinates());
  return negatives.map(({ first, last }) => {
    return [
      { mesh: { positions, indices: data.indices().subarray(3 * first, 3 * last + 3) }, matrix, color: NO_COLOR },
    ];
  });
}

/** Cuts each body on its own, so that it keeps its filament and its place in the order. */
export async function cutBodies(bodies: Body[], negatives: Body[], id: number, state: ReadState): Promise<Body[]> {
  const warn = (reason: string) =>
    state.warn(advisory(`Object ${id} is drawn without some of its negative volumes' cuts, because ${reason}.`));
  if (bodies.length === 0) return bodies;
  const result = await withBooleans(state.booleanWork, (booleans) => {
    const operands = new Operands(booleans, bodies[0]);
    // The negatives' faces all come before the bodies'.
    const closed = negatives.flatMap((negative) => operands.add(negative) ?? []);
    if (closed.length < negatives.length) warn(NOT_CLOSED);
    if (closed.length === 0) return bodies;
    const cutter = booleans.apply("union", closed);
    return bodies.map((body) => {
      if (!operands.mayTouch(body, cutter)) return body;
      operands.sources.length = 0;
      const solid = operands.add(body);
      if (!solid) return warn(NOT_CLOSED) ?? body;
      const cut = booleans.apply("difference", [solid, cutter]);
      const surfaces = operands.surfaces(cut, wallOf(body));
      booleans.free([solid, cut]);
      return surfaces;
    });
  });
  return result instanceof BooleanFailure ? (warn(result.message) ?? bodies) : result;
}

/** A cut shows the body's own filament or plain colour, and its paint only if that covers all of it. */
function wallOf(body: Body): Surface {
  const plain = body
    .filter(({ texture, mesh }) => !texture && !mesh.colors)
    .toSorted((a, b) => Number(a.isPainted ?? false) - Number(b.isPainted ?? false))[0];
  const { mesh, matrix, volume } = body[0];
  return plain ?? { mesh, matrix, volume, color: NO_COLOR };
}

/** The first shape is the base. Each face of the result looks as it did on the shape that it came from. */
export async function combine(
  operation: Operation,
  shapes: Body[][],
  state: ReadState,
): Promise<Surface[] | BooleanFailure> {
  const [first] = shapes.flat();
  if (!first) return [];
  return withBooleans(state.booleanWork, (booleans) => {
    const operands = new Operands(booleans, first);
    const solidOf = (body: Body): Solid => {
      const solid = operands.add(body);
      if (!solid) throw new BooleanFailure(NOT_CLOSED);
      return solid;
    };
    const solids = shapes.map((bodies) => booleans.apply("union", bodies.map(solidOf)));
    // The result is one body, whatever volumes went into it.
    return operands.surfaces(booleans.apply(operation, solids)).map((surface) => ({ ...surface, volume: undefined }));
  });
}

/** Numbers the faces of the bodies that go into an operation, to find their surfaces again in its result. */
class Operands {
  readonly sources: (Source & { surface: Surface })[] = [];
  private faceCount = 0;
  /** Results are in 32 bits, so they are made about a point near the bodies. */
  private readonly fromLocal: Matrix;
  private readonly toLocal: Matrix;

  constructor(
    private readonly booleans: Booleans,
    [{ matrix }]: Body,
  ) {
    this.fromLocal = translation([matrix[12], matrix[13], matrix[14]]);
    this.toLocal = translation([-matrix[12], -matrix[13], -matrix[14]]);
  }

  add(body: Body): Solid | undefined {
    if (body[0].overlaps) return undefined;
    const matrix = multiply(this.toLocal, body[0].matrix);
    const firstFace = this.faceCount;
    const meshes = body.map(({ mesh }) => mesh);
    const [{ positions, indices }] = meshes;
    const shell = meshes.length === 1 && indices ? { positions, indices } : joinMeshes(meshes);
    const solid = this.booleans.solid(shell, matrix, firstFace);
    for (const surface of solid ? body : []) {
      this.sources.push({ surface, mesh: surface.mesh, matrix, firstFace: this.faceCount });
      this.faceCount += elementCount(surface.mesh);
    }
    return solid;
  }

  /** False if their boxes are apart. */
  mayTouch(body: Body, solid: Solid): boolean {
    const m = multiply(this.toLocal, body[0].matrix);
    const { min, max } = solid.boundingBox();
    return [0, 1, 2].every((axis) => {
      let [low, high] = [Infinity, -Infinity];
      for (const { mesh } of body) {
        const p = mesh.positions;
        for (let at = 0; at < p.length; at += 3) {
          const value = m[axis] * p[at] + m[4 + axis] * p[at + 1] + m[8 + axis] * p[at + 2] + m[12 + axis];
          if (value < low) low = value;
          if (value > high) high = value;
        }
      }
      return low < max[axis] && high > min[axis];
    });
  }

  /** Faces from before those of `sources` look like `wall`. */
  surfaces(solid: Solid, wall?: Surface): Surface[] {
    const { sources, fromLocal: matrix } = this;
    const fragments = this.booleans.fragments(solid);
    const [walls, ...runs] = sortFragments(fragments, [0, ...sources.map(({ firstFace }) => firstFace)]);
    const surfaces = sources.flatMap((source, at) =>
      runs[at].length > 0 ? [{ ...source.surface, matrix, mesh: meshOf(fragments, runs[at], source) }] : [],
    );
    if (wall && walls.length > 0) surfaces.push({ ...wall, matrix, mesh: meshOf(fragments, walls) });
    const total = sources.reduce((sum, { mesh }) => sum + (mesh.fileTriangles ?? elementCount(mesh)), 0);
    for (const [at, { mesh }] of surfaces.entries()) mesh.fileTriangles = at === 0 ? total : 0;
    return surfaces;
  }
}
