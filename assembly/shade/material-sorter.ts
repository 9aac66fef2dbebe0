import { create } from "../math/arena";
import { Ints, Vectors, values, zeros } from "../math/arrays";
import { intW } from "../math/lanes";
import { Material, materialCount, materials } from "../scene/material";
import { world } from "../scene/world";

/** Sorts points by material, in linear time. A point is any vector with its triangle in the last lane. */
@unmanaged
export class MaterialSorter {
  groupCount: i32;
  /** The points in order, and each group's end among them. */
  fragments: Vectors;
  ends: Ints;
  materialOfGroup: Ints;
  /** For each material. All zero between sorts. */
  tallies: Ints;
  room: Vectors;

  @inline start(group: i32): i32 {
    return group === 0 ? 0 : this.ends[group - 1];
  }

  @inline material(group: i32): Material {
    return materials[this.materialOfGroup[group]];
  }

  sort(points: Vectors, pointCount: i32): void {
    if (materialCount === 1) {
      this.groupCount = 1;
      this.fragments = points;
      this.ends[0] = pointCount;
      this.materialOfGroup[0] = 0;
      return;
    }
    const tallies = this.tallies;
    const materialOf = world.materialIndices;
    this.groupCount = 0;
    for (let i = 0; i < pointCount; i++) {
      const material = materialOf[intW(points[i])];
      if (tallies[material] === 0) this.materialOfGroup[this.groupCount++] = material;
      tallies[material]++;
    }
    for (let group = 0; group < this.groupCount; group++) {
      const material = this.materialOfGroup[group];
      this.ends[group] = this.start(group) + tallies[material];
      tallies[material] = this.start(group);
    }
    this.fragments = this.groupCount > 1 ? this.room : points;
    for (let i = 0; i < pointCount && this.groupCount > 1; i++) {
      const material = materialOf[intW(points[i])];
      this.room[tallies[material]] = points[i];
      tallies[material]++;
    }
    for (let group = 0; group < this.groupCount; group++) tallies[this.materialOfGroup[group]] = 0;
  }
}

export function createMaterialSorter(capacity: i32): MaterialSorter {
  const grouping = create<MaterialSorter>();
  grouping.room = values<v128>(capacity);
  grouping.ends = values<i32>(min(capacity, materialCount));
  grouping.materialOfGroup = values<i32>(min(capacity, materialCount));
  grouping.tallies = zeros<i32>(materialCount);
  return grouping;
}
