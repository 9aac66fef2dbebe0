// Normals of triangles and polygons. Doubles keep them right at any size.
import { Ints, Triples } from "../math/arrays";
import { directionOf } from "../math/vector";
import { world } from "../scene/world";

/** A sum of cross products: twice the area, along the normal. */
@unmanaged
class Area {
  x: f64;
  y: f64;
  z: f64;

  @inline clear(): void {
    this.x = 0;
    this.y = 0;
    this.z = 0;
  }

  @inline add(positions: Triples, a: i32, b: i32, c: i32): void {
    const x = f64(positions.x(a));
    const y = f64(positions.y(a));
    const z = f64(positions.z(a));
    const ux = positions.x(b) - x;
    const uy = positions.y(b) - y;
    const uz = positions.z(b) - z;
    const vx = positions.x(c) - x;
    const vy = positions.y(c) - y;
    const vz = positions.z(c) - z;
    this.x += uy * vz - uz * vy;
    this.y += uz * vx - ux * vz;
    this.z += ux * vy - uy * vx;
  }
}

const area = changetype<Area>(memory.data(offsetof<Area>(), 8));

/** A triangle's unit normal, or zero if it has no area. @inline */
export function faceNormal(positions: Triples, a: i32, b: i32, c: i32): v128 {
  area.clear();
  area.add(positions, a, b, c);
  return directionOf(area.x, area.y, area.z);
}

/** The unit normal of a range of triangles, by Newell's method, so the triangulation does not change it. */
export function polygonNormal(positions: Triples, indices: Ints, first: i32, end: i32): v128 {
  area.clear();
  for (let corner = 3 * first; corner < 3 * end; corner += 3)
    area.add(positions, indices[corner], indices[corner + 1], indices[corner + 2]);
  return directionOf(area.x, area.y, area.z);
}

/** `faceNormal` of a triangle of the world. @inline */
export function triangleNormal(triangle: i32): v128 {
  const corners = world.corners(triangle);
  return faceNormal(world.positions, corners[0], corners[1], corners[2]);
}
