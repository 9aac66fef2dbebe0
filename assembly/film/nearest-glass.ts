// Finds each sample's nearest layer of refracting glass. The backdrop is what lies behind that layer, and the picture
// is that layer and what lies in front.

import { create } from "../math/arena";
import { lanesOf, Vectors, values } from "../math/arrays";
import { ALL_LANES, and, bitmask, gt, ieq, inegative, isplat, or, select, times, ZERO } from "../math/simd";
import { materials } from "../scene/material";
import { world } from "../scene/world";
import { Cell } from "./cell";
import { COPLANAR_BIAS } from "./layers";
import { SampleBuffer } from "./sample-buffer";

/** Before the first layer, so that every surface counts as behind it. */
const NO_GLASS = -1;

@unmanaged
export class NearestGlass {
  /** For each cell, the layer at each of its samples. */
  layers: Vectors;
  /** Whether any sample of the region has such a layer. */
  exists: bool;

  find(samples: SampleBuffer): void {
    this.exists = false;
    for (let index = 0, end = samples.rows * samples.stride; index < end; index++) {
      let nearest = isplat(NO_GLASS);
      for (let layer = 0; layer < i32(samples.layers.counts[index]) && bitmask(nearest) !== 0; layer++)
        nearest = select(and(inegative(nearest), refracts(samples.layers.cell(index, layer))), isplat(layer), nearest);
      this.layers[index] = nearest;
      if (bitmask(nearest) !== ALL_LANES) this.exists = true;
    }
  }

  /** A mask of a cell's samples where an opaque surface hides that glass. */
  hiddenSamples(samples: SampleBuffer, index: i32): i32 {
    let hidden = ZERO;
    for (let layer = 0; layer < i32(samples.layers.counts[index]); layer++) {
      const isHidden = gt(samples.cells[index].invW, times(samples.layers.cell(index, layer).invW, COPLANAR_BIAS));
      hidden = or(hidden, and(isHidden, ieq(this.layers[index], isplat(layer))));
    }
    return bitmask(hidden);
  }
}

/** A mask of the samples that hold refracting glass. */
function refracts(cell: Cell): v128 {
  let mask = ZERO;
  for (let lanes = bitmask(gt(cell.invW, ZERO)); lanes !== 0; ) {
    const triangle = lanesOf<Cell, i32>(cell, offsetof<Cell>("triangles"))[ctz(lanes)];
    const same = and(gt(cell.invW, ZERO), ieq(cell.triangles, isplat(triangle)));
    if (materials[world.materialOf(triangle)].refracts) mask = or(mask, same);
    lanes &= ~bitmask(same);
  }
  return mask;
}

export function createNearestGlass(samples: SampleBuffer): NearestGlass {
  const nearest = create<NearestGlass>();
  nearest.layers = values<v128>(samples.stride * samples.maxRows);
  return nearest;
}
