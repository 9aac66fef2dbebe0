import { create } from "../math/arena";
import { Ints, Vectors, values, zeros } from "../math/arrays";
import { intW } from "../math/lanes";
import { Material, materialCount, materials } from "../scene/material";
import { world } from "../scene/world";

/**
 * A counting sort of fragments by material. A fragment is any v128 with its triangle's index in lane w.
 *
 *   fragments  | A A A A | C C | B B B |     groups are in order of first appearance
 *              0      ends[0] ends[1] ends[2]
 */
@unmanaged
export class MaterialSorter {
  groupCount: i32;
  /** The sorted fragments, and where each group ends among them. */
  fragments: Vectors;
  ends: Ints;
  materialOfGroup: Ints;
  /** For each material, its count and then its write position. All zero between sorts. */
  counts: Ints;
  /** The output buffer. With only one group, `fragments` is the input itself. */
  sorted: Vectors;

  @inline start(group: i32): i32 {
    return group === 0 ? 0 : this.ends[group - 1];
  }

  @inline material(group: i32): Material {
    return materials[this.materialOfGroup[group]];
  }

  sort(fragments: Vectors, fragmentCount: i32): void {
    if (materialCount === 1) {
      this.groupCount = 1;
      this.fragments = fragments;
      this.ends[0] = fragmentCount;
      this.materialOfGroup[0] = 0;
      return;
    }
    const counts = this.counts;
    const materialOf = world.materialIndices;
    this.groupCount = 0;
    for (let i = 0; i < fragmentCount; i++) {
      const material = materialOf[intW(fragments[i])];
      if (counts[material] === 0) this.materialOfGroup[this.groupCount++] = material;
      counts[material]++;
    }
    for (let group = 0; group < this.groupCount; group++) {
      const material = this.materialOfGroup[group];
      this.ends[group] = this.start(group) + counts[material];
      counts[material] = this.start(group);
    }
    this.fragments = this.groupCount > 1 ? this.sorted : fragments;
    for (let i = 0; i < fragmentCount && this.groupCount > 1; i++) {
      const material = materialOf[intW(fragments[i])];
      this.sorted[counts[material]] = fragments[i];
      counts[material]++;
    }
    for (let group = 0; group < this.groupCount; group++) counts[this.materialOfGroup[group]] = 0;
  }
}

export function createMaterialSorter(capacity: i32): MaterialSorter {
  const sorter = create<MaterialSorter>();
  sorter.sorted = values<v128>(capacity);
  sorter.ends = values<i32>(min(capacity, materialCount));
  sorter.materialOfGroup = values<i32>(min(capacity, materialCount));
  sorter.counts = zeros<i32>(materialCount);
  return sorter;
}
