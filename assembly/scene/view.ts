// A camera, in the two forms the engines need: a projection of points, and a ray for each position on the picture.

import { create } from "../math/arena";
import { Vectors } from "../math/arrays";
import { splatX, splatY, splatZ } from "../math/lanes";
import { dot3, madd, neg, splat, sub, times } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { Grid, SUBPIXELS } from "./grid";

/** a·x + b·y + c·z + d of a point in the world. */
@unmanaged
export class LinearForm {
  a: f64;
  b: f64;
  c: f64;
  d: f64;

  @inline set(a: f64, b: f64, c: f64, d: f64): void {
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
  }

  @inline at(x: f64, y: f64, z: f64): f64 {
    return this.a * x + this.b * y + this.c * z + this.d;
  }

  @inline get direction(): v128 {
    return f32x4(f32(this.a), f32(this.b), f32(this.c), 0);
  }
}

/**
 * A point lands at (X / W, Y / W), in sub-pixels from the picture's centre, and is seen if 0 ≤ T ≤ `depthRange`.
 * Depth buffers hold its invW, which is positive, linear on the screen, and larger for nearer points. In perspective
 * it is 1 / W. An orthographic view has W = 1, so it uses `invWAtNear` − T, which has the same properties.
 */
@unmanaged
export class View {
  eye: v128;
  forward: v128;
  /** The middle of the near plane, where rays start. */
  start: v128;
  /** What one pixel to the right, or down, adds to a ray's origin and to its direction. */
  originPerX: v128;
  originPerY: v128;
  directionPerX: v128;
  directionPerY: v128;
  X: LinearForm;
  Y: LinearForm;
  W: LinearForm;
  /** Depth past the near plane. */
  T: LinearForm;
  near: f64;
  depthRange: f64;
  /** A pixel's size: in world units if orthographic, or else at a depth of 1. */
  pixelSize: f32;
  orthographic: bool;
  grid: Grid;
  /** See `projectVertices`. */
  projected: Vectors;

  /** The invW of an orthographic view's near plane. The extra 1% keeps invW positive at the far plane. */
  @inline get invWAtNear(): f64 {
    return 1.01 * this.depthRange;
  }

  @inline invW(T: f64): f64 {
    return this.orthographic ? this.invWAtNear - T : 1 / (T + this.near);
  }

  /** The rays through four positions, in pixels from the top left. A step of 1 along D is a depth of 1. */
  @inline generateRays(x: v128, y: v128, O: Vec3, D: Vec3): void {
    const across = sub(x, splat(0.5 * f32(this.grid.width)));
    const down = sub(y, splat(0.5 * f32(this.grid.height)));
    setAffine(O, this.start, this.originPerX, across, this.originPerY, down);
    setAffine(D, this.forward, this.directionPerX, across, this.directionPerY, down);
  }

  /** How far four points lie ahead of the eye, along the view. */
  @inline depthOf(P: Vec3): v128 {
    const eye = this.eye;
    const forward = this.forward;
    const x = sub(P.x, splatX(eye));
    const y = sub(P.y, splatY(eye));
    const z = sub(P.z, splatZ(eye));
    return dot3(x, y, z, splatX(forward), splatY(forward), splatZ(forward));
  }

  /** The unit vectors from four points toward the eye. */
  @inline towardEye(P: Vec3, V: Vec3): void {
    const eye = this.eye;
    if (this.orthographic) V.splat(neg(this.forward));
    else V.setNormalized(sub(splatX(eye), P.x), sub(splatY(eye), P.y), sub(splatZ(eye), P.z));
  }
}

/** out = centre + a·u + b·v @inline */
function setAffine(out: Vec3, centre: v128, u: v128, a: v128, v: v128, b: v128): void {
  out.x = madd(splatX(v), b, madd(splatX(u), a, splatX(centre)));
  out.y = madd(splatY(v), b, madd(splatY(u), a, splatY(centre)));
  out.z = madd(splatZ(v), b, madd(splatZ(u), a, splatZ(centre)));
}

/**
 * A camera at `eye` with unit axes `right` and `up`, which sees depths from `near` to `far`. `halfHeight` is half
 * the picture's height: in world units if orthographic, or else at a depth of 1.
 */
export function createView(
  grid: Grid,
  orthographic: bool,
  halfHeight: f64,
  near: f64,
  far: f64,
  eyeX: f64,
  eyeY: f64,
  eyeZ: f64,
  rightX: f64,
  rightY: f64,
  rightZ: f64,
  upX: f64,
  upY: f64,
  upZ: f64,
): View {
  const view = create<View>();
  const pixelSize = (2 * halfHeight) / f64(grid.height);
  const scale = f64(SUBPIXELS) / pixelSize;
  const forwardX = upY * rightZ - upZ * rightY;
  const forwardY = upZ * rightX - upX * rightZ;
  const forwardZ = upX * rightY - upY * rightX;

  view.grid = grid;
  view.orthographic = orthographic;
  view.pixelSize = f32(pixelSize);
  view.near = near;
  view.depthRange = far - near;
  view.X = zeroAt(scale * rightX, scale * rightY, scale * rightZ, eyeX, eyeY, eyeZ);
  view.Y = zeroAt(-scale * upX, -scale * upY, -scale * upZ, eyeX, eyeY, eyeZ);
  view.W = zeroAt(forwardX, forwardY, forwardZ, eyeX, eyeY, eyeZ);
  view.T = zeroAt(forwardX, forwardY, forwardZ, eyeX, eyeY, eyeZ);
  view.T.d -= near;
  if (orthographic) view.W.set(0, 0, 0, 1);

  const pixelRight = times(toVector(rightX, rightY, rightZ), f32(pixelSize));
  const pixelDown = times(toVector(upX, upY, upZ), -f32(pixelSize));
  view.eye = toVector(eyeX, eyeY, eyeZ);
  view.forward = toVector(forwardX, forwardY, forwardZ);
  view.start = toVector(eyeX + near * forwardX, eyeY + near * forwardY, eyeZ + near * forwardZ);
  view.originPerX = times(pixelRight, orthographic ? 1 : f32(near));
  view.originPerY = times(pixelDown, orthographic ? 1 : f32(near));
  view.directionPerX = times(pixelRight, orthographic ? 0 : 1);
  view.directionPerY = times(pixelDown, orthographic ? 0 : 1);
  return view;
}

/** The form with gradient (a, b, c) that is zero at (x, y, z). */
function zeroAt(a: f64, b: f64, c: f64, x: f64, y: f64, z: f64): LinearForm {
  const linear = create<LinearForm>();
  linear.set(a, b, c, -(a * x + b * y + c * z));
  return linear;
}

function toVector(x: f64, y: f64, z: f64): v128 {
  return f32x4(f32(x), f32(y), f32(z), 0);
}
