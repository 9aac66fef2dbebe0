/** KHR_draco_mesh_compression. */

import { type DracoGeometry, withDraco } from "../../parsing/draco/index.js";
import { unreadable } from "../../parsing/problems.js";
import { ARRAY_TYPES, type Components, ELEMENT_SIZES, toFloats } from "./components.js";
import { type GltfDraco, type GltfPrimitive, lookUp } from "./schema.js";
import type { Source } from "./source.js";

export interface DracoMesh {
  indices: Uint32Array;
  attributes: Map<string, Float32Array>;
}

const DRAWN = /^(POSITION|NORMAL|TANGENT|COLOR_0|(TEXCOORD|JOINTS|WEIGHTS)_\d+)$/;

export function decodeDraco(source: Source, primitive: GltfPrimitive, packed: GltfDraco): Promise<DracoMesh> {
  const path = `bufferViews[${packed.bufferView}]`;
  return withDraco(source.buffers.view(packed.bufferView), path, source, (geometry) => {
    const indices = geometry.indices();
    if (!indices) throw unreadable(`${path} is a Draco point cloud, and glTF allows only triangles.`);
    return { indices, attributes: readAttributes(source, primitive, packed, geometry) };
  });
}

function readAttributes(
  { gltf, budget }: Source,
  primitive: GltfPrimitive,
  packed: GltfDraco,
  geometry: DracoGeometry,
): DracoMesh["attributes"] {
  const attributes = new Map<string, Float32Array>();
  for (const [name, id] of Object.entries(packed.attributes)) {
    const index = primitive.attributes[name];
    if (!DRAWN.test(name) || index === undefined || id === undefined) continue;
    const { type, componentType, normalized } = lookUp(gltf, "accessors", index);
    const attribute = geometry.byUniqueId(id);
    if (attribute?.num_components() !== ELEMENT_SIZES[type]) {
      throw new Error(`it has no attribute ${id} with ${ELEMENT_SIZES[type]} components`);
    }
    const values = geometry.values<Components>(attribute, ARRAY_TYPES[componentType]);
    attributes.set(name, toFloats(values, normalized || name === "COLOR_0", budget));
  }
  return attributes;
}
