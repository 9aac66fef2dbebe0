// The rays of one depth of the recursion, which wait to be shaded together.

import { Ints, Records, records, Vectors, values } from "../math/arrays";
import { intX } from "../math/lanes";
import { add } from "../math/simd";
import { materials } from "../scene/material";
import { world } from "../scene/world";
import { BATCH_SIZE, Batch, createBatch } from "../shade/batch";
import { isSeenSharply } from "../shade/environment-shadow";
import { createMaterialSorter, MaterialSorter } from "../shade/material-sorter";
import { Branch } from "./scatter";

/** For each point of the camera's batch, the index of one of its paths, or −1. */
const strongest = changetype<Ints>(memory.data(4 * BATCH_SIZE, 16));

/** A ray that has hit something. Its weight is the product of those along the way. */
@unmanaged
export class Path extends Branch {
  /** Like the weight, but it falls where a surface gives out more light than it gets, so that such paths end too. */
  importance: f32;
  triangle: i32;
  /** The point of the camera's batch that the path began at. */
  root: i32;
  bouncesLeft: i32;
  /** That of the roughest lobe along the way. */
  roughness: f32;
  /** It is number `sample` of about `samples` like it in its pixel. Together they fill a lattice. */
  sample: f32;
  samples: f32;
  /** Shifts that lattice, by a different amount in each pixel. In [0, 1). */
  shift: f32;

  /** Whether it has hit a Phong surface that both reflects and transmits. */
  @inline get isAtTwoWayMirror(): bool {
    const material = materials[world.materialOf(this.triangle)];
    return material.reflectivity > 0 && material.transmission > 0;
  }

  @inline copy(other: Path): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), offsetof<Path>());
  }

  /** Takes over the weight of another path, and its ray too if that is the more important, so no energy is lost. */
  merge(other: Path): void {
    const weight = add(this.weight, other.weight);
    const importance = this.importance + other.importance;
    if (other.importance > this.importance) this.copy(other);
    this.weight = weight;
    this.importance = importance;
  }

  /** In [0, 1), and spread evenly over the paths of a pixel. */
  @inline get stratum(): f32 {
    return (this.sample + (isSeenSharply(this.importance, this.roughness) ? 0.5 : this.shift)) / this.samples;
  }
}

@unmanaged
export class Level {
  paths: Records<Path>;
  count: i32;
  /** For `sorter`: a path's index in the first lane, and its triangle in the last. */
  keys: Vectors;
  sorter: MaterialSorter;
  batch: Batch;

  allocate(capacity: i32): void {
    this.paths = records<Path>(capacity);
    this.keys = values<v128>(capacity);
    this.sorter = createMaterialSorter(capacity);
    this.batch = createBatch();
  }

  /** Among the paths at two-way mirrors, gives those below an importance to the strongest from the same camera ray. */
  absorbWeakPaths(minImportance: f32): void {
    const paths = this.paths;
    memory.fill(strongest.address, 0xff, 4 * BATCH_SIZE);
    for (let i = 0; i < this.count; i++) {
      const best = strongest[paths[i].root];
      if (paths[i].isAtTwoWayMirror && (best < 0 || paths[i].importance > paths[best].importance))
        strongest[paths[i].root] = i;
    }
    for (let i = 0; i < this.count; i++) {
      const path = paths[i];
      if (path.importance >= minImportance || strongest[path.root] === i || !path.isAtTwoWayMirror) continue;
      paths[strongest[path.root]].merge(path);
      path.importance = 0;
    }
    let kept = 0;
    for (let i = 0; i < this.count; i++) {
      if (paths[i].importance > 0) paths[kept++].copy(paths[i]);
    }
    this.count = kept;
  }

  sort(): void {
    for (let i = 0; i < this.count; i++) this.keys[i] = i32x4(i, 0, 0, this.paths[i].triangle);
    this.sorter.sort(this.keys, this.count);
  }

  /** How many of these keys to put in a batch, so that one camera ray's paths stay together and can be absorbed. */
  wholeRoots(keys: Vectors, count: i32): i32 {
    if (count <= BATCH_SIZE) return count;
    const nextRoot = this.paths[intX(keys[BATCH_SIZE])].root;
    let whole = BATCH_SIZE;
    while (whole > 0 && this.paths[intX(keys[whole - 1])].root === nextRoot) whole--;
    return whole > 0 ? whole : BATCH_SIZE;
  }

  /** Fills `batch`, which has been begun, with the paths of these keys. */
  load(keys: Vectors): void {
    const last = this.batch.count - 1;
    for (let first = 0, packet = this.batch.first; first <= last; first += 4, packet = packet.next) {
      const a = this.paths[intX(keys[first])];
      const b = this.paths[intX(keys[min(first + 1, last)])];
      const c = this.paths[intX(keys[min(first + 2, last)])];
      const d = this.paths[intX(keys[min(first + 3, last)])];
      packet.triangles = i32x4(a.triangle, b.triangle, c.triangle, d.triangle);
      packet.O.gather(a.O, b.O, c.O, d.O);
      packet.D.gather(a.D, b.D, c.D, d.D);
      packet.importance = f32x4(a.importance, b.importance, c.importance, d.importance);
      packet.minRoughness = f32x4(a.roughness, b.roughness, c.roughness, d.roughness);
      packet.stratum = f32x4(a.stratum, b.stratum, c.stratum, d.stratum);
    }
  }
}
