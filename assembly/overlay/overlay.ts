// What the wireframe and the overlays draw.
import { Film } from "../film/film";
import { triangleNormal } from "../geometry/face";
import { add, madd, mul, neg, ONE, splat, sub } from "../math/simd";
import { dot } from "../math/vector";
import { materials } from "../scene/material";
import { renderOptions, Shading } from "../scene/options";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { DepthBuffer } from "./depth-buffer";
import { createLineRasterizer, LineRasterizer } from "./line-rasterizer";

const EDGE_COLOR = f32x4(0.01, 0.01, 0.012, 1);
const NORMAL_COLOR = f32x4(1, 0.25, 0.02, 1);

export function hasOverlay(): bool {
  return renderOptions.shading === Shading.Wireframe || renderOptions.overlaysEdges || renderOptions.normalLength > 0;
}

export function drawOverlay(view: View, film: Film, depths: DepthBuffer): void {
  const pen = createLineRasterizer(view, depths);
  if (renderOptions.overlaysEdges) drawEdges(pen, film, false);
  else if (renderOptions.shading === Shading.Wireframe) drawEdges(pen, film, true);
  pen.color = film.encode(NORMAL_COLOR);
  for (let vertex = 0; vertex < world.vertexCount && renderOptions.normalLength > 0; vertex++) {
    const P = world.positions[vertex];
    pen.line(P, madd(world.normals[vertex], splat(renderOptions.normalLength), P));
  }
  film.overlay(pen.sheet);
}

function facesAway(view: View, triangle: i32): bool {
  const N = triangleNormal(triangle);
  return dot(N, view.orthographic ? neg(view.forward) : sub(view.eye, world.position(triangle, 0))) < 0;
}

/** The polygons' own edges, and never the cuts that made triangles of them. */
function drawEdges(pen: LineRasterizer, film: Film, usesSurfaceColor: bool): void {
  pen.color = film.encode(EDGE_COLOR);
  for (let triangle = 0; triangle < world.triangleCount; triangle++) {
    const material = materials[world.materialOf(triangle)];
    if (world.isInPolygon(triangle) && world.polygon(triangle).largestTriangle !== triangle) continue;
    if (material.cullsBackFaces && facesAway(pen.view, triangle)) continue;
    if (usesSurfaceColor) {
      const tint = world.colors.exists ? world.colors[world.vertex(triangle, 0)] : ONE;
      pen.color = film.encode(add(mul(material.color, tint), material.emissive));
    }
    if (world.isInPolygon(triangle)) {
      const polygon = world.polygon(triangle);
      for (let i = polygon.firstEdge; i < polygon.endEdge; i++)
        pen.line(world.positions[world.edges[i].from], world.positions[world.edges[i].to]);
    } else {
      for (let corner = 0; corner < 3; corner++)
        pen.line(world.position(triangle, corner), world.position(triangle, (corner + 1) % 3));
    }
  }
}
