/** Turns a mesh geometry into a `Surface`. */

import { narrowPositions } from "../../mesh/narrow.js";
import { decodeColors } from "../../mesh/surface/colors.js";
import { type Channel, flipUvs, type Surface } from "../../mesh/surface/surface.js";
import { checkNames, checkVertices } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import { applyShapes } from "./deformers.js";
import type { Document, FbxObject } from "./document.js";
import { elementsOf, polygonValues, readChannel, readTopology, type Topology } from "./layers.js";
import { child, childText } from "./record.js";
import { smoothNormals } from "./smoothing.js";

/** What some faces are drawn with, as indices among what is connected to the node. */
export interface Slot {
  material: number;
  /** Before version 7000, polygons choose their textures. Each is given with the material property that it drives. */
  textures: [property: string, texture: number][];
}

const TEXTURE_ELEMENTS = Object.entries({
  Texture: "DiffuseColor",
  Emissive_Textures: "EmissiveColor",
  EmissiveTextures: "EmissiveColor",
  TransparentTextures: "TransparentColor",
  BumpTextures: "Bump",
  NormalMapTextures: "NormalMap",
});

export function uvSetNames(geometry: FbxObject): string[] {
  return elementsOf(geometry, "UV").map((element) => childText(element, "Name"));
}

/** `uvSets` are the one or two sets to read. The surface's materials are indices into `slots`. */
export function readSurface(
  document: Document,
  geometry: FbxObject,
  uvSets: number[],
  limits: Limits,
): { surface: Surface; slots: Slot[] } {
  const coordinates = document.array(geometry.record, "Vertices");
  const vertexCount = Math.floor(coordinates.length / 3);
  checkVertices(vertexCount, limits);
  applyShapes(document, geometry, coordinates);
  const topology = readTopology(document, geometry, vertexCount, limits);
  const { materials, slots } = readSlots(document, geometry, topology.faces.count);
  const [uvs, uvs2] = uvSets.map((set) =>
    readChannel(document, elementsOf(geometry, "UV")[set], ["UV", "UVIndex"], [0, 0], topology),
  );
  for (const set of [uvs, uvs2]) if (set) flipUvs(set.values);
  const { positions, matrix } = narrowPositions(coordinates.subarray(0, 3 * vertexCount));
  const surface: Surface = {
    positions,
    matrix,
    corners: topology.corners,
    faces: topology.faces,
    materials,
    uvs,
    uvs2,
    colors: readColors(document, geometry, topology),
  };
  const [normals] = elementsOf(geometry, "Normal");
  const indicesName = child(normals, "NormalIndex") ? "NormalIndex" : "NormalsIndex";
  surface.normals =
    readChannel(document, normals, ["Normals", indicesName], [0, 0, 0], topology) ??
    smoothNormals(document, geometry, surface);
  return { surface, slots };
}

function readColors(document: Document, geometry: FbxObject, topology: Topology): Channel | undefined {
  const [element] = elementsOf(geometry, "Color");
  const colors = readChannel(document, element, ["Colors", "ColorIndex"], [1, 1, 1, 1], topology);
  if (!colors) return undefined;
  const { values, indices } = colors;
  // Exporters write a layer that was never painted as all white or all black.
  const stored = indices ? values.subarray(0, -4) : values;
  if ([0, 1].some((level) => stored.every((value, at) => value === level || at % 4 === 3))) return undefined;
  // Games keep masks in the alpha, and modellers do not blend by it.
  for (let at = 3; at < values.length; at += 4) values[at] = 1;
  decodeColors(values);
  return colors;
}

function readSlots(document: Document, geometry: FbxObject, faceCount: number) {
  const materialAt = polygonValues(document, elementsOf(geometry, "Material")[0], "Materials");
  const layers = TEXTURE_ELEMENTS.flatMap(([kind, property]) => {
    const element = elementsOf(geometry, kind).find((each) => child(each, "TextureId")?.values.length);
    return element ? { property, textureAt: polygonValues(document, element, "TextureId") } : [];
  });
  const slots: Slot[] = [];
  const known = new Map<number | string, number>();
  const materials = new Uint32Array(faceCount);
  for (let face = 0; face < faceCount; face++) {
    let key: number | string = materialAt(face);
    for (const { textureAt } of layers) key = `${key} ${textureAt(face)}`;
    let slot = known.get(key);
    if (slot === undefined) {
      slot = slots.length;
      checkNames(known.set(key, slot).size, "materials");
      slots.push({
        material: materialAt(face),
        textures: layers.map((layer) => [layer.property, layer.textureAt(face)]),
      });
    }
    materials[face] = slot;
  }
  return { slots, materials: slots.length > 1 ? materials : 0 };
}
