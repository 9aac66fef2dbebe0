// The polygons that the scan has reached, the edge table, and the active edges.

import { clipped, clipTriangle } from "../geometry/clip";
import { doubleArea, fitInvW } from "../geometry/screen";
import { create } from "../math/arena";
import { Values, Vectors, values, zeros } from "../math/arrays";
import { intW, intX, intY } from "../math/lanes";
import { isNull, none } from "../math/none";
import { Pool } from "../math/pool";
import { dot } from "../math/vector";
import { SUBPIXELS } from "../scene/grid";
import { materials } from "../scene/material";
import { renderOptions, Shading } from "../scene/options";
import { LinearForm } from "../scene/view";
import { world } from "../scene/world";
import { hasEnvironment } from "../shade/environment";
import { hasOcclusion } from "../shade/occlusion";
import { cornerValue, lightSites } from "./attributes";
import { setNearnessPlane, weighTriangle, weighted } from "./barycentrics";
import { ATTRIBUTE_COUNT, Attribute, Edge, INTERPOLANTS_BYTES, Interpolants } from "./edge";
import { PolygonTable } from "./polygon-table";

/** In pixels. Smaller triangles have no runs long enough to repay setting up increments. */
const MIN_AREA_FOR_INCREMENTS: f32 = 48;

/** A polygon being scanned. It is its own nearness, as a function of (x, y, 0). */
@unmanaged
export class ActivePolygon extends LinearForm {
  next: ActivePolygon;
  /** Those that cross the current line, in no order. */
  activeEdges: Edge;
  /** With those still in the edge table. */
  edgeCount: i32;
  triangle: i32;
  /** Each attribute's change for a pixel to the right, as its `value`, and down, as its `step`; or none. */
  slopes: Interpolants;
}

/** Three for each attribute of the shape being started. */
const corners = changetype<Vectors>(memory.data(3 * ATTRIBUTE_COUNT * 16, 16));

@unmanaged
export class ActivePolygons {
  table: PolygonTable;
  active: ActivePolygon;
  /** For each line, the edges that start on it. */
  edgeTable: Values<Edge>;
  /** For each triangle, while it is active. */
  shapeOf: Values<ActivePolygon>;
  shapePool: Pool<ActivePolygon>;
  edgePool: Pool<Edge>;
  rampPool: Pool<Interpolants>;

  /** Brings in the polygons and edges that start on a line. */
  enter(line: i32): void {
    for (let triangle = this.table.firstOnLine[line]; triangle >= 0; triangle = this.table.next[triangle])
      this.start(triangle);
    for (let edge = this.edgeTable[line]; !isNull(edge); ) {
      const next = edge.next;
      const shape = changetype<ActivePolygon>(edge.shape);
      edge.next = shape.activeEdges;
      shape.activeEdges = edge;
      edge = next;
    }
  }

  /** Steps every active edge past a line, and retires what ends there. */
  leave(line: i32): void {
    let previous = none<ActivePolygon>();
    for (let shape = this.active; !isNull(shape); ) {
      const next = shape.next;
      this.advanceEdges(shape, line + 1);
      if (shape.edgeCount > 0) {
        previous = shape;
      } else {
        if (isNull(previous)) this.active = next;
        else previous.next = next;
        if (!isNull(shape.slopes)) this.rampPool.give(shape.slopes);
        this.shapePool.give(shape);
      }
      shape = next;
    }
  }

  @inline private advanceEdges(shape: ActivePolygon, nextLine: i32): void {
    let kept = none<Edge>();
    for (let edge = shape.activeEdges; !isNull(edge); ) {
      const next = edge.next;
      if (edge.endLine > nextLine) {
        edge.advance();
        if (!isNull(edge.interpolants)) edge.interpolants.advance();
        edge.next = kept;
        kept = edge;
      } else {
        if (!isNull(edge.interpolants)) this.rampPool.give(edge.interpolants);
        this.edgePool.give(edge);
        shape.edgeCount--;
      }
      edge = next;
    }
    shape.activeEdges = kept;
  }

  private start(triangle: i32): void {
    const shape = this.shapePool.take();
    shape.next = this.active;
    shape.activeEdges = none<Edge>();
    shape.edgeCount = 0;
    shape.triangle = triangle;
    shape.slopes = none<Interpolants>();
    this.active = shape;
    this.shapeOf[triangle] = shape;

    const view = this.table.view;
    const projected = this.table.projected;
    const a = projected[world.vertex(triangle, 0)];
    const b = projected[world.vertex(triangle, 1)];
    const c = projected[world.vertex(triangle, 2)];
    const isWhole = world.isInPolygon(triangle) && world.polygon(triangle).isFilledWhole;
    const isClipped = !isWhole && (intW(a) | intW(b) | intW(c)) !== 0;
    if (isWhole || isClipped) {
      weighTriangle(view, triangle);
      setNearnessPlane(view, shape);
    } else {
      fitInvW(shape, a, b, c);
    }
    if (isClipped || f32(abs(doubleArea(a, b, c))) >= 2 * MIN_AREA_FOR_INCREMENTS * SUBPIXELS * SUBPIXELS)
      this.startIncrements(shape);

    if (isWhole) {
      const polygon = world.polygon(triangle);
      for (let i = polygon.firstEdge; i < polygon.endEdge; i++)
        this.addEdge(shape, projected[world.edges[i].from], projected[world.edges[i].to]);
    } else if (isClipped) {
      const count = clipTriangle(view, projected, triangle);
      for (let i = 0; i < count; i++) this.addEdge(shape, clipped[i], clipped[i + 1 < count ? i + 1 : 0]);
    } else {
      this.addEdge(shape, a, b);
      this.addEdge(shape, b, c);
      this.addEdge(shape, c, a);
    }
  }

  private startIncrements(shape: ActivePolygon): void {
    if (renderOptions.shadesEverySample || renderOptions.shading >= Shading.Wireframe) return;
    if (renderOptions.adjustsTone || hasEnvironment() || hasOcclusion()) return;
    const triangle = shape.triangle;
    // Runs are shaded before anything that is drawn over them is known.
    if (world.hasLayers || world.hasLinesOrPoints || !materials[world.materialOf(triangle)].isPlain) return;
    const isBack = weighTriangle(this.table.view, triangle) > 0;
    lightSites(this.table.sites, triangle, triangle + 1, isBack);
    for (let i = 0; i < 3 * ATTRIBUTE_COUNT; i++)
      corners[i] = cornerValue(this.table.sites, i / 3, triangle, i % 3, isBack);
    // Normals that could cancel out need the fallback that only the general path has.
    const N = corners.from(3 * Attribute.Normal);
    if (!renderOptions.lightsPerFaceOrVertex && min(min(dot(N[0], N[1]), dot(N[1], N[2])), dot(N[2], N[0])) <= 0)
      return;

    shape.slopes = this.rampPool.take(INTERPOLANTS_BYTES);
    for (let attribute = 0; attribute < ATTRIBUTE_COUNT; attribute++) {
      shape.slopes.of(attribute).value = valueAt(attribute, SUBPIXELS, 0, 0);
      shape.slopes.of(attribute).step = valueAt(attribute, 0, SUBPIXELS, 0);
    }
  }

  private addEdge(shape: ActivePolygon, from: v128, to: v128): void {
    const lines = this.table.lines;
    const top = intY(from) < intY(to) ? from : to;
    const bottom = intY(from) < intY(to) ? to : from;
    const line = lines.lineFrom(intY(top));
    if (line === lines.lineFrom(intY(bottom))) return;

    const edge = this.edgePool.take();
    edge.start(intX(top), intY(top), intX(bottom), intY(bottom), lines);
    edge.shape = changetype<usize>(shape);
    edge.next = this.edgeTable[line];
    this.edgeTable[line] = edge;
    shape.edgeCount++;
    edge.interpolants = isNull(shape.slopes) ? none<Interpolants>() : this.rampPool.take(INTERPOLANTS_BYTES);
    for (let attribute = 0; attribute < ATTRIBUTE_COUNT && !isNull(edge.interpolants); attribute++) {
      const atTop = valueAt(attribute, intX(top), intY(top), 1);
      const atBottom = valueAt(attribute, intX(bottom), intY(bottom), 1);
      edge.interpolants.of(attribute).start(atTop, atBottom, intY(top), intY(bottom), lines);
    }
  }
}

/** @inline */
function valueAt(attribute: Attribute, x: f64, y: f64, w: f64): v128 {
  return weighted(corners[3 * attribute], corners[3 * attribute + 1], corners[3 * attribute + 2], x, y, w);
}

export function createActivePolygons(table: PolygonTable): ActivePolygons {
  const shapes = create<ActivePolygons>();
  shapes.table = table;
  shapes.edgeTable = zeros<Edge>(table.lines.count);
  shapes.shapeOf = values<ActivePolygon>(world.triangleCount);
  shapes.shapePool = create<Pool<ActivePolygon>>();
  shapes.edgePool = create<Pool<Edge>>();
  shapes.rampPool = create<Pool<Interpolants>>();
  return shapes;
}
