import { toParts } from "../../mesh/surface/parts.js";
import type { Channel, Surface } from "../../mesh/surface/surface.js";
import type { Limits } from "../../scene/limits.js";
import { fallbackMaterial } from "../../scene/materials.js";
import type { Image, Material, Part } from "../../scene/model.js";
import { advisory } from "../../scene/warnings.js";
import type { Faces } from "./faces.js";
import type { Vertices } from "./vertices.js";

/** `images` are the header's textures in order, with gaps for those that are missing. */
export function assemble(
  vertices: Vertices,
  joins: Faces[],
  images: (Image | undefined)[],
  limits: Limits,
  warnings: string[],
): Part[] {
  const white = fallbackMaterial(vertices, [1, 1, 1, 1]);
  const textured = images.map((image): Material | undefined => image && { ...white, textures: { color: { image } } });
  if (joins.some(({ colors }) => colors && isVaried(colors.values)) && vertices.colors && isVaried(vertices.colors)) {
    warnings.push(advisory("The vertices' colours are left out where faces or edges have their own."));
  }
  const surfaces = joins.map((faces) => toSurface(vertices, faces, images.length));
  return toParts(surfaces, (number, mesh) => (mesh.uvs && textured[number]) || fallbackMaterial(mesh), limits, true);
}

function toSurface({ positions, matrix, normals, uvs, colors }: Vertices, faces: Faces, textures: number): Surface {
  const own = (values?: Float32Array): Channel | undefined => values && { values };
  const materials =
    typeof faces.materials === "number" || textures === 0
      ? 0
      : faces.materials.map((number) => Math.min(number, textures));
  const surface = { ...faces, positions, matrix, materials, colors: chooseColors(own(colors), faces.colors) };
  return faces.kind ? surface : { ...surface, normals: own(normals), uvs: faces.uvs ?? own(uvs) };
}

/** Where vertices and faces both have colours, one set is usually a default that is the same throughout. */
function chooseColors(ofVertices?: Channel, ofFaces?: Channel): Channel | undefined {
  if (!ofVertices || !ofFaces) return ofVertices ?? ofFaces;
  const isWhite = (channel: Channel): boolean => channel.values.every((value) => value === 1);
  return isWhite(ofVertices) || isVaried(ofFaces.values) ? ofFaces : ofVertices;
}

function isVaried(colors: Float32Array): boolean {
  return colors.some((value, at) => value !== colors[at & 3]);
}
