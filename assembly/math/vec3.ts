import { splatX, splatY, splatZ, xsOf, ysOf, zsOf } from "./lanes";
import { add, barycentric, differenceOfProducts, dot3, madd, max, mix, mul, rsqrt, splat } from "./simd";

/** Keeps a zero vector from normalising to NaN. */
const MIN_LENGTH_SQUARED: f32 = 1e-36;

/**
 * Four vectors, or four colours, one in each lane. It usually lies inside a larger record.
 *
 *     x  │ x0 x1 x2 x3 │
 *     y  │ y0 y1 y2 y3 │
 *     z  │ z0 z1 z2 z3 │
 */
@unmanaged
export class Vec3 {
  x: v128;
  y: v128;
  z: v128;

  @inline set(x: v128, y: v128, z: v128): void {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  @inline copy(other: Vec3): void {
    this.set(other.x, other.y, other.z);
  }

  /** The same vector in every lane. */
  @inline splat(vector: v128): void {
    this.set(splatX(vector), splatY(vector), splatZ(vector));
  }

  @inline gather(a: v128, b: v128, c: v128, d: v128): void {
    this.set(xsOf(a, b, c, d), ysOf(a, b, c, d), zsOf(a, b, c, d));
  }

  @inline setScaled(x: v128, y: v128, z: v128, scale: v128): void {
    this.set(mul(x, scale), mul(y, scale), mul(z, scale));
  }

  @inline setNormalized(x: v128, y: v128, z: v128): void {
    this.setScaled(x, y, z, rsqrt(max(splat(MIN_LENGTH_SQUARED), dot3(x, y, z, x, y, z))));
  }

  /** origin + t · direction */
  @inline setAlong(origin: Vec3, direction: Vec3, t: v128): void {
    this.set(madd(direction.x, t, origin.x), madd(direction.y, t, origin.y), madd(direction.z, t, origin.z));
  }

  @inline setMix(a: Vec3, b: Vec3, t: v128): void {
    this.set(mix(a.x, b.x, t), mix(a.y, b.y, t), mix(a.z, b.z, t));
  }

  /** The value at barycentrics (b1, b2) of triangles with these corner values. */
  @inline setBarycentric(a0: Vec3, a1: Vec3, a2: Vec3, b1: v128, b2: v128): void {
    this.set(
      barycentric(a0.x, a1.x, a2.x, b1, b2),
      barycentric(a0.y, a1.y, a2.y, b1, b2),
      barycentric(a0.z, a1.z, a2.z, b1, b2),
    );
  }

  @inline setCross(a: Vec3, b: Vec3): void {
    this.set(
      differenceOfProducts(a.y, b.z, a.z, b.y),
      differenceOfProducts(a.z, b.x, a.x, b.z),
      differenceOfProducts(a.x, b.y, a.y, b.x),
    );
  }

  @inline add(x: v128, y: v128, z: v128): void {
    this.set(add(this.x, x), add(this.y, y), add(this.z, z));
  }

  @inline multiply(x: v128, y: v128, z: v128): void {
    this.set(mul(this.x, x), mul(this.y, y), mul(this.z, z));
  }

  @inline dot(other: Vec3): v128 {
    return dot3(this.x, this.y, this.z, other.x, other.y, other.z);
  }

  @inline dot3(x: v128, y: v128, z: v128): v128 {
    return dot3(this.x, this.y, this.z, x, y, z);
  }

  /** The dot product of each with one vector. */
  @inline dotVector(vector: v128): v128 {
    return this.dot3(splatX(vector), splatY(vector), splatZ(vector));
  }

  /** The largest component of each. */
  @inline get maxComponent(): v128 {
    return max(max(this.x, this.y), this.z);
  }

  @inline lane(index: i32): v128 {
    if (!ASC_NO_ASSERT) assert(u32(index) < 4, "no such lane");
    const at = changetype<usize>(this) + (usize(index) << 2);
    return f32x4(load<f32>(at), load<f32>(at, 16), load<f32>(at, 32), 0);
  }

  @inline setLane(index: i32, vector: v128): void {
    if (!ASC_NO_ASSERT) assert(u32(index) < 4, "no such lane");
    const at = changetype<usize>(this) + (usize(index) << 2);
    v128.store_lane<f32>(at, vector, 0);
    v128.store_lane<f32>(at, vector, 1, 16);
    v128.store_lane<f32>(at, vector, 2, 32);
  }
}
