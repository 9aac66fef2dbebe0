// A camera ray in a world where some surfaces let light through: it collects those on its way to an opaque one.
import { MISSED } from "../bvh/intersect";
import { ray } from "../bvh/ray";
import { traverse } from "../bvh/traverse";
import { Leaf } from "../bvh/tree";
import { Layers } from "../film/layers";
import { materials } from "../scene/material";
import { View } from "../scene/view";
import { world } from "../scene/world";

@unmanaged
class Collector {
  view: View;
  layers: Layers;
  cell: i32;
  sample: i32;
  opaque: i32;

  @inline meet(leaf: Leaf, lane: i32): bool {
    const distance = ray.distanceTo(leaf, lane);
    const triangle = leaf.triangles[lane];
    const material = materials[world.materialOf(triangle)];
    if (!(distance > 0 && distance <= ray.reach) || (ray.meetsBack && material.cullsBackFaces)) return false;
    if (material.isTransparent) {
      this.layers.insertSample(this.cell, this.sample, f32(this.view.invW(distance)), triangle);
    } else if (distance < ray.reach || u32(triangle) < u32(this.opaque)) {
      ray.reach = distance;
      this.opaque = triangle;
    }
    return false;
  }
}

const collector = changetype<Collector>(memory.data(offsetof<Collector>(), 16));

/** As `findNearest`, for the nearest opaque triangle. The others go into the layers of one sample. */
export function findOpaque(view: View, layers: Layers, cell: i32, sample: i32): i32 {
  collector.view = view;
  collector.layers = layers;
  collector.cell = cell;
  collector.sample = sample;
  collector.opaque = MISSED;
  traverse<Collector>(collector, true);
  return collector.opaque;
}
