// The normals of the corners that meet at one position: for each face, the sum of the faces within the crease angle.
import { mark, release } from "../math/arena";
import { unassigned, Vectors, values } from "../math/arrays";
import { intX, intY, intZ } from "../math/lanes";
import { add, and, ge, madd, splat, toInt, ZERO } from "../math/simd";
import { dot, normalize } from "../math/vector";

/** Comparing every pair is quadratic, so in larger fans, faces that point nearly the same way are taken together. */
const MAX_EXACT_FAN = 256;
/** Buckets along each axis, from −1 to 1: each is about 3° wide. */
const BUCKETS = 41;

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
    let minCosine: f32 = 1;
    for (let i = 0; i < count; i++) minCosine = min(minCosine, dot(faces[i], mean));
    return minCosine >= this.cosineOfHalf ? mean : ZERO;
  }

  /** Writes each face's smoothed normal, not yet of unit length. */
  smooth(faces: Vectors, count: i32, normals: Vectors): void {
    if (count <= MAX_EXACT_FAN) this.sumPairs(faces, faces, count, normals);
    else this.sumBuckets(faces, count, normals);
  }

  private sumPairs(directions: Vectors, terms: Vectors, count: i32, normals: Vectors): void {
    const cosine = splat(this.cosine);
    for (let i = 0; i < count; i++) {
      const own = directions[i];
      let sum = ZERO;
      for (let j = 0; j < count; j++) sum = add(sum, and(terms[j], ge(splat(dot(own, directions[j])), cosine)));
      normals[i] = sum;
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
