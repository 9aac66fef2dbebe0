// A camera ray in a world with transparent surfaces: it collects those that it passes on its way to an opaque one.
import { isCloser, NO_HIT } from "../bvh/intersect";
import { Ray } from "../bvh/ray";
import { traverse } from "../bvh/traverse";
import { Layers } from "../film/layers";
import { materials } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";

@unmanaged
class LayerCollector {
  view: View;
  layers: Layers;
  cell: i32;
  sample: i32;
  opaque: i32;

  @inline anyHit(ray: Ray, triangle: i32, t: f32, isBackFace: bool): bool {
    const material = materials[world.materialOf(triangle)];
    if (t > ray.tMax || (isBackFace && material.cullsBackFaces)) return false;
    if (material.isTransparent) {
      this.layers.insertSample(this.cell, this.sample, f32(this.view.invW(t)), triangle);
    } else if (isCloser(ray, triangle, t, this.opaque)) {
      ray.tMax = t;
      this.opaque = triangle;
    }
    return false;
  }
}

const collector = changetype<LayerCollector>(memory.data(offsetof<LayerCollector>(), 16));

/** As `intersect`, for the nearest opaque triangle. The others go into the layers of one sample. */
export function intersectLayered(ray: Ray, view: View, layers: Layers, cell: i32, sample: i32): i32 {
  collector.view = view;
  collector.layers = layers;
  collector.cell = cell;
  collector.sample = sample;
  collector.opaque = NO_HIT;
  traverse<LayerCollector>(ray, collector, true);
  return collector.opaque;
}
