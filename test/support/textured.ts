import { toGlb } from "../../bench/scenes/files.js";

export const SQUARE = {
  positions: Float32Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0),
  normals: Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1),
  uvs: Float32Array.of(0, 0, 1, 0, 1, 1, 0, 1),
  indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
};

/** A GLB of the mesh, with an encoded image in each named slot. */
export const wearing = (mesh, images) =>
  toGlb(mesh, (material, document) => {
    material.setBaseColorFactor([1, 1, 1, 1]).setEmissiveFactor(images.Emissive ? [0.1, 0.1, 0.1] : [0, 0, 0]);
    for (const [slot, bytes] of Object.entries(images)) {
      material[`set${slot}Texture`](document.createTexture().setImage(bytes).setMimeType("image/png"));
    }
  });
