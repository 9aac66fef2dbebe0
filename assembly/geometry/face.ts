import { Triples } from "../math/arrays";
import { directionOf } from "../math/vector";

/** A triangle's unit normal, or zero if it has no area. Doubles keep it right at any size. @inline */
export function faceNormal(positions: Triples, a: i32, b: i32, c: i32): v128 {
  const x = f64(positions.x(a));
  const y = f64(positions.y(a));
  const z = f64(positions.z(a));
  const ux = positions.x(b) - x;
  const uy = positions.y(b) - y;
  const uz = positions.z(b) - z;
  const vx = positions.x(c) - x;
  const vy = positions.y(c) - y;
  const vz = positions.z(c) - z;
  return directionOf(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx);
}
