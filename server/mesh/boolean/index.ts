/** Boolean operations on closed meshes. Each triangle of a result says which face of the operands it lies in. */

import type { Manifold, ManifoldToplevel, Mat4 } from "manifold-3d";
import type { Matrix } from "../../scene/model.js";
import { library } from "./library.js";
import { BooleanFailure, type Work } from "./work.js";

export type Solid = Manifold;
export type Operation = "union" | "difference" | "intersection";

export interface Shell {
  positions: Float32Array;
  indices: Uint32Array;
}

export interface Fragments extends Shell {
  /** For each triangle, the number of the face that it is a piece of. */
  faces: Uint32Array;
}

export const NOT_CLOSED = "a mesh is not a closed solid";
/** The cost of using a solid again, as a share of the cost of making it. */
const REUSE = 1 / 10;

/** The solids are freed when `use` returns. If it cannot be done, the result is the reason. */
export async function withBooleans<Result>(
  work: Work,
  use: (booleans: Booleans) => Result,
): Promise<Result | BooleanFailure> {
  try {
    return await library.use(({ manifold, explain }) => {
      const booleans = new Booleans(manifold, work);
      let result: Result | BooleanFailure;
      try {
        result = use(booleans);
      } catch (error) {
        // After any other error the whole heap is dropped.
        if (!(error instanceof BooleanFailure)) throw explain(error);
        result = error;
      }
      booleans.free();
      return result;
    });
  } catch (error) {
    if (error instanceof BooleanFailure) return error;
    throw error;
  }
}

export class Booleans {
  private readonly solids = new Set<Solid>();

  constructor(
    private readonly manifold: ManifoldToplevel,
    readonly work: Work,
  ) {}

  /** Its faces are numbered from `firstFace`. Undefined if the mesh is not closed. */
  solid({ positions, indices }: Shell, matrix: Matrix, firstFace: number): Solid | undefined {
    if (indices.length === 0) return undefined;
    // A mesh may use only a run of the vertices.
    const low = indices.reduce((a, b) => Math.min(a, b));
    const high = indices.reduce((a, b) => Math.max(a, b));
    if (3 * high >= positions.length) return undefined;
    this.work.spend(Math.max(indices.length, high - low) / 3);
    const vertProperties = positions.subarray(3 * low, 3 * high + 3);
    if (!vertProperties.every(Number.isFinite)) return undefined;
    const triVerts = indices.map((index) => index - low);
    if (signedVolume({ positions, indices }) < 0) {
      for (let at = 0; at < indices.length; at += 3) triVerts.subarray(at, at + 3).reverse();
    }
    const faceID = new Uint32Array(indices.length / 3).map((_, face) => firstFace + face);
    const mesh = new this.manifold.Mesh({ numProp: 3, vertProperties, triVerts, faceID });
    mesh.merge();
    try {
      const solid = this.keep(new this.manifold.Manifold(mesh));
      const placed = this.keep(solid.transform([...matrix] as Mat4));
      this.free([solid]);
      return placed;
    } catch (error) {
      if (error instanceof Error && error.name === "ManifoldError") return undefined;
      throw error;
    }
  }

  /** A difference is the first solid without all the others. */
  apply(operation: Operation, solids: Solid[]): Solid {
    this.work.spend(REUSE * solids.reduce((sum, solid) => sum + solid.numTri(), 0));
    const result = this.keep(this.manifold.Manifold[operation](solids));
    if (result.status() !== "NoError") throw new BooleanFailure("the operation fails on its meshes");
    return result;
  }

  fragments(solid: Solid): Fragments {
    this.work.spend(REUSE * solid.numTri());
    const { vertProperties, triVerts, faceID } = solid.getMesh();
    return { positions: vertProperties, indices: triVerts, faces: faceID ?? new Uint32Array(0) };
  }

  free(solids: Iterable<Solid> = this.solids): void {
    for (const solid of solids) if (this.solids.delete(solid)) solid.delete();
  }

  private keep(solid: Solid): Solid {
    this.solids.add(solid);
    return solid;
  }
}

/** Six times the volume. It is negative for a mesh that is inside out. */
function signedVolume({ positions: p, indices }: Shell): number {
  let sum = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const a = 3 * indices[at];
    const b = 3 * indices[at + 1];
    const c = 3 * indices[at + 2];
    sum += p[a] * (p[b + 1] * p[c + 2] - p[b + 2] * p[c + 1]);
    sum += p[a + 1] * (p[b + 2] * p[c] - p[b] * p[c + 2]);
    sum += p[a + 2] * (p[b] * p[c + 1] - p[b + 1] * p[c]);
  }
  return sum;
}
