// Keeps polygons and their outlines valid while a mesh's triangles are dropped and its vertices reindexed.
import { unassigned, values } from "../math/arrays";
import { Mesh } from "./mesh";
import { Welding } from "./weld";

export function indexPolygons(mesh: Mesh): void {
  mesh.polygonOf = values<i32>(mesh.triangleCount);
  for (let polygon = 0; polygon < mesh.polygonCount; polygon++) {
    for (let triangle = mesh.triangleStarts[polygon]; triangle < mesh.triangleStarts[polygon + 1]; triangle++)
      mesh.polygonOf[triangle] = polygon;
  }
}

export function recountPolygons(mesh: Mesh): void {
  for (let polygon = 0, triangle = 0; polygon <= mesh.polygonCount; polygon++) {
    while (triangle < mesh.triangleCount && mesh.polygonOf[triangle] < polygon) triangle++;
    mesh.triangleStarts[polygon] = triangle;
  }
}

/**
 * Points each outline at the vertices that its own triangles now use, matched by the welded positions of the
 * uploaded vertices. A corner that no triangle uses encloses nothing, and is left out.
 */
export function remapOutlines(mesh: Mesh, welding: Welding): void {
  const vertexAt = values<i32>(welding.count);
  const polygonAt = unassigned(welding.count);
  const edges = mesh.edges;
  let kept = 0;
  for (let polygon = 0; polygon < mesh.polygonCount; polygon++) {
    for (let corner = 3 * mesh.triangleStarts[polygon]; corner < 3 * mesh.triangleStarts[polygon + 1]; corner++) {
      const position = welding.remap[mesh.source(mesh.indices[corner])];
      vertexAt[position] = mesh.indices[corner];
      polygonAt[position] = polygon;
    }
    let edge = mesh.edgeStarts[polygon];
    mesh.edgeStarts[polygon] = kept;
    while (edge < mesh.edgeStarts[polygon + 1]) {
      const ringStart = kept;
      const firstCorner = edges[2 * edge];
      for (let isClosed = false; !isClosed && edge < mesh.edgeStarts[polygon + 1]; edge++) {
        const position = welding.remap[edges[2 * edge]];
        isClosed = edges[2 * edge + 1] === firstCorner;
        if (position >= 0 && polygonAt[position] === polygon) edges[2 * kept++] = vertexAt[position];
      }
      for (let i = ringStart; i < kept; i++) edges[2 * i + 1] = edges[2 * (i + 1 < kept ? i + 1 : ringStart)];
    }
  }
  mesh.edgeStarts[mesh.polygonCount] = kept;
}
