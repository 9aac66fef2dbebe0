/** Turns web-ifc's placed geometries into parts. */

import type { Color, IfcAPI, PlacedGeometry } from "web-ifc";
import { elementCount } from "../../mesh/counts.js";
import type { Budget } from "../../parsing/budget.js";
import { cached } from "../../parsing/cached.js";
import { checkParts, checkTriangles } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import { fallbackMaterial, MIN_GLASS_OPACITY } from "../../scene/materials.js";
import { multiply, rotation } from "../../scene/matrix.js";
import type { Material, Mesh, Part } from "../../scene/model.js";
import { srgbToLinear } from "../../scene/srgb.js";

/** web-ifc turns every model to be y-up. This turns it back. */
const TO_Z_UP = rotation([90, 0, 0]);
/** A position and a normal. */
const VERTEX_FLOATS = 6;
/** For what has no style, beside things that have one. */
const PLASTER: Color = { x: 0.85, y: 0.85, z: 0.83, w: 1 };

export class PartList {
  private readonly placed: (Omit<Part, "material"> & { color?: Color })[] = [];
  private readonly meshes = new Map<number, Mesh>();
  private triangles = 0;

  constructor(
    private readonly api: IfcAPI,
    private readonly model: number,
    private readonly limits: Limits,
    private readonly budget: Budget,
  ) {}

  /** Says whether the geometry has any triangles, and a place. */
  add({ geometryExpressID, flatTransformation, hasColor, color }: PlacedGeometry): boolean {
    const mesh = this.mesh(geometryExpressID);
    if (elementCount(mesh) === 0 || !flatTransformation.every(Number.isFinite)) return false;
    this.triangles += elementCount(mesh);
    checkTriangles(this.triangles, this.limits);
    checkParts(this.placed.length + 1);
    this.placed.push({ mesh, matrix: multiply(TO_Z_UP, flatTransformation), color: hasColor ? color : undefined });
    return true;
  }

  parts(): Part[] {
    const unstyled = this.placed.some(({ color }) => color) ? PLASTER : undefined;
    const materials = new Map<string, Material>();
    return this.placed.map(({ mesh, matrix, color = unstyled }) => {
      const key = color ? `${color.x} ${color.y} ${color.z} ${color.w}` : "";
      return { mesh, matrix, material: cached(materials, key, () => toMaterial(mesh, color)) };
    });
  }

  /** web-ifc's normals are those of the facets, so they are left for the renderer to make smooth. */
  private mesh(id: number): Mesh {
    const { api } = this;
    const geometry = api.GetGeometry(this.model, id);
    const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
    const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
    geometry.delete();
    const positions = new Float32Array(vertices.length / 2);
    for (let from = 0, to = 0; from < vertices.length; from += VERTEX_FLOATS, to += 3) {
      for (let axis = 0; axis < 3; axis++) positions[to + axis] = vertices[from + axis];
    }
    // Geometry is made anew for each product, so an id alone does not promise the same triangles.
    const known = this.meshes.get(id);
    if (known && isEqual(known.positions, positions) && isEqual(known.indices, indices)) return known;
    this.budget.spend(positions.byteLength + indices.byteLength);
    const mesh = { positions, indices };
    this.meshes.set(id, mesh);
    return mesh;
  }
}

function isEqual(a: ArrayLike<number> | undefined, b: Float32Array | Uint32Array): boolean {
  return a?.length === b.length && b.every((value, at) => value === a[at]);
}

function toMaterial(mesh: Mesh, color?: Color): Material {
  if (!color) return fallbackMaterial(mesh);
  const clamp = (value: number): number => (value < 1 ? Math.max(value, 0) : 1);
  const [r, g, b] = [color.x, color.y, color.z].map((value) => srgbToLinear(clamp(value)));
  const material = fallbackMaterial(mesh, [r, g, b, Math.max(clamp(color.w), MIN_GLASS_OPACITY)]);
  const isGlass = color.w < 1;
  return { ...material, isFallback: false, pbr: { ...material.pbr, roughness: isGlass ? 0.1 : 0.7 } };
}
