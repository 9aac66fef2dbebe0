// How far the world reaches in given directions: all that framing needs to know about it.
import { Vectors } from "../math/arrays";
import { max, splat } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { world } from "../scene/world";

const directions = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const extents = changetype<Vectors>(memory.data(16, 16));

/** Sets one of the four directions that `measureExtents` takes together. */
export function setExtentDirection(lane: i32, x: f32, y: f32, z: f32): void {
  directions.setLane(lane, f32x4(x, y, z, 0));
}

/** The address of four floats: for each direction d, the greatest d · p of any vertex p. */
export function measureExtents(): usize {
  const positions = world.positions;
  let greatest = splat(-Infinity);
  for (let vertex = 0, end = world.vertexCount; vertex < end; vertex++) {
    greatest = max(
      greatest,
      directions.dot3(splat(positions.x(vertex)), splat(positions.y(vertex)), splat(positions.z(vertex))),
    );
  }
  extents[0] = greatest;
  return extents.address;
}
