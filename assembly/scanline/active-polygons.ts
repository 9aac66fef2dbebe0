// The polygons that the scan has reached, and their edges.
//
//   polygon table ──enter──► active polygons ──leave──► pool
//                                  │ its edges
//                                  ▼
//                             edge table ──enter──► the polygon's active edges ──leave──► pool
//
// Each polygon has its own active edge list, which is never sorted: the engine orders the crossings itself. Finished
// records are reused, so their memory follows the busiest scan line and not the whole mesh.

import { clipTriangle, MAX_CLIPPED_CORNERS } from "../geometry/clip";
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
import { cacheLighting, cornerValue } from "./attributes";
import { Barycentrics, createBarycentrics } from "./barycentrics";
import { ATTRIBUTE_COUNT, Attribute, Edge, INTERPOLANTS_BYTES, Interpolants } from "./edge";
import { PolygonTable } from "./polygon-table";

const clipped = changetype<Vectors>(memory.data(16 * MAX_CLIPPED_CORNERS, 16));

/** In pixels. A smaller triangle has no runs long enough to repay setting up its gradients. */
const MIN_AREA_FOR_RUNS: f32 = 48;

/** A polygon being scanned. The `LinearForm` that it extends is its invW, as a function of (x, y, 0). */
@unmanaged
export class ActivePolygon extends LinearForm {
  next: ActivePolygon;
  /** The edges that cross the current line, in no order. */
  activeEdges: Edge;
  /** Active edges, plus those still waiting in the edge table. */
  edgeCount: i32;
  triangle: i32;
  /** Each attribute's change for a pixel to the right (in `value`) and down (in `step`). Null if it has no runs. */
  gradients: Interpolants;
}

@unmanaged
export class ActivePolygons {
  table: PolygonTable;
  active: ActivePolygon;
  /** For each line, the edges that start on it. */
  edgeTable: Values<Edge>;
  /** For each triangle, while it is active. */
  byTriangle: Values<ActivePolygon>;
  polygonPool: Pool<ActivePolygon>;
  edgePool: Pool<Edge>;
  interpolantPool: Pool<Interpolants>;
  /** Of the polygon being started: its triangle's barycentrics, and three corner values for each attribute. */
  barycentrics: Barycentrics;
  cornerValues: Vectors;

  /** Brings in the polygons and edges that start on a line. */
  enter(line: i32): void {
    for (let triangle = this.table.firstOnLine[line]; triangle >= 0; triangle = this.table.next[triangle])
      this.start(triangle);
    for (let edge = this.edgeTable[line]; !isNull(edge); ) {
      const next = edge.next;
      const polygon = changetype<ActivePolygon>(edge.polygon);
      edge.next = polygon.activeEdges;
      polygon.activeEdges = edge;
      edge = next;
    }
  }

  /** Steps every active edge past a line, and retires what ends there. */
  leave(line: i32): void {
    let previous = none<ActivePolygon>();
    for (let polygon = this.active; !isNull(polygon); ) {
      const next = polygon.next;
      this.advanceEdges(polygon, line + 1);
      if (polygon.edgeCount > 0) {
        previous = polygon;
      } else {
        if (isNull(previous)) this.active = next;
        else previous.next = next;
        if (!isNull(polygon.gradients)) this.interpolantPool.give(polygon.gradients);
        this.polygonPool.give(polygon);
      }
      polygon = next;
    }
  }

  @inline private advanceEdges(polygon: ActivePolygon, nextLine: i32): void {
    let kept = none<Edge>();
    for (let edge = polygon.activeEdges; !isNull(edge); ) {
      const next = edge.next;
      if (edge.endLine > nextLine) {
        edge.advance();
        if (!isNull(edge.interpolants)) edge.interpolants.advance();
        edge.next = kept;
        kept = edge;
      } else {
        if (!isNull(edge.interpolants)) this.interpolantPool.give(edge.interpolants);
        this.edgePool.give(edge);
        polygon.edgeCount--;
      }
      edge = next;
    }
    polygon.activeEdges = kept;
  }

  private start(triangle: i32): void {
    const polygon = this.polygonPool.take();
    polygon.next = this.active;
    polygon.activeEdges = none<Edge>();
    polygon.edgeCount = 0;
    polygon.triangle = triangle;
    polygon.gradients = none<Interpolants>();
    this.active = polygon;
    this.byTriangle[triangle] = polygon;

    const view = this.table.view;
    const projected = this.table.projected;
    const a = projected[world.vertex(triangle, 0)];
    const b = projected[world.vertex(triangle, 1)];
    const c = projected[world.vertex(triangle, 2)];
    const isWhole = world.isInPolygon(triangle) && world.polygon(triangle).isFilledWhole;
    const isClipped = !isWhole && (intW(a) | intW(b) | intW(c)) !== 0;
    if (isWhole || isClipped) {
      this.barycentrics.set(view, triangle);
      this.barycentrics.getInvWPlane(view, polygon);
    } else {
      fitInvW(polygon, a, b, c);
    }
    if (isClipped || f32(abs(doubleArea(a, b, c))) >= 2 * MIN_AREA_FOR_RUNS * SUBPIXELS * SUBPIXELS)
      this.setUpGradients(polygon);

    if (isWhole) {
      const outline = world.polygon(triangle);
      for (let i = outline.firstEdge; i < outline.endEdge; i++)
        this.addEdge(polygon, projected[world.edges[i].from], projected[world.edges[i].to]);
    } else if (isClipped) {
      const count = clipTriangle(view, projected, triangle, clipped);
      for (let i = 0; i < count; i++) this.addEdge(polygon, clipped[i], clipped[i + 1 < count ? i + 1 : 0]);
    } else {
      this.addEdge(polygon, a, b);
      this.addEdge(polygon, b, c);
      this.addEdge(polygon, c, a);
    }
  }

  /** Gives a polygon gradients if `runs.ts` can shade it. Otherwise the shading pass does. */
  private setUpGradients(polygon: ActivePolygon): void {
    if (renderOptions.shadesEverySample || renderOptions.shading >= Shading.Wireframe) return;
    if (renderOptions.adjustsTone || hasEnvironment() || hasOcclusion()) return;
    const triangle = polygon.triangle;
    // Runs are shaded before anything that is drawn over them is known.
    if (world.hasLayers || world.hasLinesOrPoints || world.hasSplats) return;
    if (!materials[world.materialOf(triangle)].isPlain) return;
    const isBack = this.barycentrics.set(this.table.view, triangle) > 0;
    cacheLighting(this.table.lightingCache, triangle, triangle + 1, isBack);
    for (let i = 0; i < 3 * ATTRIBUTE_COUNT; i++)
      this.cornerValues[i] = cornerValue(this.table.lightingCache, i / 3, triangle, i % 3, isBack);
    // Opposed normals can interpolate to zero, which only the shading pass handles.
    const N = this.cornerValues.from(3 * Attribute.Normal);
    if (!renderOptions.lightsPerFaceOrVertex && min(min(dot(N[0], N[1]), dot(N[1], N[2])), dot(N[2], N[0])) <= 0)
      return;

    polygon.gradients = this.interpolantPool.take(INTERPOLANTS_BYTES);
    for (let attribute = 0; attribute < ATTRIBUTE_COUNT; attribute++) {
      polygon.gradients.of(attribute).value = this.valueAt(attribute, SUBPIXELS, 0, 0);
      polygon.gradients.of(attribute).step = this.valueAt(attribute, 0, SUBPIXELS, 0);
    }
  }

  @inline private valueAt(attribute: Attribute, x: f64, y: f64, w: f64): v128 {
    return this.barycentrics.interpolate(this.cornerValues.from(3 * attribute), x, y, w);
  }

  private addEdge(polygon: ActivePolygon, from: v128, to: v128): void {
    const lines = this.table.lines;
    const top = intY(from) < intY(to) ? from : to;
    const bottom = intY(from) < intY(to) ? to : from;
    const line = lines.lineFrom(intY(top));
    if (line === lines.lineFrom(intY(bottom))) return;

    const edge = this.edgePool.take();
    edge.start(intX(top), intY(top), intX(bottom), intY(bottom), lines);
    edge.polygon = changetype<usize>(polygon);
    edge.next = this.edgeTable[line];
    this.edgeTable[line] = edge;
    polygon.edgeCount++;
    edge.interpolants = isNull(polygon.gradients)
      ? none<Interpolants>()
      : this.interpolantPool.take(INTERPOLANTS_BYTES);
    for (let attribute = 0; attribute < ATTRIBUTE_COUNT && !isNull(edge.interpolants); attribute++) {
      const atTop = this.valueAt(attribute, intX(top), intY(top), 1);
      const atBottom = this.valueAt(attribute, intX(bottom), intY(bottom), 1);
      edge.interpolants.of(attribute).start(atTop, atBottom, intY(top), intY(bottom), lines);
    }
  }
}

export function createActivePolygons(table: PolygonTable): ActivePolygons {
  const polygons = create<ActivePolygons>();
  polygons.table = table;
  polygons.edgeTable = zeros<Edge>(table.lines.count);
  polygons.byTriangle = values<ActivePolygon>(world.triangleCount);
  polygons.polygonPool = create<Pool<ActivePolygon>>();
  polygons.edgePool = create<Pool<Edge>>();
  polygons.interpolantPool = create<Pool<Interpolants>>();
  polygons.barycentrics = createBarycentrics();
  polygons.cornerValues = values<v128>(3 * ATTRIBUTE_COUNT);
  return polygons;
}
