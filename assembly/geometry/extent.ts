// The world's support function: how far it extends in given directions. Framing needs nothing else.
import { Vectors } from "../math/arrays";
import { madd, max, splat, sqrt } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { world } from "../scene/world";

const directions = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const extents = changetype<Vectors>(memory.data(16, 16));

/** Sets one of the four directions that `measureExtents` takes together. */
export function setExtentDirection(lane: i32, x: f32, y: f32, z: f32): void {
  directions.setLane(lane, f32x4(x, y, z, 0));
}

/** The address of four floats: for each direction d, the maximum d · p of any vertex p, or ball of a cloud. */
export function measureExtents(): usize {
  const positions = world.positions;
  let maxima = splat(-Infinity);
  const radii = world.pointRadii;
  const lengths = sqrt(directions.dot(directions));
  for (let vertex = 0, end = world.vertexCount; vertex < end; vertex++) {
    const extent = directions.dot3(splat(positions.x(vertex)), splat(positions.y(vertex)), splat(positions.z(vertex)));
    maxima = max(maxima, radii.exists ? madd(splat(radii[vertex]), lengths, extent) : extent);
  }
  extents[0] = maxima;
  return extents.address;
}
