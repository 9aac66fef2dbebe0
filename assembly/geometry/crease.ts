// The normals of the corners that meet at one position: for each face, the sum of the faces within the crease angle.

import { mark, release } from "../math/arena";
import { unassigned, Vectors, values } from "../math/arrays";
import { intX, intY, intZ, splatX, splatY, splatZ, wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { minInt } from "../math/scalar";
import { add, and, ge, madd, splat, toInt, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { dot, normalize } from "../math/vector";

/** Comparing every pair is quadratic, so in larger fans, faces that point nearly the same way are taken together. */
const MAX_EXACT_FAN = 256;
/** Buckets along each axis, from −1 to 1: each is about 3° wide. */
const BUCKETS = 41;

const own = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

@unmanaged
export class Crease {
  cosine: f32;
  cosineOfHalf: f32;

  @inline set(degrees: f64): void {
    const radians = (degrees * Math.PI) / 180;
    // Faces exactly at the angle, as on a twelve-sided prism at 30°, all count, however they were rounded.
    this.cosine = f32(Math.cos(radians) - 2e-6);
    this.cosineOfHalf = f32(Math.cos(radians / 2));
  }

  /** The one normal of a fan with no crease in it, or else zero. */
  @inline commonNormal(faces: Vectors, count: i32): v128 {
    let sum = ZERO;
    for (let i = 0; i < count; i++) sum = add(sum, faces[i]);
    const mean = normalize(sum);
    // Faces within half the angle of one direction are within the whole angle of each other.
    let isWithin = true;
    for (let i = 0; i < count && isWithin; i++) isWithin = dot(faces[i], mean) >= this.cosineOfHalf;
    return isWithin ? mean : ZERO;
  }

  /** Writes each face's smoothed normal, not yet of unit length. */
  smooth(faces: Vectors, count: i32, normals: Vectors): void {
    if (count <= MAX_EXACT_FAN) this.sumPairs(faces, faces, count, normals);
    else this.sumBuckets(faces, count, normals);
  }

  private sumPairs(directions: Vectors, terms: Vectors, count: i32, normals: Vectors): void {
    const cosine = splat(this.cosine);
    // Four faces at a time. Lanes past the end repeat the last face, and write the same sum again.
    for (let i = 0, last = count - 1; i <= last; i += 4) {
      const i1 = minInt(i + 1, last);
      const i2 = minInt(i + 2, last);
      const i3 = minInt(i + 3, last);
      own.gather(directions[i], directions[i1], directions[i2], directions[i3]);
      let x = ZERO;
      let y = ZERO;
      let z = ZERO;
      for (let j = 0; j < count; j++) {
        const other = directions[j];
        const term = terms[j];
        const isNear = ge(own.dot3(splatX(other), splatY(other), splatZ(other)), cosine);
        x = add(x, and(splatX(term), isNear));
        y = add(y, and(splatY(term), isNear));
        z = add(z, and(splatZ(term), isNear));
      }
      normals[i] = xsOf(x, y, z, ZERO);
      normals[i1] = ysOf(x, y, z, ZERO);
      normals[i2] = zsOf(x, y, z, ZERO);
      normals[i3] = wsOf(x, y, z, ZERO);
    }
  }

  private sumBuckets(faces: Vectors, count: i32, normals: Vectors): void {
    const scratch = mark();
    const groupOfBucket = unassigned(BUCKETS * BUCKETS * BUCKETS);
    const groupOfFace = values<i32>(count);
    const sums = values<v128>(count);
    const middle = splat(f32(BUCKETS >> 1));
    let groups = 0;
    for (let i = 0; i < count; i++) {
      const cell = toInt(madd(faces[i], middle, middle));
      const bucket = (intX(cell) * BUCKETS + intY(cell)) * BUCKETS + intZ(cell);
      if (groupOfBucket[bucket] < 0) {
        sums[groups] = ZERO;
        groupOfBucket[bucket] = groups++;
      }
      const group = groupOfBucket[bucket];
      groupOfFace[i] = group;
      sums[group] = add(sums[group], faces[i]);
    }
    const directions = values<v128>(groups);
    const smoothed = values<v128>(groups);
    for (let group = 0; group < groups; group++) directions[group] = normalize(sums[group]);
    this.sumPairs(directions, sums, groups, smoothed);
    for (let i = 0; i < count; i++) {
      // A crease angle narrower than a bucket still keeps each face near its own normal.
      const shared = smoothed[groupOfFace[i]];
      normals[i] = dot(normalize(shared), faces[i]) >= this.cosine ? shared : faces[i];
    }
    release(scratch);
  }
}
