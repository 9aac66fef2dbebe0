// Smooths a fan that sharp edges cut: each group of faces still joined by other edges is smoothed by itself.
import { create } from "../math/arena";
import { Bytes, Ints, unassigned, Values, Vectors, values, zeros } from "../math/arrays";
import { sub } from "../math/simd";
import { dot } from "../math/vector";
import { Crease } from "./crease";
import { Fans } from "./fans";
import { Mesh } from "./mesh";

@unmanaged
export class SharpEdges {
  /** A hash set of the sharp edges, each a pair of fans. */
  pairs: Values<u64>;
  bits: i32;
  touchesFan: Bytes;
  fanOfCorner: Ints;
  /** For each fan next to the current fan, a face that reaches it, and the fan that was current then. */
  faceAt: Ints;
  fanAt: Ints;
  // For each face of the current fan: a union-find forest, and a linked list of each group.
  parent: Ints;
  nextInGroup: Ints;
  firstOfGroup: Ints;
  /** The faces just across sharp edges, two a face. */
  across: Ints;
  members: Vectors;
  memberSums: Vectors;

  /** The slot that holds a pair, or the empty one where it belongs. */
  slotOf(a: i32, b: i32): i32 {
    const key = pairKey(a, b);
    let slot = i32((key * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15)) >> (64 - this.bits));
    while (this.pairs[slot] !== 0 && this.pairs[slot] !== key) slot = (slot + 1) & ((1 << this.bits) - 1);
    return slot;
  }

  /** Like `Crease.smooth`. `faceOf` gives the face of each of the fan's corners. */
  smooth(crease: Crease, fans: Fans, fan: i32, faceOf: Ints, faces: Vectors, count: i32, sums: Vectors): void {
    this.joinFaces(fans, fan, faceOf, count);
    for (let face = 0; face < count; face++) {
      const group = this.groupOf(face);
      this.nextInGroup[face] = this.firstOfGroup[group];
      this.firstOfGroup[group] = face;
    }
    for (let group = 0; group < count; group++) {
      let size = 0;
      for (let face = this.firstOfGroup[group]; face >= 0; face = this.nextInGroup[face])
        this.members[size++] = faces[face];
      crease.smooth(this.members, size, this.memberSums);
      size = 0;
      for (let face = this.firstOfGroup[group]; face >= 0; face = this.nextInGroup[face])
        sums[face] = this.memberSums[size++];
    }
    // Where a sharp edge ends inside a surface, its two sides are still in one group, joined around its end.
    // The face across the edge is then taken out of the sum.
    for (let i = 0; i < 2 * count; i++) {
      const face = i >> 1;
      const other = this.across[i];
      const wasCounted =
        other >= 0 && this.groupOf(other) === this.groupOf(face) && dot(faces[face], faces[other]) >= crease.cosine;
      if (wasCounted) sums[face] = sub(sums[face], faces[other]);
    }
  }

  private joinFaces(fans: Fans, fan: i32, faceOf: Ints, count: i32): void {
    for (let face = 0; face < count; face++) {
      this.parent[face] = face;
      this.firstOfGroup[face] = -1;
      this.across[2 * face] = -1;
      this.across[2 * face + 1] = -1;
    }
    for (let i = 0; i < fans.size(fan); i++) {
      const corner = fans.cornersOf(fan)[i];
      const face = faceOf[i];
      for (let step = 1; step <= 2; step++) {
        const neighbour = this.fanOfCorner[corner - (corner % 3) + ((corner + step) % 3)];
        const other = this.fanAt[neighbour] === fan ? this.faceAt[neighbour] : face;
        this.fanAt[neighbour] = fan;
        this.faceAt[neighbour] = face;
        if (other === face) continue;
        if (this.pairs[this.slotOf(fan, neighbour)] === 0) {
          this.parent[this.groupOf(face)] = this.groupOf(other);
        } else {
          this.across[2 * face + i32(this.across[2 * face] >= 0 && this.across[2 * face] !== other)] = other;
          this.across[2 * other + i32(this.across[2 * other] >= 0 && this.across[2 * other] !== face)] = face;
        }
      }
    }
  }

  private groupOf(face: i32): i32 {
    const parent = this.parent;
    for (; parent[face] !== face; face = parent[face]) parent[face] = parent[parent[face]];
    return face;
  }
}

/** Never zero. @inline */
function pairKey(a: i32, b: i32): u64 {
  return (u64(max(a, b) + 1) << 32) | u64(min(a, b));
}

export function findSharpEdges(mesh: Mesh, fans: Fans): SharpEdges {
  const sharp = create<SharpEdges>();
  sharp.bits = 33 - clz(mesh.sharpEdgeCount);
  sharp.pairs = zeros<u64>(1 << sharp.bits);
  sharp.touchesFan = zeros<u8>(fans.count);
  for (let edge = 0; edge < mesh.sharpEdgeCount; edge++) {
    const a = fans.fanOf[mesh.sharpEdges[2 * edge]];
    const b = fans.fanOf[mesh.sharpEdges[2 * edge + 1]];
    if (a < 0 || b < 0) continue;
    sharp.pairs[sharp.slotOf(a, b)] = pairKey(a, b);
    sharp.touchesFan[a] = 1;
    sharp.touchesFan[b] = 1;
  }
  sharp.fanOfCorner = values<i32>(3 * mesh.triangleCount);
  for (let corner = 0; corner < 3 * mesh.triangleCount; corner++)
    sharp.fanOfCorner[corner] = fans.fanOf[mesh.indices[corner]];
  sharp.faceAt = values<i32>(fans.count);
  sharp.fanAt = unassigned(fans.count);
  sharp.parent = values<i32>(fans.maxSize);
  sharp.nextInGroup = values<i32>(fans.maxSize);
  sharp.firstOfGroup = values<i32>(fans.maxSize);
  sharp.across = values<i32>(2 * fans.maxSize);
  sharp.members = values<v128>(fans.maxSize);
  sharp.memberSums = values<v128>(fans.maxSize);
  return sharp;
}
