// The wireframe, and the overlays of edges, the outline and vertex normals: lines drawn over the resolved picture.

import { Film } from "../film/film";
import { add, madd, mul, ONE, splat } from "../math/simd";
import { materials } from "../scene/material";
import { renderOptions, Shading } from "../scene/options";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { isCulled } from "./culling";
import { DepthBuffer } from "./depth-buffer";
import { createLineRasterizer, LineRasterizer } from "./line-rasterizer";
import { drawOutline } from "./outline";

const EDGE_COLOR = f32x4(0.01, 0.01, 0.012, 1);
const NORMAL_COLOR = f32x4(1, 0.25, 0.02, 1);

export function hasOverlay(): bool {
  if (renderOptions.shading === Shading.Wireframe) return true;
  return renderOptions.overlaysEdges || world.twins.exists || renderOptions.normalLength > 0;
}

export function drawOverlay(view: View, film: Film, depthBuffer: DepthBuffer): void {
  const rasterizer = createLineRasterizer(view, depthBuffer);
  if (renderOptions.overlaysEdges) drawEdges(rasterizer, film, false);
  else if (renderOptions.shading === Shading.Wireframe) drawEdges(rasterizer, film, true);
  rasterizer.color = film.encode(EDGE_COLOR);
  if (world.twins.exists) drawOutline(rasterizer);
  rasterizer.color = film.encode(NORMAL_COLOR);
  for (let vertex = 0; vertex < world.vertexCount && renderOptions.normalLength > 0; vertex++) {
    const P = world.positions[vertex];
    rasterizer.drawLine(P, madd(world.normals[vertex], splat(renderOptions.normalLength), P));
  }
  film.overlay(rasterizer.pixels);
}

/** Draws each polygon's outline, without the diagonals that triangulation added. */
function drawEdges(rasterizer: LineRasterizer, film: Film, usesSurfaceColor: bool): void {
  rasterizer.color = film.encode(EDGE_COLOR);
  for (let triangle = 0; triangle < world.triangleCount; triangle++) {
    const material = materials[world.materialOf(triangle)];
    if (world.isInPolygon(triangle) && world.polygon(triangle).largestTriangle !== triangle) continue;
    if (isCulled(rasterizer.view, triangle)) continue;
    if (usesSurfaceColor) {
      const tint = world.colors.exists ? world.colors[world.vertex(triangle, 0)] : ONE;
      rasterizer.color = film.encode(add(mul(material.color, tint), material.emissive));
    }
    if (world.isInPolygon(triangle)) {
      const polygon = world.polygon(triangle);
      for (let i = polygon.firstEdge; i < polygon.endEdge; i++)
        rasterizer.drawLine(world.positions[world.edges[i].from], world.positions[world.edges[i].to]);
    } else {
      for (let corner = 0; corner < 3; corner++)
        rasterizer.drawLine(world.position(triangle, corner), world.position(triangle, (corner + 1) % 3));
    }
  }
}
