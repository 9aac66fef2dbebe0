import { type Accessor, Document, NodeIO, VertexLayout } from "@gltf-transform/core";
import type { Mesh } from "./knot.js";

/** For the peers in C: the vertex and triangle counts as u32, then positions, normals and indices. */
export function toRaw({ positions, normals, indices }: Mesh): Uint8Array {
  const counts = new Uint32Array([positions.length / 3, indices.length / 3]);
  return Buffer.concat([counts, positions, normals, indices].map((array) => new Uint8Array(array.buffer)));
}

export function toGlb({ positions, normals, indices }: Mesh): Promise<Uint8Array> {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type: "VEC3" | "SCALAR", array: Mesh[keyof Mesh]): Accessor =>
    document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const material = document.createMaterial().setBaseColorFactor([0.8, 0.3, 0.2, 1]);
  const primitive = document
    .createPrimitive()
    .setAttribute("POSITION", accessor("VEC3", positions))
    .setAttribute("NORMAL", accessor("VEC3", normals))
    .setIndices(accessor("SCALAR", indices))
    .setMaterial(material.setMetallicFactor(0).setRoughnessFactor(0.4));
  const node = document.createNode().setMesh(document.createMesh().addPrimitive(primitive));
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  return new NodeIO().setVertexLayout(VertexLayout.SEPARATE).writeBinary(document);
}
