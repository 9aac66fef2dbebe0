import { fallbackMaterial } from "../../scene/materials.js";
import { IDENTITY, multiply } from "../../scene/matrix.js";
import type { Material, Matrix, Part, Texture } from "../../scene/model.js";
import { NO_COLOR, toLinear } from "./colors.js";
import type { Node } from "./graph.js";
import { filamentColor, type Project } from "./slicer.js";
import type { Surface } from "./surfaces.js";

/** Lists every instance. They share their meshes, and those that look alike share a material. */
export function placeParts(top: Node, project: Project): Part[] {
  const parts: Part[] = [];
  const materials = new Map<number | Texture, Material>();
  const materialOf = (surface: Surface, extruder: number): Material => {
    const color = surface.color || filamentColor(project, extruder);
    const material = materials.get(surface.texture ?? color) ?? createMaterial(surface, color);
    materials.set(surface.texture ?? color, material);
    return material;
  };
  // Of overlapping components or volumes, the last gives the colour (3MF core, Components).
  let precedence = 0;
  const place = (node: Node, matrix: Matrix, inherited: number): void => {
    const extruder = node.extruder || inherited;
    for (const [at, surface] of node.surfaces.entries()) {
      if (at === 0 || surface.volume !== node.surfaces[at - 1].volume) precedence++;
      const material = materialOf(surface, extruder);
      parts.push({ mesh: surface.mesh, material, matrix: join(matrix, surface.matrix), precedence });
    }
    for (const child of node.children) place(child.node, join(matrix, child.matrix), child.extruder || extruder);
  };
  for (const item of top.children) {
    const [firstPart, before] = [parts.length, precedence];
    place(item.node, item.matrix, item.extruder);
    if (precedence === before + 1) for (const part of parts.slice(firstPart)) part.precedence = undefined;
  }
  return parts;
}

function join(outer: Matrix, inner: Matrix): Matrix {
  return inner === IDENTITY ? outer : multiply(outer, inner);
}

function createMaterial({ mesh, texture }: Surface, color: number): Material {
  const material = fallbackMaterial(mesh, color === NO_COLOR ? undefined : toLinear(color));
  // A 3MF object is a solid: its texture's alpha cuts no holes in it.
  return texture ? { ...material, alphaMode: "opaque", textures: { color: texture } } : material;
}
