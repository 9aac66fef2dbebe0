import { create } from "../math/arena";
import { Ints, values, zeros } from "../math/arrays";
import { Mesh } from "./mesh";
import { weld } from "./weld";

/**
 * The triangle corners that meet at each distinct position, in the order of their triangles.
 *
 *     starts   │ 0       │ 3    │ 5 │   One for each fan, and the total.
 *     corners  │ 0  4  8 │ 1  3 │      Each is 3 · triangle + corner.
 */
@unmanaged
export class Fans {
  count: i32;
  maxSize: i32;
  /** For each uploaded vertex, its fan. */
  fanOf: Ints;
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
  const welding = weld(mesh.positions, mesh.vertexCount, mesh.triangleCount);
  const fanOf = welding.remap;
  const starts = zeros<i32>(welding.count + 1);
  const corners = values<i32>(cornerCount);

  // A counting sort. Each entry of `starts` is first its fan's end, and is counted down to its start.
  for (let corner = 0; corner < cornerCount; corner++) starts[fanOf[indices[corner]]]++;
  for (let fan = 0, total = 0; fan <= welding.count; fan++) {
    fans.maxSize = max(fans.maxSize, starts[fan]);
    total += starts[fan];
    starts[fan] = total;
  }
  for (let corner = cornerCount - 1; corner >= 0; corner--) {
    const fan = fanOf[indices[corner]];
    const slot = starts[fan] - 1;
    starts[fan] = slot;
    corners[slot] = corner;
  }
  fans.count = welding.count;
  fans.fanOf = fanOf;
  fans.starts = starts;
  fans.corners = corners;
  return fans;
}
