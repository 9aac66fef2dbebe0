import { narrowInPlace } from "../../mesh/narrow.js";
import { decodeColors } from "../../mesh/surface/colors.js";
import { toParts } from "../../mesh/surface/parts.js";
import { type Channel, flipUvs, NONE, pointCloud, type Surface } from "../../mesh/surface/surface.js";
import { textHead } from "../../parsing/bytes.js";
import { checkTriangles } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import type { Model, Part } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import type { Elements } from "./elements.js";
import { ObjMaterials } from "./materials.js";
import { ObjParser } from "./parser.js";
import { smooth } from "./smoothing.js";
import { IGNORED, Statements } from "./statements.js";

/** A title or a broken comment may come before the first vertex, but not pages of other text. */
const MAX_FOREIGN_LINES = 8;

export function isObj(bytes: Uint8Array): boolean {
  if (!/^\s*[^\s<{[]/.test(textHead(bytes) ?? "")) return false;
  const text = new Statements(bytes);
  let namesLibrary = false;
  for (let foreign = 0; foreign <= MAX_FOREIGN_LINES && text.next(); ) {
    const word = text.takeWord().toLowerCase();
    const rest = text.takeText();
    if (/^(v[tn]?|f)$/.test(word) && /^([-+\u2212]?([.,]?\d|nan|inf)|$)/i.test(rest))
      return rest !== "" || foreign === 0;
    if (word === "newmtl" || word === "ply") return false;
    if (word === "mtllib") namesLibrary = true;
    else if (!IGNORED.has(word) && !/^(usemtl|s|l|p)$/.test(word)) foreign++;
  }
  return namesLibrary && !text.next();
}

export function readObj(bytes: Uint8Array, limits: Limits, context: ReadContext): Model {
  const obj = new ObjParser(bytes, limits).parse();
  const warnings = [...obj.notes.values()];
  const palette = new ObjMaterials(obj, context, warnings);
  const hasElements = obj.faces.rows.count + obj.lines.rows.count + obj.points.rows.count > 0;
  const isCloud = !hasElements && !obj.notes.has("free-form") && !obj.notes.has("short");
  const parts = isCloud ? cloudParts(obj, palette, limits, warnings) : elementParts(obj, palette, limits, warnings);
  palette.revealIfInvisible();
  return { format: "obj", parts, upAxis: "y", warnings: [...new Set(warnings)] };
}

function vertexColors({ data, polypaint }: ObjParser, warnings: string[]): Float32Array | undefined {
  const colors = data.rawColors();
  return polypaint.apply(colors && decodeColors(colors), data.positions.count, warnings);
}

function cloudParts(obj: ObjParser, palette: ObjMaterials, limits: Limits, warnings: string[]): Part[] {
  const { data, materialNames } = obj;
  if (data.positions.count === 0) return [];
  checkTriangles(data.positions.count, limits);
  const { positions, matrix } = narrowInPlace(data.positions.coordinates());
  const mesh = pointCloud(positions, vertexColors(obj, warnings), data.normals.view());
  return [{ mesh, material: palette.materialFor(materialNames.size - 1, mesh), matrix }];
}

function elementParts(obj: ObjParser, palette: ObjMaterials, limits: Limits, warnings: string[]): Part[] {
  const { data, faces } = obj;
  const colors = vertexColors(obj, warnings);
  const shared = { ...narrowInPlace(data.positions.coordinates()), colors: colors && { values: colors } };
  const toSurface = ({ corners, rows, materials }: Elements, kind?: Surface["kind"]): Surface => ({
    ...shared,
    kind,
    corners: corners.view(),
    faces: rows.finish(),
    materials: palette.merge(materials.expand(rows.count)),
  });
  let polygons: Surface = {
    ...toSurface(faces),
    uvs: toChannel(flipUvs(data.uvs.view()), obj.uvs.resize(faces.corners.length)),
    normals: toChannel(data.normals.view(), obj.normals.resize(faces.corners.length)),
  };
  if (isDangling(polygons.uvs, 2)) warnings.push("Some faces use texture coordinates that the file does not have.");
  if (isDangling(polygons.normals, 3)) warnings.push("Some faces use normals that the file does not have.");
  polygons.materials = palette.splitByTile(polygons);
  if (obj.smoothing) polygons = smooth(polygons, obj.smoothing.expand(faces.rows.count));
  const surfaces = [polygons, toSurface(obj.lines, "lines"), toSurface(obj.points, "points")];
  return toParts(surfaces, (material, mesh) => palette.materialFor(material, mesh), limits);
}

function toChannel(values: Float32Array, indices: Uint32Array | undefined): Channel | undefined {
  return indices && values.length > 0 ? { values, indices } : undefined;
}

function isDangling(channel: Channel | undefined, size: number): boolean {
  if (!channel?.indices) return false;
  const { indices, values } = channel;
  for (let at = 0; at < indices.length; at++)
    if (size * indices[at] >= values.length && indices[at] !== NONE) return true;
  return false;
}
