// The surface under runs: packets of four cells in a row, which one triangle wholly covers.
//
// The determinants of the ray–triangle intersection in surface.ts are each linear on the screen. So a triangle is set
// up once, as three planes, and its runs need no gather, no cross product and no test for lying outside it.

import { splatX, splatY, splatZ } from "../math/lanes";
import { add, and, div, gt, isplat, madd, mul, ONE, splat, sub, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { cross, dot } from "../math/vector";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Batch } from "./batch";
import { setNormalAndView } from "./surface";

/** b1 · det, b2 · det and det, in lanes x, y and z: at the picture's centre, and their steps for one pixel. */
@unmanaged
class Planes {
  atCentre: v128;
  perX: v128;
  perY: v128;
}

// The current triangle: its planes, and its position and normal at the first corner and along the edges from there.
const planes = changetype<Planes>(memory.data(offsetof<Planes>(), 16));
const p0 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const e1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const e2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const n0 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const n1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const n2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** (−e2 · q, e1 · q, n · D), where q = s × D. @inline */
function determinants(edge1: v128, edge2: v128, n: v128, q: v128, D: v128): v128 {
  return f32x4(-dot(edge2, q), dot(edge1, q), dot(n, D), 0);
}

/** @inline */
function setUp(view: View, triangle: i32): void {
  const corners = world.corners(triangle);
  const first = world.positions[corners[0]];
  const edge1 = sub(world.positions[corners[1]], first);
  const edge2 = sub(world.positions[corners[2]], first);
  const n = cross(edge1, edge2);
  const s = sub(view.start, first);
  const qPerX = add(cross(s, view.directionPerX), cross(view.originPerX, view.forward));
  const qPerY = add(cross(s, view.directionPerY), cross(view.originPerY, view.forward));
  planes.atCentre = determinants(edge1, edge2, n, cross(s, view.forward), view.forward);
  planes.perX = determinants(edge1, edge2, n, qPerX, view.directionPerX);
  planes.perY = determinants(edge1, edge2, n, qPerY, view.directionPerY);
  p0.splat(first);
  e1.splat(edge1);
  e2.splat(edge2);
  const normal = world.normals[corners[0]];
  n0.splat(normal);
  n1.splat(sub(world.normals[corners[1]], normal));
  n2.splat(sub(world.normals[corners[2]], normal));
}

/** Sets D, the barycentrics and their derivatives, P, `isBack`, N and V, from x, y and the triangle. O is not set. */
export function interpolateRuns(batch: Batch, view: View): void {
  const showsBack = isplat(batch.material.cullsBackFaces ? 0 : -1);
  const centreX = splat(0.5 * f32(view.grid.width));
  const centreY = splat(0.5 * f32(view.grid.height));
  const cellHeight = splat(view.grid.cellHeight);
  let current = -1;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    if (packet.triangleLanes[0] !== current) setUp(view, packet.triangleLanes[0]);
    current = packet.triangleLanes[0];
    const x = sub(packet.x, centreX);
    const y = sub(packet.y, centreY);
    const perX = planes.perX;
    const inRow = madd(planes.perY, y, planes.atCentre);
    const det = madd(splatZ(perX), x, splatZ(inRow));
    const invDet = div(ONE, det);
    const b1 = mul(madd(splatX(perX), x, splatX(inRow)), invDet);
    const b2 = mul(madd(splatY(perX), x, splatY(inRow)), invDet);
    packet.b1 = b1;
    packet.b2 = b2;
    packet.isBack = and(gt(det, ZERO), showsBack);
    packet.planesPerX = perX;
    packet.planesPerY = planes.perY;
    packet.cellOverDet = mul(cellHeight, invDet);
    packet.P.set(
      madd(e2.x, b2, madd(e1.x, b1, p0.x)),
      madd(e2.y, b2, madd(e1.y, b1, p0.y)),
      madd(e2.z, b2, madd(e1.z, b1, p0.z)),
    );
    const D = madd(view.directionPerY, y, view.forward);
    const DPerX = view.directionPerX;
    packet.D.set(
      madd(splatX(DPerX), x, splatX(D)),
      madd(splatY(DPerX), x, splatY(D)),
      madd(splatZ(DPerX), x, splatZ(D)),
    );
    setNormalAndView(
      packet,
      madd(n2.x, b2, madd(n1.x, b1, n0.x)),
      madd(n2.y, b2, madd(n1.y, b1, n0.y)),
      madd(n2.z, b2, madd(n1.z, b1, n0.z)),
    );
  }
}
