import libtess from "libtess";
import { RequestError } from "../../scene/errors.js";
import { MAX_EXTRA_CROSSINGS, MAX_TANGLE } from "../../scene/limits.js";
import type { Vertices } from "../vertices.js";
import { countReversals, type Outline } from "./outline.js";

/** Relative to the face's size: far below the precision of 32-bit floats, and far above that of doubles. */
const NUDGE = 1e-9;
const PARALLEL_SINE = 1e-10;

/** Triangulates a mesh's faces that cross or touch themselves, with libtess, whose default rule is odd parity. */
export class Untangler {
  private crossings = 0;
  private readonly maxCrossings: number;

  constructor(
    private readonly vertices: Vertices,
    cornerCount: number,
  ) {
    this.maxCrossings = cornerCount + MAX_EXTRA_CROSSINGS;
  }

  /** Counter-clockwise triples of corners. Each crossing becomes a corner of `outline` that is in no ring. */
  triangulate(outline: Outline, face: number): number[] {
    const { triangles, hasOverlap } = this.tessellate(outline, face, 0);
    if (!hasOverlap) return triangles;
    // libtess computes a crossing's x and y separately, so on overlapping edges it can miss both. A nudge avoids that.
    const size = outline.x.reduce((most, x, corner) => Math.max(most, Math.abs(x), Math.abs(outline.y[corner])), 0);
    return this.tessellate(outline, face, NUDGE * size).triangles;
  }

  private tessellate(outline: Outline, face: number, nudge: number): { triangles: number[]; hasOverlap: boolean } {
    let hasOverlap = false;
    const cornerCount = outline.next.length;
    // libtess may walk the whole face at each of these.
    let events = countReversals(outline);
    checkTangle(face, cornerCount, events);

    const triangles: number[] = [];
    const tessellator = new libtess.GluTesselator();
    tessellator.gluTessNormal(0, 0, 1);
    tessellator.gluTessCallback(libtess.gluEnum.GLU_TESS_VERTEX, (corner: number) => triangles.push(corner));
    tessellator.gluTessCallback(
      libtess.gluEnum.GLU_TESS_COMBINE,
      (point: number[], ends: number[], weights: number[]) => {
        checkTangle(face, cornerCount, ++events);
        const isRepeatedCorner = ends[2] === null;
        if (isRepeatedCorner) return ends[0] ?? ends[1];
        hasOverlap ||= areParallel(outline, ends);
        return this.addCrossing(outline, face, point, ends, weights);
      },
    );
    tessellator.gluTessBeginPolygon();
    outline.next.forEach((next, corner) => {
      if (corner === 0 || outline.next[corner - 1] !== corner) tessellator.gluTessBeginContour();
      const [dx, dy] = [Math.SQRT2, Math.PI].map((step) => nudge * ((corner * corner * step) % 1));
      tessellator.gluTessVertex([outline.x[corner] + dx, outline.y[corner] + dy, 0], corner);
      if (next < corner) tessellator.gluTessEndContour();
    });
    tessellator.gluTessEndPolygon();
    return { triangles, hasOverlap };
  }

  private addCrossing(outline: Outline, face: number, [x, y]: number[], ends: number[], weights: number[]): number {
    if (++this.crossings > this.maxCrossings) {
      throw tooTangled(face, `brings the mesh's crossings over the limit of ${this.maxCrossings}`);
    }
    const sources = ends.map((corner) => outline.vertices[corner]);
    outline.x.push(x);
    outline.y.push(y);
    return outline.vertices.push(this.vertices.add((attribute) => this.vertices.mix(attribute, sources, weights))) - 1;
  }
}

function areParallel({ x, y }: Outline, [a, b, c, d]: number[]): boolean {
  const [ux, uy, vx, vy] = [x[b] - x[a], y[b] - y[a], x[d] - x[c], y[d] - y[c]];
  return Math.abs(ux * vy - uy * vx) <= PARALLEL_SINE * Math.abs(ux * vx + uy * vy);
}

function checkTangle(face: number, corners: number, events: number): void {
  if (corners * events <= MAX_TANGLE) return;
  const limit = Math.floor(MAX_TANGLE / corners);
  throw tooTangled(face, `with ${corners} corners it may do so or turn back at most ${limit} times`);
}

function tooTangled(face: number, cause: string): RequestError {
  const detail = `Face ${face}, counted from 0, crosses or touches itself, and ${cause}.`;
  return new RequestError(
    "limit_exceeded",
    `${detail} Check the order of its corners, or split it into simpler faces.`,
  );
}
