import { add, div, madd, mul, ONE, rsqrt, splat, times } from "./simd";
import { Vec3 } from "./vec3";

/** Four vectors that are linear on the screen: at + perX · x + perY · y. */
@unmanaged
export class LinearField {
  @inline get at(): Vec3 {
    return changetype<Vec3>(this);
  }
  @inline get perX(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<Vec3>());
  }
  @inline get perY(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + 2 * offsetof<Vec3>());
  }

  @inline unitAt(x: v128, y: v128, out: Vec3): void {
    out.setAlong(this.at, this.perX, x);
    out.setAlong(out, this.perY, y);
    out.setNormalized(out.x, out.y, out.z);
  }
}

export const FIELD_BYTES: usize = 3 * offsetof<Vec3>();

/** Four Taylor series in x and y, cut after the second order. Arithmetic on them gives the series of the result. */
@unmanaged
export class TaylorSeries {
  c: v128;
  x: v128;
  y: v128;
  xx: v128;
  xy: v128;
  yy: v128;

  @inline set(c: v128, x: v128, y: v128, xx: v128, xy: v128, yy: v128): void {
    this.c = c;
    this.x = x;
    this.y = y;
    this.xx = xx;
    this.xy = xy;
    this.yy = yy;
  }

  @inline at(x: v128, y: v128): v128 {
    return madd(madd(this.xx, x, madd(this.xy, y, this.x)), x, madd(madd(this.yy, y, this.y), y, this.c));
  }

  setDot(a: LinearField, b: LinearField): void {
    this.set(
      a.at.dot(b.at),
      add(a.at.dot(b.perX), a.perX.dot(b.at)),
      add(a.at.dot(b.perY), a.perY.dot(b.at)),
      a.perX.dot(b.perX),
      add(a.perX.dot(b.perY), a.perY.dot(b.perX)),
      a.perY.dot(b.perY),
    );
  }

  setProduct(a: TaylorSeries, b: TaylorSeries): void {
    this.set(
      mul(a.c, b.c),
      madd(a.c, b.x, mul(a.x, b.c)),
      madd(a.c, b.y, mul(a.y, b.c)),
      madd(a.c, b.xx, madd(a.x, b.x, mul(a.xx, b.c))),
      add(madd(a.c, b.xy, mul(a.xy, b.c)), madd(a.x, b.y, mul(a.y, b.x))),
      madd(a.c, b.yy, madd(a.y, b.y, mul(a.yy, b.c))),
    );
  }

  /** p · a + q · b */
  setSum(p: f32, a: TaylorSeries, q: f32, b: TaylorSeries): void {
    this.set(
      add(times(a.c, p), times(b.c, q)),
      add(times(a.x, p), times(b.x, q)),
      add(times(a.y, p), times(b.y, q)),
      add(times(a.xx, p), times(b.xx, q)),
      add(times(a.xy, p), times(b.xy, q)),
      add(times(a.yy, p), times(b.yy, q)),
    );
  }

  /** The chain rule, for f(t) = 1 / √t. */
  setRsqrt(a: TaylorSeries): void {
    const f = rsqrt(a.c);
    const perC = div(ONE, a.c);
    const f1 = mul(times(f, -0.5), perC);
    const halfF2 = mul(times(f1, -0.75), perC);
    this.set(
      f,
      mul(f1, a.x),
      mul(f1, a.y),
      madd(f1, a.xx, mul(halfF2, mul(a.x, a.x))),
      madd(f1, a.xy, mul(mul(halfF2, splat(2)), mul(a.x, a.y))),
      madd(f1, a.yy, mul(halfF2, mul(a.y, a.y))),
    );
  }
}
