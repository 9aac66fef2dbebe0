import { areAllBelow } from "../../mesh/index-range.js";
import { narrowInPlace } from "../../mesh/narrow.js";
import { decodeColors } from "../../mesh/surface/colors.js";
import { toParts } from "../../mesh/surface/parts.js";
import { type Channel, flipUvs, NONE, pointCloud, type Surface } from "../../mesh/surface/surface.js";
import { checkTriangles } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import type { Model, Part } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import type { Elements } from "./elements.js";
import { ObjMaterials } from "./materials.js";
import { ObjParser } from "./parser.js";
import { smooth } from "./smoothing.js";

export function readObj(bytes: Uint8Array, limits: Limits, context: ReadContext): Model {
  const obj = new ObjParser(bytes, limits).parse();
  const warnings = [...obj.notes.values()];
  const objMaterials = new ObjMaterials(obj, context, warnings);
  const hasElements = obj.faces.rows.count + obj.lines.rows.count + obj.points.rows.count > 0;
  const isCloud = !hasElements && !obj.notes.has("free-form") && !obj.notes.has("short");
  const parts = isCloud
    ? cloudParts(obj, objMaterials, limits, warnings)
    : elementParts(obj, objMaterials, limits, warnings);
  objMaterials.revealIfInvisible();
  return { parts, upAxis: "y", warnings: [...new Set(warnings)] };
}

function vertexColors({ data, polypaint }: ObjParser, warnings: string[]): Float32Array | undefined {
  const colors = data.rawColors();
  return polypaint.apply(colors && decodeColors(colors), data.positions.count, warnings);
}

function cloudParts(obj: ObjParser, objMaterials: ObjMaterials, limits: Limits, warnings: string[]): Part[] {
  const { data, materialNames } = obj;
  if (data.positions.count === 0) return [];
  checkTriangles(data.positions.count, limits);
  const { positions, matrix } = narrowInPlace(data.positions.coordinates());
  const mesh = pointCloud(positions, vertexColors(obj, warnings), data.normals.view());
  return [{ mesh, material: objMaterials.materialFor(materialNames.size - 1, mesh), matrix }];
}

function elementParts(obj: ObjParser, objMaterials: ObjMaterials, limits: Limits, warnings: string[]): Part[] {
  const { data, faces } = obj;
  const colors = vertexColors(obj, warnings);
  const shared = { ...narrowInPlace(data.positions.coordinates()), colors: colors && { values: colors } };
  const toSurface = ({ corners, rows, materials }: Elements, kind?: Surface["kind"]): Surface => ({
    ...shared,
    kind,
    corners: corners.view(),
    faces: rows.finish(),
    materials: objMaterials.merge(materials.expand(rows.count)),
  });
  let polygons: Surface = {
    ...toSurface(faces),
    uvs: toChannel(flipUvs(data.uvs.view()), obj.uvs.resize(faces.corners.length)),
    normals: toChannel(data.normals.view(), obj.normals.resize(faces.corners.length)),
  };
  if (isDangling(polygons.uvs, 2)) warnings.push("Some faces use texture coordinates that the file does not have.");
  if (isDangling(polygons.normals, 3)) warnings.push("Some faces use normals that the file does not have.");
  polygons.materials = objMaterials.splitByTile(polygons);
  if (obj.smoothing) polygons = smooth(polygons, obj.smoothing.expand(faces.rows.count));
  const surfaces = [polygons, toSurface(obj.lines, "lines"), toSurface(obj.points, "points")];
  return toParts(surfaces, (material, mesh) => objMaterials.materialFor(material, mesh), limits);
}

function toChannel(values: Float32Array, indices: Uint32Array | undefined): Channel | undefined {
  return indices && values.length > 0 ? { values, indices } : undefined;
}

function isDangling(channel: Channel | undefined, size: number): boolean {
  if (!channel?.indices) return false;
  const { indices, values } = channel;
  if (areAllBelow(indices, values.length / size)) return false;
  for (let at = 0; at < indices.length; at++)
    if (size * indices[at] >= values.length && indices[at] !== NONE) return true;
  return false;
}
