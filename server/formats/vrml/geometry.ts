/** Turns each geometry node into meshes, once, however many shapes use it. */

import { elementCount } from "../../mesh/counts.js";
import { box } from "../../mesh/solids/flat.js";
import { buildSolid, type Primitive, type Shape } from "../../mesh/solids/polygons.js";
import { cone, cylinder, sphere } from "../../mesh/solids/round.js";
import { toParts } from "../../mesh/surface/parts.js";
import type { Budget } from "../../parsing/budget.js";
import { cached } from "../../parsing/cached.js";
import { checkTriangles } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import { DEFAULT_MATERIAL } from "../../scene/materials.js";
import { claimMemory } from "../../scene/memory.js";
import type { Material } from "../../scene/model.js";
import { elevationGrid } from "./elevation-grid.js";
import { extrusion } from "./extrusion.js";
import { flag, type Node, scalar, vector } from "./graph.js";
import { PLANAR, segmentsFor } from "./planar.js";
import { toSurface } from "./surface.js";

/** `replace` is for a colour image, which takes the place of a Color node's colours. */
export type TextureUse = "none" | "modulate" | "replace";

/** Estimates of what each takes while it is built. */
const [MESH_BYTES, QUAD_BYTES, TRIANGLE_BYTES] = [4000, 200, 48];

export class Geometries {
  private readonly made = { none: new Map(), modulate: new Map(), replace: new Map() };
  private readonly solids = new Map<string, Shape[]>();
  private triangles = 0;

  constructor(
    private readonly limits: Limits,
    private readonly budget: Budget,
  ) {}

  get(node: Node, use: TextureUse): { shapes: Shape[]; side: Material["side"] } {
    const isSolid = flag(node, "solid", !PLANAR.has(node.type) && node.file.version > 1);
    const shapes = cached<Node, Shape[]>(this.made[use], node, () => this.solid(node) ?? this.set(node, use));
    return { shapes, side: isSolid ? "front" : "double" };
  }

  private solid(node: Node): Shape[] | undefined {
    const size = (field: string, fallback: number) => Math.abs(scalar(node, field, fallback));
    const build = <Options>(primitive: Primitive<Options>, options: Options): Shape[] =>
      cached(this.solids, node.type + JSON.stringify(options), () => {
        this.count(primitive.triangleCount(options));
        this.budget.spend(TRIANGLE_BYTES * primitive.triangleCount(options));
        return [buildSolid(primitive, options)];
      });
    const segments = segmentsFor(node);
    if (node.type === "Box") return build(box, { size: vector(node, "size", [2, 2, 2]), segments: 1 });
    if (node.type !== "Sphere" && node.type !== "Cone" && node.type !== "Cylinder") return undefined;
    const radius = size(node.type === "Cone" ? "bottomRadius" : "radius", 1);
    if (radius === 0) return [];
    if (node.type === "Sphere") return build(sphere, { radius, segments });
    const [side, top, bottom] = ["side", "top", "bottom"].map((field) => flag(node, field));
    return build(node.type === "Cone" ? cone : cylinder, {
      radius,
      height: size("height", 2),
      segments,
      side,
      top,
      bottom,
    });
  }

  private set(node: Node, use: TextureUse): Shape[] {
    const reserve = (quads: number): void => {
      checkTriangles(this.triangles + 2 * quads, this.limits);
      this.budget.spend(QUAD_BYTES * quads);
    };
    const build = { ElevationGrid: elevationGrid, Extrusion: extrusion };
    const builder =
      node.type === "ElevationGrid" || node.type === "Extrusion" ? build[node.type] : PLANAR.get(node.type);
    const set = builder ? builder(node, reserve) : node;
    const surface = toSurface(set, use !== "none", this.budget);
    if (!surface) return [];
    if (use === "replace" && !surface.kind) surface.colors = undefined;
    return toParts([surface], () => DEFAULT_MATERIAL, this.limits).map(({ mesh, matrix }) => {
      this.count(elementCount(mesh));
      return { mesh: { ...mesh, defaultCreaseAngle: creaseAngleOf(set) }, matrix };
    });
  }

  private count(triangles: number): void {
    claimMemory(MESH_BYTES);
    this.triangles += triangles;
    checkTriangles(this.triangles, this.limits);
  }
}

/**
 * In degrees. The sets of triangles and quads have no such field, and are smooth where they share a vertex. The
 * renderer welds by position, so its own default stands in for that.
 */
function creaseAngleOf(set: Node): number | undefined {
  if (set.type !== "IndexedFaceSet") return flag(set, "normalPerVertex") ? undefined : 0;
  const radians = scalar(set, "creaseAngle", 0) * set.file.radians;
  return Math.min(Math.max((180 * radians) / Math.PI, 0), 180);
}
