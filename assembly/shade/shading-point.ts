// A shading point is where light is evaluated: a polygon's centre in flat shading, or a vertex in Gouraud shading.
import { triangleNormal } from "../geometry/face";
import { withW } from "../math/lanes";
import { add, anyTrue, mul, neg, ONE, times } from "../math/simd";
import { Material } from "../scene/material";
import { renderOptions, Shading } from "../scene/options";
import { world } from "../scene/world";
import { Packet } from "./batch";

/** @inline */
export function isGouraud(): bool {
  return renderOptions.shading === Shading.Gouraud;
}

/** @inline */
export function shadingPointsPerTriangle(): i32 {
  return isGouraud() ? 3 : 1;
}

/** An index that is the same for all triangles that share the shading point. @inline */
export function shadingPointIndex(triangle: i32, corner: i32): i32 {
  if (isGouraud()) return world.vertex(triangle, corner);
  return world.isInPolygon(triangle) ? world.polygon(triangle).firstTriangle : triangle;
}

/** @inline */
function mean(a: v128, b: v128, c: v128): v128 {
  return times(add(add(a, b), c), 1.0 / 3.0);
}

/** Sets one lane's P, N and colour to those of a shading point. */
export function loadShadingPoint(
  packet: Packet,
  lane: i32,
  material: Material,
  triangle: i32,
  corner: i32,
  isBack: bool,
): void {
  const positions = world.positions;
  const colors = world.colors;
  let P: v128;
  let N: v128;
  let vertexColor = ONE;
  if (isGouraud()) {
    const vertex = world.vertex(triangle, corner);
    P = positions[vertex];
    N = withW(world.normals[vertex], 0);
    if (!anyTrue(N)) N = triangleNormal(triangle);
    if (colors.exists) vertexColor = colors[vertex];
  } else if (world.isInPolygon(triangle)) {
    const polygon = world.polygon(triangle);
    P = polygon.centre;
    N = polygon.normal;
    vertexColor = polygon.color;
  } else {
    const a = world.vertex(triangle, 0);
    const b = world.vertex(triangle, 1);
    const c = world.vertex(triangle, 2);
    P = mean(positions[a], positions[b], positions[c]);
    N = triangleNormal(triangle);
    if (colors.exists) vertexColor = mean(colors[a], colors[b], colors[c]);
  }
  packet.P.setLane(lane, P);
  packet.N.setLane(lane, isBack ? neg(N) : N);
  packet.color.setLane(lane, mul(vertexColor, material.color));
}
