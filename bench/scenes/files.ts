import { type Accessor, Document, type Material, NodeIO, VertexLayout } from "@gltf-transform/core";
import type { Mesh } from "./knot.js";
import type { Texture } from "./texture.js";

/**
 * For the peers in C: the vertex count, triangle count and texture's side as u32; positions, normals and indices;
 * then, with a texture, its coordinates and texels.
 */
export function toRaw({ positions, normals, indices, uvs }: Mesh, texture?: Texture): Uint8Array {
  const counts = new Uint32Array([positions.length / 3, indices.length / 3, texture?.side ?? 0]);
  const arrays = [counts, positions, normals, indices, ...(uvs && texture ? [uvs, texture.texels] : [])];
  return Buffer.concat(arrays.map((array) => new Uint8Array(array.buffer)));
}

/** `editMaterial` may change the material. */
export function toGlb(
  { positions, normals, indices, uvs }: Mesh,
  editMaterial?: (material: Material, document: Document) => void,
): Promise<Uint8Array> {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type: "VEC3" | "VEC2" | "SCALAR", array: Required<Mesh>[keyof Mesh]): Accessor =>
    document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const material = document.createMaterial().setBaseColorFactor([0.8, 0.3, 0.2, 1]);
  const primitive = document
    .createPrimitive()
    .setAttribute("POSITION", accessor("VEC3", positions))
    .setAttribute("NORMAL", accessor("VEC3", normals))
    .setIndices(accessor("SCALAR", indices))
    .setMaterial(material.setMetallicFactor(0).setRoughnessFactor(0.4));
  if (uvs) primitive.setAttribute("TEXCOORD_0", accessor("VEC2", uvs));
  editMaterial?.(material, document);
  const node = document.createNode().setMesh(document.createMesh().addPrimitive(primitive));
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  return new NodeIO().setVertexLayout(VertexLayout.SEPARATE).writeBinary(document);
}
