import libtess from "libtess";
import { RequestError } from "../../scene/errors.js";
import { MAX_EXTRA_CROSSINGS, MAX_TANGLE } from "../../scene/limits.js";
import type { Vertices } from "../vertices.js";
import { countReversals, type Outline } from "./outline.js";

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
        return isRepeatedCorner ? ends[0] : this.addCrossing(outline, face, point, ends, weights);
      },
    );
    tessellator.gluTessBeginPolygon();
    outline.next.forEach((next, corner) => {
      if (corner === 0 || outline.next[corner - 1] !== corner) tessellator.gluTessBeginContour();
      tessellator.gluTessVertex([outline.x[corner], outline.y[corner], 0], corner);
      if (next < corner) tessellator.gluTessEndContour();
    });
    tessellator.gluTessEndPolygon();
    return triangles;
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
