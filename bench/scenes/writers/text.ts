/** Meshes in the text formats: positions and triangles only, with a node for each mesh. */

import type { Mesh } from "../knot.js";

/** One string for each three values. */
function triples(values: ArrayLike<number>, write: (triple: number[]) => string, separator = "\n"): string {
  const tripleAt = (i: number): number[] => [values[i], values[i + 1], values[i + 2]];
  return Array.from({ length: values.length / 3 }, (_, row) => write(tripleAt(3 * row))).join(separator);
}

const decimals = (xyz: number[], separator = " "): string => xyz.map((value) => value.toFixed(6)).join(separator);
const points = ({ positions }: Mesh): string => triples(positions, (xyz) => decimals(xyz));
const faces = ({ indices }: Mesh, end = ""): string => triples(indices, (corners) => corners.join(" ") + end);

export function toUsda(meshes: Mesh[]): string {
  const prim = ({ positions, indices }: Mesh, id: number): string => `def Mesh "m${id}" {
point3f[] points = [${triples(positions, (xyz) => `(${decimals(xyz, ", ")})`, ", ")}]
int[] faceVertexCounts = [${triples(indices, () => "3", ", ")}]
int[] faceVertexIndices = [${indices.join(", ")}]
}\n`;
  return `#usda 1.0\n${meshes.map(prim).join("")}`;
}

export function toCollada(meshes: Mesh[]): string {
  const geometry = (mesh: Mesh, id: number): string => `<geometry id="g${id}"><mesh><source id="s${id}">
<float_array id="a${id}" count="${mesh.positions.length}">${points(mesh)}</float_array>
<technique_common><accessor source="#a${id}" count="${mesh.positions.length / 3}" stride="3">
${[..."XYZ"].map((axis) => `<param name="${axis}" type="float"/>`).join("")}</accessor></technique_common></source>
<vertices id="v${id}"><input semantic="POSITION" source="#s${id}"/></vertices>
<triangles count="${mesh.indices.length / 3}"><input semantic="VERTEX" source="#v${id}" offset="0"/>
<p>${faces(mesh)}</p></triangles></mesh></geometry>`;
  const nodes = meshes.map((_, id) => `<node id="n${id}"><instance_geometry url="#g${id}"/></node>`);
  return `<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<library_geometries>${meshes.map(geometry).join("\n")}</library_geometries>
<library_visual_scenes><visual_scene id="scene">${nodes.join("\n")}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>`;
}

export function toAmf(meshes: Mesh[]): string {
  const vertex = (xyz: number[]): string => {
    const [x, y, z] = xyz.map((value) => value.toFixed(6));
    return `<vertex><coordinates><x>${x}</x><y>${y}</y><z>${z}</z></coordinates></vertex>`;
  };
  const triangle = ([a, b, c]: number[]): string => `<triangle><v1>${a}</v1><v2>${b}</v2><v3>${c}</v3></triangle>`;
  const object = ({ positions, indices }: Mesh, id: number): string => `<object id="${id}"><mesh>
<vertices>${triples(positions, vertex)}</vertices><volume>${triples(indices, triangle)}</volume></mesh></object>`;
  return `<?xml version="1.0"?>\n<amf>${meshes.map(object).join("\n")}</amf>`;
}

export function toVrml(meshes: Mesh[]): string {
  const shape = (mesh: Mesh, id: number): string => `DEF m${id} Shape { geometry IndexedFaceSet {
coord Coordinate { point [${points(mesh)}] } coordIndex [${faces(mesh, " -1")}] } }\n`;
  return `#VRML V2.0 utf8\n${meshes.map(shape).join("")}`;
}

export function toX3d(meshes: Mesh[]): string {
  const shape = (mesh: Mesh, id: number): string => `<Shape DEF="m${id}">
<IndexedFaceSet coordIndex="${faces(mesh, " -1")}"><Coordinate point="${points(mesh)}"/></IndexedFaceSet></Shape>`;
  return `<?xml version="1.0"?>\n<X3D version="3.3"><Scene>${meshes.map(shape).join("\n")}</Scene></X3D>`;
}

/** The format holds one mesh. */
export function toOff([mesh]: Mesh[]): string {
  const polygons = triples(mesh.indices, (corners) => `3 ${corners.join(" ")}`);
  return `OFF\n${mesh.positions.length / 3} ${mesh.indices.length / 3} 0\n${points(mesh)}\n${polygons}\n`;
}
