import { assemble } from "../assemble/index.js";
import { namesOf } from "../assemble/model-camera.js";
import { variantNames } from "../assemble/variants.js";
import { recycle } from "../formats/index.js";
import type { FormatId } from "../formats/table.js";
import { countDrawn, countPositions, type MeshCounts } from "../mesh/counts.js";
import { finalWarnings, type RenderRequest, readRequest } from "../request/index.js";
import { type Box, emptyBox, expandByBox } from "../scene/box.js";
import { RequestError } from "../scene/errors.js";
import { DEFAULT_LIMITS, type Limits } from "../scene/limits.js";
import type { Matrix, Mesh, Part, Plate, UpAxis } from "../scene/model.js";
import { loadTextures } from "./textures.js";

/** Every placed instance counts. */
interface GeometryStats {
  triangles: number;
  vertices: number;
  lines: number;
  points: number;
  splats: number;
  bounds: Box;
}

export interface Facts extends GeometryStats {
  format: FormatId | "scene";
  unit: string | null;
  upAxis: UpAxis;
  materials: number;
  textures: number;
  animations: string[];
  cameras: string[];
  variants: string[];
  models: string[];
  plates: Plate[];
  warnings: string[];
}

/**
 * Says what a request holds, without drawing it. Throws a `RequestError` when the request is at fault.
 *
 * @example
 * const { triangles, bounds } = await inspect({ body: await readFile("part.3mf") });
 */
export async function inspect(request: RenderRequest, limits: Limits = DEFAULT_LIMITS): Promise<Facts> {
  const { scene, files, isLoneModel, listModels } = await readRequest(request, limits);
  const assembled = await assemble(scene, files, limits, isLoneModel);
  const { parts, models } = assembled;
  const textures = await loadTextures(scene, parts);
  const { stats, warnings } = measure(parts, assembled.facetMeshes);
  recycle(parts);
  const materials = new Set(parts.map((part) => part.material));
  const images = [...materials].flatMap((material) => Object.values(material.textures).map((each) => each?.image));
  return {
    format: isLoneModel && models.every(({ format }) => format === models[0].format) ? models[0].format : "scene",
    ...stats,
    unit: (isLoneModel && assembled.unit) || null,
    upAxis: isLoneModel ? models[0].upAxis : "y",
    materials: materials.size,
    textures: new Set(images.filter(Boolean)).size,
    animations: models.flatMap((model) => namesOf(model.animations ?? [])),
    cameras: namesOf(assembled.cameras),
    variants: variantNames(models),
    models: await listModels(),
    plates: models.find((model) => model.plates?.length)?.plates ?? [],
    warnings: finalWarnings([...assembled.warnings, ...textures.warnings, ...warnings], scene, files),
  };
}

function measure(parts: Part[], facetMeshes: Set<Mesh>): { stats: GeometryStats; warnings: string[] } {
  const bounds = emptyBox();
  const stats: GeometryStats = { triangles: 0, vertices: 0, lines: 0, points: 0, splats: 0, bounds };
  const dropped = { triangles: 0, lines: 0, points: 0, splats: 0 };
  const known = new Map<Mesh, MeshCounts & { vertexCount: number }>();
  for (const { mesh, matrix } of parts) {
    const kind = mesh.kind ?? "triangles";
    let counts = known.get(mesh);
    if (!counts) {
      const own = countDrawn(mesh);
      const vertexCount = facetMeshes.has(mesh) ? countPositions(mesh.positions, own.vertices) : own.vertices.length;
      counts = { ...own, vertexCount };
      known.set(mesh, counts);
      dropped[kind] += counts.dropped;
    }
    stats[kind] += mesh.fileTriangles ?? mesh.filePoints ?? counts.drawn;
    stats.vertices += mesh.filePoints ?? counts.vertexCount;
    if (mesh.bounds) expandByBox(bounds, mesh.bounds, matrix);
    else growBounds(bounds, mesh.positions, counts.vertices, matrix);
  }
  if (![...bounds.min, ...bounds.max].every(Number.isFinite)) {
    throw new RequestError("empty_model", "There is nothing to measure: no triangle, line, point or splat is finite.");
  }
  const warnings = Object.entries(dropped)
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => `Left out ${count} ${count === 1 ? kind.slice(0, -1) : kind} with a non-finite vertex.`);
  return { stats, warnings };
}

function growBounds({ min, max }: Box, positions: Float32Array, vertices: Uint32Array, matrix: Matrix): void {
  for (let axis = 0; axis < 3; axis++) {
    const [x, y, z, offset] = [matrix[axis], matrix[axis + 4], matrix[axis + 8], matrix[axis + 12]];
    for (let each = 0; each < vertices.length; each++) {
      const at = 3 * vertices[each];
      const value = x * positions[at] + y * positions[at + 1] + z * positions[at + 2] + offset;
      if (value < min[axis]) min[axis] = value;
      if (value > max[axis]) max[axis] = value;
    }
  }
}
