// Copies an instance's polygons into the world, after its vertices and triangles.
import { add, ONE, sub, times, ZERO } from "../math/simd";
import { cross, dot } from "../math/vector";
import { NO_POLYGON, Polygon, world } from "../scene/world";
import { polygonNormal } from "./face";
import { Mesh } from "./mesh";

export function appendPolygons(mesh: Mesh): void {
  const first = world.triangleCount;
  for (let triangle = 0; triangle < mesh.triangleCount; triangle++) world.polygonOf[first + triangle] = NO_POLYGON;

  for (let i = 0; i < mesh.polygonCount; i++) {
    if (mesh.triangleStarts[i + 1] - mesh.triangleStarts[i] < 2 || mesh.edgeStarts[i] === mesh.edgeStarts[i + 1])
      continue;
    const polygon = world.polygons.push();
    polygon.firstTriangle = first + mesh.triangleStarts[i];
    polygon.endTriangle = first + mesh.triangleStarts[i + 1];
    polygon.firstEdge = world.edges.length;
    for (let from = mesh.edgeStarts[i]; from < mesh.edgeStarts[i + 1]; from++) {
      const edge = world.edges.push();
      edge.from = world.vertexCount + mesh.edges[2 * from];
      edge.to = world.vertexCount + mesh.edges[2 * from + 1];
    }
    polygon.endEdge = world.edges.length;
    for (let triangle = polygon.firstTriangle; triangle < polygon.endTriangle; triangle++)
      world.polygonOf[triangle] = world.polygons.length - 1;
    summarize(polygon);
  }
}

function summarize(polygon: Polygon): void {
  let centre = ZERO;
  let color = ZERO;
  for (let edge = polygon.firstEdge; edge < polygon.endEdge; edge++) {
    centre = add(centre, world.positions[world.edges[edge].from]);
    color = add(color, world.colors.exists ? world.colors[world.edges[edge].from] : ONE);
  }
  const toMean: f32 = 1 / f32(polygon.endEdge - polygon.firstEdge);
  polygon.centre = times(centre, toMean);
  polygon.color = times(color, toMean);
  polygon.normal = polygonNormal(world.positions, world.indices, polygon.firstTriangle, polygon.endTriangle);
  polygon.isFilledWhole = false;

  let largestArea: f32 = -1;
  for (let triangle = polygon.firstTriangle; triangle < polygon.endTriangle; triangle++) {
    const a = world.position(triangle, 0);
    const area = abs(
      dot(cross(sub(world.position(triangle, 1), a), sub(world.position(triangle, 2), a)), polygon.normal),
    );
    if (area > largestArea) polygon.largestTriangle = triangle;
    largestArea = max(largestArea, area);
  }
}
