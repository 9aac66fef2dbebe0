/** Point clouds with more points than the picture can show. */

import type { Mesh } from "../../scene/model.js";
import { ALWAYS_KEPT, CloudCollector } from "../cloud/collector.js";
import type { GltfPrimitive } from "./schema.js";
import type { Source } from "./source.js";
import { kindOf } from "./topology.js";

export interface Thinned extends Pick<Mesh, "filePoints" | "bounds"> {
  /** The vertices that stay. */
  indices: Uint32Array;
}

/** Points that a pose moves are left whole, since their density at rest says little. */
export function mayBeThinned({ mode, targets, attributes, extensions }: GltfPrimitive, count: number): boolean {
  const isPlain = !extensions?.KHR_gaussian_splatting && !extensions?.KHR_draco_mesh_compression;
  const isPosed = targets.length > 0 || attributes.JOINTS_0 !== undefined;
  return count > ALWAYS_KEPT && kindOf(mode) === "points" && isPlain && !isPosed;
}

export function thin({ limits, context, budget }: Source, positions: Float32Array, given?: Uint32Array): Thinned {
  const count = given?.length ?? positions.length / 3;
  // Primitives may all name one accessor, so the work is charged too.
  budget.spend(count);
  const cloud = new CloudCollector(limits, context, count);
  for (let point = 0; point < count; point++) {
    const index = given ? given[point] : point;
    const slot = cloud.add(positions[3 * index], positions[3 * index + 1], positions[3 * index + 2]);
    if (slot >= 0) cloud.setIndex(slot, index);
  }
  return cloud.finishIndices();
}
