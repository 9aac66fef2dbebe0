/** EXT_mesh_gpu_instancing. */

import { multiply } from "../../scene/matrix.js";
import type { Matrix } from "../../scene/model.js";
import type { Placement } from "./nodes.js";
import { type Gltf, lookUp } from "./schema.js";
import type { Source } from "./source.js";
import { compose } from "./transforms.js";

export function instanceCount(gltf: Gltf, { node }: Placement): number {
  const indices = Object.values(node?.extensions?.EXT_mesh_gpu_instancing?.attributes ?? {});
  const counts = indices.flatMap((index) => (index === undefined ? [] : lookUp(gltf, "accessors", index).count));
  return counts.length > 0 ? Math.min(...counts) : 1;
}

/** `matrix`, once for each of the placement's instances. */
export function instanceMatrices({ gltf, accessors }: Source, placement: Placement, matrix: Matrix): Matrix[] {
  const attributes = placement.node?.extensions?.EXT_mesh_gpu_instancing?.attributes;
  if (!attributes) return [matrix];
  const element = (index: number | undefined, instance: number, fallback: number[]): ArrayLike<number> => {
    if (index === undefined) return fallback;
    return accessors.floats(index, fallback.length === 4 ? "VEC4" : "VEC3").subarray(fallback.length * instance);
  };
  return Array.from({ length: instanceCount(gltf, placement) }, (_, instance) => {
    const translation = element(attributes.TRANSLATION, instance, [0, 0, 0]);
    const rotation = element(attributes.ROTATION, instance, [0, 0, 0, 1]);
    return multiply(matrix, compose(translation, rotation, element(attributes.SCALE, instance, [1, 1, 1])));
  });
}
