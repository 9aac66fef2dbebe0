/** A bare Draco file: one mesh or point cloud, with no material. */

import { decodeColors } from "../../mesh/surface/colors.js";
import { flipUvs } from "../../mesh/surface/surface.js";
import { Budget } from "../../parsing/budget.js";
import { type DracoGeometry, withDraco } from "../../parsing/draco/index.js";
import type { Limits } from "../../scene/limits.js";
import { fallbackMaterial } from "../../scene/materials.js";
import { IDENTITY } from "../../scene/matrix.js";
import type { Mesh, Model, Part } from "../../scene/model.js";
import { CloudCollector } from "../cloud/collector.js";
import type { ReadContext } from "../format.js";

export async function readDraco(bytes: Uint8Array, limits: Limits, context: ReadContext): Promise<Model> {
  const budget = context.budget ?? new Budget(limits);
  const mesh = await withDraco(bytes, "The file", { limits, budget }, (geometry) => toMesh(geometry, budget));
  const part = mesh.kind === "points" ? toCloud(mesh, limits, context) : toPart(mesh);
  return { parts: [part], upAxis: "y", warnings: [] };
}

function toPart(mesh: Mesh): Part {
  if (mesh.colors) decodeColors(mesh.colors);
  return { mesh, material: fallbackMaterial(mesh), matrix: IDENTITY };
}

function toCloud({ positions, colors, normals }: Mesh, limits: Limits, context: ReadContext): Part {
  const cloud = new CloudCollector(limits, context, positions.length / 3);
  for (let point = 0; 3 * point < positions.length; point++) {
    const [at, rgba] = [3 * point, 4 * point];
    const slot = cloud.add(positions[at], positions[at + 1], positions[at + 2]);
    if (slot < 0) continue;
    if (colors) cloud.setColor(slot, colors[rgba], colors[rgba + 1], colors[rgba + 2], colors[rgba + 3]);
    if (normals) cloud.setNormal(slot, normals[at], normals[at + 1], normals[at + 2]);
  }
  return cloud.finish();
}

/** Its colours are still as the file has them. */
function toMesh(geometry: DracoGeometry, budget: Budget): Mesh {
  /** With `size` values for each vertex: extra ones are dropped, and missing ones are `fill`. */
  const read = (semantic: Parameters<DracoGeometry["bySemantic"]>[0], size: number, fill = 0) => {
    const attribute = geometry.bySemantic(semantic);
    if (!attribute) return undefined;
    const values = geometry.values<Float32Array>(attribute, Float32Array);
    const given = attribute.num_components();
    if (given === size) return values;
    const resized = budget.floats((values.length / given) * size).fill(fill);
    for (let vertex = 0; vertex * given < values.length; vertex++) {
      for (let k = 0; k < Math.min(size, given); k++) resized[vertex * size + k] = values[vertex * given + k];
    }
    return resized;
  };

  const positions = read("POSITION", 3);
  if (!positions) throw new Error("it has no positions");
  const normals = read("NORMAL", 3);
  const colors = read("COLOR", 4, Number.NaN);
  const indices = geometry.indices();
  if (!indices?.length) return { kind: "points", positions, colors, normals };
  if (indices.some((index) => 3 * index >= positions.length)) throw new Error("a face names a missing vertex");
  // The encoder keeps the uvs of OBJ and PLY as they are.
  const uvs = read("TEX_COORD", 2);
  return { positions, indices, normals, colors, uvs: uvs && flipUvs(uvs) };
}
