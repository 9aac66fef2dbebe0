// The lines of a technical drawing: creases, silhouettes and boundaries, found on the mesh's edges.
//
// A jump in the shading normals is always a crease. The other kinds are found from positions, which cracks and slivers
// in a flat face would fool, so they are drawn only where the depth buffer also breaks or bends.

import { nextHalfEdge, REPEATED } from "../geometry/adjacency";
import { neg, sub } from "../math/simd";
import { cross, dot, isSameVector, normalize } from "../math/vector";
import { renderOptions } from "../scene/options";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { isCulled } from "./culling";
import { LineRasterizer } from "./line-rasterizer";

/** cos 65°. A sharper fold is a crease even where the file's normals are smooth across it. */
const COS_FOLD: f32 = 0.42;
/** A shorter edge is rounding error, as at the pole of a sphere. The scene is about one unit across. */
const MIN_LENGTH: f32 = 1e-6;

enum Kind {
  None,
  Crease,
  /** A silhouette, a boundary or a fold. */
  Contour,
}

/** @inline */
function startOf(halfEdge: i32): v128 {
  return world.positions[world.indices[halfEdge]];
}

/** The shading normal at a half-edge's start, on the side of `faceNormal`. */
function normalAt(halfEdge: i32, faceNormal: v128): v128 {
  const N = world.normals[world.indices[halfEdge]];
  return dot(N, faceNormal) < 0 ? neg(N) : N;
}

function normalsJump(first: i32, N1: v128, second: i32, N2: v128): bool {
  const a = normalAt(first, N1);
  const b = normalAt(second, N2);
  // A normal that could not be used is zero, and makes no crease.
  return dot(a, b) < renderOptions.cosOutlineAngle * dot(a, a) * dot(b, b);
}

function classify(view: View, halfEdge: i32, twin: i32): Kind {
  const A = startOf(halfEdge);
  const edge = sub(startOf(nextHalfEdge(halfEdge)), A);
  if (dot(edge, edge) < MIN_LENGTH * MIN_LENGTH) return Kind.None;
  // These two normals agree on a flat face, however its triangles are wound.
  const N1 = normalize(cross(edge, sub(startOf(nextHalfEdge(nextHalfEdge(halfEdge))), A)));
  const N2 = normalize(cross(sub(startOf(nextHalfEdge(nextHalfEdge(twin))), A), edge));
  const runsAlike = isSameVector(startOf(twin), A);
  const twinAtA = runsAlike ? twin : nextHalfEdge(twin);
  const twinAtB = runsAlike ? nextHalfEdge(twin) : twin;
  if (normalsJump(halfEdge, N1, twinAtA, N2) && normalsJump(nextHalfEdge(halfEdge), N1, twinAtB, N2))
    return Kind.Crease;
  const V = view.orthographic ? view.forward : sub(A, view.eye);
  const isSilhouette = dot(N1, V) < 0 !== dot(N2, V) < 0;
  return isSilhouette || dot(N1, N2) < COS_FOLD ? Kind.Contour : Kind.None;
}

export function drawOutline(rasterizer: LineRasterizer): void {
  const view = rasterizer.view;
  for (let halfEdge = 0; halfEdge < 3 * world.triangleCount; halfEdge++) {
    const twin = world.twins[halfEdge];
    if (twin === REPEATED) continue;
    const kind = twin >= 0 ? classify(view, halfEdge, twin) : Kind.Contour;
    if (kind === Kind.None) continue;
    if (kind === Kind.Crease && isCulled(view, halfEdge / 3) && isCulled(view, twin / 3)) continue;
    rasterizer.drawLine(startOf(halfEdge), startOf(nextHalfEdge(halfEdge)), kind === Kind.Contour);
  }
}
