/** Samples curves, and meshes the extrusions of them that a file has no render mesh for. */

import { FaceList } from "../../mesh/face-list.js";
import { narrowPositions } from "../../mesh/narrow.js";
import { triangulate } from "../../mesh/triangulate/index.js";
import type { Part } from "../../scene/model.js";
import type { Of } from "./library.js";

export type Shape = Pick<Part, "mesh" | "matrix">;

/** Told how many more triangles or lines are about to be made. It throws past the limit. */
type Count = (elements: number) => void;

const SEGMENTS_A_SPAN = 16;

/** Points along a curve, both ends included. None if it is not valid. */
function sample(curve: Of<"Curve"> | null, count: Count): number[][] {
  const nurbs: Of<"NurbsCurve"> | undefined = curve?.toNurbsCurve();
  if (!nurbs) return [];
  const [start, end] = nurbs.domain;
  const knots = [...new Set(nurbs.knots().toList())].filter((knot) => knot >= start && knot <= end);
  if (knots.length < 2) return [];
  const steps = nurbs.degree === 1 ? 1 : SEGMENTS_A_SPAN;
  const segments = steps * (knots.length - 1);
  count(segments);
  const pointAt = (at: number): number[] => {
    const span = Math.floor(at / steps);
    return nurbs.pointAt(knots[span] + ((knots[span + 1] - knots[span]) * (at % steps)) / steps);
  };
  return [...Array.from({ length: segments }, (_, at) => pointAt(at)), nurbs.pointAt(end)];
}

export function toLines(curve: Of<"Curve">, count: Count): Shape | undefined {
  const points = sample(curve, count);
  if (points.length === 0) return undefined;
  const { positions, matrix } = narrowPositions(points.flat());
  const indices = Uint32Array.from({ length: 2 * (points.length - 1) }, (_, at) => (at + 1) >> 1);
  return { mesh: { kind: "lines", positions, indices }, matrix };
}

/** The first profile is the outline, and the others are holes. The ends differ in shape where one is mitred. */
export function extrude(extrusion: Of<"Extrusion">, count: Count): Shape | undefined {
  const coordinates: number[] = [];
  const faces = new FaceList();
  const addFace = (rings: number[][]): void => {
    for (const ring of rings) faces.addRing(ring);
    faces.endFace();
  };
  const addPoint = (point: number[]): number => coordinates.push(...point) / 3 - 1;

  const [bottoms, tops]: number[][][] = [[], []];
  for (let profile = 0; profile < extrusion.profileCount; profile++) {
    const curves = [0, 1].map((end) => extrusion.profile3d(profile, end));
    const [low, high] = curves.map((curve) => sample(curve, count));
    if (low.length === 0 || low.length !== high.length) return undefined;
    const [bottom, top] = [low, high].map((points) => points.slice(curves[0].isClosed ? 1 : 0).map(addPoint));
    for (let at = 0; at + 1 < low.length; at++) {
      const next = (at + 1) % bottom.length;
      addFace([[bottom[at], bottom[next], top[next], top[at]]]);
    }
    bottoms.push(bottom.toReversed());
    tops.push(top);
  }
  if (tops.length === 0) return undefined;
  // Sampling has counted the walls.
  let counted = faces.triangleCount;
  if (extrusion.isCappedAtBottom) addFace(bottoms);
  if (extrusion.isCappedAtTop) addFace(tops);

  const { positions, matrix } = narrowPositions(coordinates);
  const mesh = triangulate({ positions }, faces, (triangles) => {
    count(triangles - counted);
    counted = triangles;
  });
  return { mesh, matrix };
}
