import type { Files } from "../formats/index.js";
import { checkParts, checkTriangles, triangleCount } from "../formats/problems.js";
import type { TriangleCheck } from "../mesh/polygon-writer.js";
import type { Limits } from "../scene/limits.js";
import { IDENTITY, multiply, rotation, scaling, translation, upright } from "../scene/matrix.js";
import type { Material, Matrix, Part } from "../scene/model.js";
import type { Geometry, Scene, Transform } from "../scene/schema.js";
import { Geometries, meshPart } from "./geometries.js";
import { Palette } from "./palette.js";
import { isPrimitive, primitiveTriangleCount } from "./primitives/index.js";

export interface Assembly {
  /** In world space. */
  parts: Part[];
  warnings: string[];
}

/** Turns a scene's objects into placed meshes with their final materials. */
export async function assemble(scene: Scene, files: Files, limits: Limits): Promise<Assembly> {
  // Primitives are counted first: a few bytes of JSON can ask for gigabytes of them.
  const primitives = scene.objects.map((object) => object.geometry).filter(isPrimitive);
  let triangles = primitives.reduce((sum, geometry) => sum + primitiveTriangleCount(geometry), 0);
  checkTriangles(triangles, limits);

  const geometries = new Geometries(files, limits);
  const palette = new Palette(scene.material);
  const parts: Part[] = [];
  for (const [index, { geometry, material, transform }] of scene.objects.entries()) {
    const check = (count: number) => checkTriangles(triangles + count, limits);
    const own = await ownParts(geometry, `objects[${index}].geometry`, scene, geometries, check);
    if (!isPrimitive(geometry)) triangles = own.parts.reduce((sum, part) => sum + triangleCount(part.mesh), triangles);
    checkTriangles(triangles, limits);
    checkParts(parts.length + own.parts.length);

    const toWorld = multiply(toMatrix(transform), own.turn);
    const resolved = new Map<Material, Material>();
    for (const part of own.parts) {
      const final = resolved.get(part.material) ?? palette.resolve(part.material, material);
      resolved.set(part.material, final);
      parts.push({ mesh: part.mesh, material: final, matrix: multiply(toWorld, part.matrix) });
    }
  }
  return { parts, warnings: geometries.warnings };
}

/** A geometry's parts, and the turn that stands them upright. */
async function ownParts(
  geometry: Geometry,
  path: string,
  scene: Scene,
  geometries: Geometries,
  check: TriangleCheck,
): Promise<{ parts: Part[]; turn: Matrix }> {
  if (isPrimitive(geometry)) return { parts: [geometries.primitive(geometry)], turn: IDENTITY };
  const wantsRepair = geometry.repairTJunctions ?? scene.repairTJunctions;
  const finish = (part: Part) => (wantsRepair ? geometries.repaired(part, check) : part);
  if (geometry.type === "mesh") return { parts: [finish(meshPart(geometry, check))], turn: IDENTITY };
  const model = await geometries.model(geometry, path);
  return { parts: model.parts.map(finish), turn: upright(geometry.upAxis ?? scene.upAxis ?? model.upAxis) };
}

function toMatrix(transform: Transform = {}): Matrix {
  const { matrix, position = [0, 0, 0], rotation: angles = [0, 0, 0], scale = [1, 1, 1] } = transform;
  return matrix ?? multiply(translation(position), multiply(rotation(angles), scaling(scale)));
}
