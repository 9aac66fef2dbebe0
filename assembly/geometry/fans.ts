import { create } from "../math/arena";
import { Ints, values, zeros } from "../math/arrays";
import { Mesh } from "./mesh";
import { siteCount, weld } from "./weld";

/** The triangle corners that meet at each distinct position, in the order of their triangles. */
@unmanaged
export class Fans {
  count: i32;
  largest: i32;
  /** For each uploaded vertex, its fan. */
  sites: Ints;
  starts: Ints;
  corners: Ints;

  @inline size(fan: i32): i32 {
    return this.starts[fan + 1] - this.starts[fan];
  }

  @inline cornersOf(fan: i32): Ints {
    return this.corners.from(this.starts[fan]);
  }
}

export function findFans(mesh: Mesh): Fans {
  const fans = create<Fans>();
  const indices = mesh.indices;
  const cornerCount = 3 * mesh.triangleCount;
  const sites = weld(mesh.positions, mesh.vertexCount, mesh.triangleCount);
  const starts = zeros<i32>(siteCount + 1);
  const corners = values<i32>(cornerCount);

  // A counting sort. Each entry of `starts` is first its fan's end, and is counted down to its start.
  for (let corner = 0; corner < cornerCount; corner++) starts[sites[indices[corner]]]++;
  for (let site = 0, total = 0; site <= siteCount; site++) {
    fans.largest = max(fans.largest, starts[site]);
    total += starts[site];
    starts[site] = total;
  }
  for (let corner = cornerCount - 1; corner >= 0; corner--) {
    const site = sites[indices[corner]];
    const slot = starts[site] - 1;
    starts[site] = slot;
    corners[slot] = corner;
  }
  fans.count = siteCount;
  fans.sites = sites;
  fans.starts = starts;
  fans.corners = corners;
  return fans;
}
