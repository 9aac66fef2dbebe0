import { cross, dot, radians, subtract, sum, unit, type Vec } from "./vector.js";

/** An outline and its holes. */
export type Rings = Vec[][];

/** The direction of the outline's vector area. */
export const faceNormal = ([outline]: Rings): Vec =>
  unit(
    sum(outline.slice(2).map((corner, i) => cross(subtract(outline[i + 1], outline[0]), subtract(corner, outline[0])))),
  );

/** A polygon at one position, and the far ends of its edges from there. */
interface Wedge {
  face: number;
  ends: string[];
}

function wedgesByPosition(faces: Rings[]): Map<string, Wedge[]> {
  const meeting = new Map<string, Wedge[]>();
  for (const [face, rings] of faces.entries()) {
    for (const ring of rings.map((corners) => corners.map(String))) {
      for (const [k, key] of ring.entries()) {
        const ends = [ring[(k + 1) % ring.length], ring[(k + ring.length - 1) % ring.length]];
        meeting.set(key, [...(meeting.get(key) ?? []), { face, ends }]);
      }
    }
  }
  return meeting;
}

/** The wedges that can be reached from a face's own without stepping over a sharp edge. */
function sameSide(face: number, wedges: Wedge[], sharpEnds: string[]): Wedge[] {
  if (sharpEnds.length === 0) return wedges;
  const reached = new Set(wedges.filter((wedge) => wedge.face === face));
  for (const { ends } of reached) {
    const smooth = ends.filter((end) => !sharpEnds.includes(end));
    for (const other of wedges) if (other.ends.some((end) => smooth.includes(end))) reached.add(other);
  }
  return [...reached];
}

/** For each corner of each face, the sum over the polygons there, each once, that no crease or sharp edge parts from it. */
export function cornerNormals(faces: Rings[], creaseAngle: number, sharpEdges: Vec[][]): Vec[][] {
  const normals = faces.map(faceNormal);
  const meeting = wedgesByPosition(faces);
  const sharp = sharpEdges.map((edge) => edge.map(String));
  const least = Math.cos(radians(creaseAngle)) - 1e-12;
  const at = (face: number, key: string): Vec => {
    const sharpEnds = sharp.filter((edge) => edge.includes(key)).flatMap((edge) => edge.filter((end) => end !== key));
    const neighbours = new Set(sameSide(face, meeting.get(key) ?? [], sharpEnds).map((wedge) => wedge.face));
    return sum([...neighbours].map((other) => normals[other]).filter((n) => dot(n, normals[face]) >= least));
  };
  return faces.map((rings, face) => rings.flat().map((corner) => at(face, String(corner))));
}
